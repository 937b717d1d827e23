"""What the PNG map draws on the ground. Marks shrink, and details go, as the field grows."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray

from wsn_mission_planner.formats.zone_styles import ZoneStyle, styled_zones
from wsn_mission_planner.model import Plan, Point, Route, Zone
from wsn_mission_planner.report import palette
from wsn_mission_planner.report.extent import Extent
from wsn_mission_planner.report.map_relief import draw_relief
from wsn_mission_planner.report.readings import read_stretches
from wsn_mission_planner.report.zone_labels import Label, zone_labels

_MOST_OUTLINED_RANGES = 300
_MOST_LINKS = 3_000
_MOST_RANGES = 20_000
_MOST_STOPS_WITH_ARROWS = 400
_LEAST_LABELLED_OUTLINE = 0.08  # of the map's width


def draw_ground(axes: Axes, plan: Plan, extent: Extent) -> None:
    """Draw every layer, from the ranges at the bottom to the pads on top."""
    if plan.field.terrain:
        draw_relief(axes, plan.field.terrain, extent)
    if plan.field.sensors:
        _draw_sensors(axes, plan)
    for zone, style in styled_zones(plan):
        _draw_zone(axes, zone, style)
    for label in zone_labels(plan, extent):
        if label.outline_m > _LEAST_LABELLED_OUTLINE * extent.width_m:
            _draw_label(axes, label)
    for index, drone in enumerate(plan.drones):
        for route in plan.routes_of(drone.name):
            _draw_route(axes, plan, route, palette.drone_colour(index), extent)
    _draw_stops(axes, plan)
    unserved = [plan.sensors_by_id[sensor.id] for sensor in plan.unserved]
    size = 50 * _shrink(len(unserved)) ** 2
    xs, ys = [sensor.x for sensor in unserved], [sensor.y for sensor in unserved]
    axes.scatter(xs, ys, size, palette.UNSERVED, marker="X", ec="white", lw=0.4, zorder=8)
    xs, ys = [drone.pad[0] for drone in plan.drones], [drone.pad[1] for drone in plan.drones]
    axes.scatter(xs, ys, 190, "white", marker="^", lw=0, zorder=9)
    axes.scatter(xs, ys, 90, palette.INK, marker="^", lw=0, zorder=9)


def _shrink(count: int) -> float:
    """Return the scale of a mark that is drawn `count` times."""
    return float(min(1.0, (60 / max(count, 1)) ** 0.3))


def _draw_sensors(axes: Axes, plan: Plan) -> None:
    sensors = plan.field.sensors
    positions = np.array([(sensor.x, sensor.y) for sensor in sensors])
    if len(sensors) <= _MOST_RANGES and not plan.field.terrain:
        # Opaque, so that overlapping ranges read as one covered area.
        _draw_ranges(axes, plan, positions, fill=palette.RANGE, edge="none")
    if len(sensors) <= _MOST_OUTLINED_RANGES:
        _draw_ranges(axes, plan, positions, fill="none", edge=palette.range_edge(plan))
    if len(sensors) <= _MOST_LINKS:
        links = [
            ((stop.x, stop.y), (sensor.x, sensor.y))
            for stop in plan.stops
            for sensor in map(plan.sensors_by_id.__getitem__, stop.sensors)
        ]
        width = 0.7 * _shrink(len(sensors))
        axes.add_collection(LineCollection(links, colors=palette.MUTED, lw=width, zorder=3))
    size = 14 * _shrink(len(sensors)) ** 2
    alpha = 1.0 if len(sensors) <= _MOST_LINKS else 0.5
    axes.scatter(
        positions[:, 0], positions[:, 1], size, palette.SENSOR, lw=0, alpha=alpha, zorder=4
    )


def _draw_ranges(
    axes: Axes, plan: Plan, positions: NDArray[np.float64], *, fill: str, edge: str
) -> None:
    diameters_m = [2 * (sensor.range_m or 0.0) for sensor in plan.field.sensors]
    discs = EllipseCollection(
        diameters_m, diameters_m, 0, units="xy", offsets=positions, offset_transform=axes.transData
    )
    discs.set(facecolor=fill, edgecolor=edge, linewidth=0.4, zorder=0.2)
    axes.add_collection(discs, autolim=False)


def _draw_zone(axes: Axes, zone: Zone, style: ZoneStyle) -> None:
    # Holes stay empty only if they wind against the outline.
    polygon = shapely.normalize(zone.polygon)
    rings = (polygon.exterior, *polygon.interiors)
    outline = Path.make_compound_path(*(Path(ring.coords, closed=True) for ring in rings))
    colour = style.colour
    if style.is_filled:
        axes.add_artist(PathPatch(outline, fc=colour, alpha=0.2, lw=0, zorder=2))
    line = {"lw": 0.9} if style.is_filled else {"lw": 1.4, "ls": "--"}
    axes.add_artist(PathPatch(outline, fc="none", ec=colour, zorder=2, **line))


def _draw_label(axes: Axes, label: Label) -> None:
    text = axes.text(label.x, label.y, label.text, color=label.colour, size=8, parse_math=False)
    text.set(ha="center", va="center", style="italic", zorder=7, clip_on=True)
    text.set_path_effects([withStroke(linewidth=2, foreground="white")])


def _draw_route(axes: Axes, plan: Plan, route: Route, colour: str, extent: Extent) -> None:
    width = 2.0 * _shrink(len(plan.stops))
    path = np.array(route.path)
    line_width = 0.6 * width if route.reads_in_flight else width
    axes.plot(*path.T, color=colour, lw=line_width, solid_joinstyle="round", zorder=5)
    if route.reads_in_flight and len(plan.stops) <= _MOST_LINKS:
        stretches = LineCollection(list(read_stretches(route)), colors=colour, lw=3.2 * width)
        stretches.set(alpha=0.55, capstyle="butt", zorder=5)
        axes.add_collection(stretches)
    if len(plan.stops) <= _MOST_STOPS_WITH_ARROWS:
        span_m = max(extent.width_m, extent.height_m)
        for middle, angle in _arrows(path, least_leg_m=0.04 * span_m):
            marker = Path([(1, 0), (-1, 0.8), (-0.5, 0), (-1, -0.8), (1, 0)], closed=True)
            turned = marker.transformed(Affine2D().rotate(angle))
            axes.plot(*middle, marker=turned, color=colour, ms=2.5 + 3 * width, mew=0, zorder=5)


def _arrows(path: NDArray[np.float64], least_leg_m: float) -> list[tuple[Point, float]]:
    """Return the middle and the heading of a path's three longest legs."""
    legs = np.diff(path, axis=0)
    lengths_m = np.hypot(*legs.T)
    return [
        (tuple(path[leg] + legs[leg] / 2), float(np.arctan2(legs[leg, 1], legs[leg, 0])))
        for leg in np.argsort(-lengths_m)[:3]
        if lengths_m[leg] >= least_leg_m
    ]


def _draw_stops(axes: Axes, plan: Plan) -> None:
    # The worst are drawn last, so that they stay visible in a crowd.
    stops = sorted(plan.stops, key=lambda stop: -stop.quality)
    scale = _shrink(len(stops))
    axes.scatter(
        [stop.x for stop in stops],
        [stop.y for stop in stops],
        s=(16 if plan.reads_in_flight else 52) * scale**2.6,
        c=[palette.RATING_COLOURS[stop.rating] for stop in stops],
        ec=palette.INK,
        lw=(0.4 if plan.reads_in_flight else 0.8) * scale**2,
        zorder=6,
    )
