"""The report's map, in Bokeh. Its script finds each layer by name, and sizes and moves them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.core.properties import value
from bokeh.models import (
    ColumnDataSource,
    CustomJS,
    Label,
    PanTool,
    Range1d,
    ScaleBar,
    WheelZoomTool,
)
from bokeh.plotting import figure

from wsn_mission_planner.formats.zone_styles import styled_zones
from wsn_mission_planner.model import Plan, Point
from wsn_mission_planner.model.terrain import Terrain
from wsn_mission_planner.report import palette
from wsn_mission_planner.report.extent import Extent, extent_of
from wsn_mission_planner.report.flown import FlownMission
from wsn_mission_planner.report.readings import read_stretches
from wsn_mission_planner.report.relief import pixel_bounds, shaded, thinned
from wsn_mission_planner.report.wording import whereabouts
from wsn_mission_planner.report.zone_labels import zone_labels

_THINNED_WHILE_DRAGGED_FROM = 20_000
_PLANNED_ALPHA = 0.25
_LABEL: dict[str, Any] = {"text_font": value("system-ui"), "text_font_size": "11px"}


def map_plot(plan: Plan, flown: FlownMission | None = None) -> Any:
    """Return the map, with its layers from the bottom up."""
    extent = extent_of(plan)
    zoom = WheelZoomTool(zoom_on_axis=False)
    plot = figure(
        name="map",
        x_range=Range1d(extent.west, extent.east),
        y_range=Range1d(extent.south, extent.north),
        tools=[PanTool(), zoom],
        active_scroll=zoom,
        toolbar_location=None,
        sizing_mode="stretch_both",
        min_border=0,
        lod_threshold=_THINNED_WHILE_DRAGGED_FROM,
        outline_line_color=None,
        background_fill_color=palette.GROUND,
    )
    plot.axis.visible = False
    plot.grid.grid_line_color = palette.GRID
    compact = {"bar_length": 0.15, "margin": 8, "padding": 4, "label_standoff": 0}
    plot.add_layout(
        ScaleBar(range=plot.x_range, location="bottom_left", border_line_color=None, **compact)
    )
    _add_whereabouts(plot, plan)
    if plan.field.terrain:
        _add_relief(plot, plan.field.terrain)
    _add_zones(plot, plan, extent)
    _add_sensors(plot, plan)
    _add_routes(plot, plan, flown)
    _add_stops_and_pads(plot, plan)
    # Hidden until the script has sized them for what is in view, so that each is painted once.
    for name in ("ranges", "rims", "links", "sensors", "routes", "stops"):
        plot.select_one({"name": name}).visible = False
    _add_live_layers(plot)
    relay_taps(plot)
    return plot


def relay_taps(plot: Any) -> None:
    """Pass taps on to the page's script, as the events `NAME-tap` and `NAME-doubletap`."""
    for gesture in ("tap", "doubletap"):
        code = f"dispatchEvent(new CustomEvent('{plot.name}-{gesture}', {{detail: cb_obj}}))"
        plot.js_on_event(gesture, CustomJS(code=code))


def _add_whereabouts(plot: Any, plan: Plan) -> None:
    """There is no background map, so nothing else would show a field in the wrong country."""
    if text := whereabouts(plan):
        above_the_scale = {"x": 12, "y": 42, "x_units": "screen", "y_units": "screen"}
        style = {"text_font": "system-ui", "text_font_size": "12px", "text_color": palette.INK}
        backing = {"background_fill_color": "white", "background_fill_alpha": 0.8}
        plot.add_layout(Label(text=text, name="place", **above_the_scale, **style, **backing))


def _add_relief(plot: Any, terrain: Terrain) -> None:
    grid = thinned(terrain.elevation)
    west, east, south, north = pixel_bounds(grid)
    pixels = shaded(grid).view(np.uint32)[..., 0]
    plot.image_rgba([pixels], west, south, east - west, north - south, level="image", name="relief")
    plot.grid.visible = False


def _points(points: Sequence[Point], **columns: Any) -> Any:
    x, y = np.reshape(np.array(points, dtype=float), (-1, 2)).T
    return ColumnDataSource({"x": x.copy(), "y": y.copy(), **columns})


def _add_sensors(plot: Any, plan: Plan) -> None:
    sensors = plan.field.sensors
    stop_of = {sensor: (stop.x, stop.y) for stop in plan.stops for sensor in stop.sensors}
    ends = np.reshape([stop_of.get(s.id, (s.x, s.y)) for s in sensors], (-1, 2))
    source = _points(
        [(sensor.x, sensor.y) for sensor in sensors],
        range=np.array([sensor.range_m for sensor in sensors], dtype=float),
        stop_x=ends[:, 0].copy(),
        stop_y=ends[:, 1].copy(),
    )
    ranges = {"radius": "range", "source": source, "level": "underlay"}
    fill = None if plan.field.terrain else palette.RANGE  # it would hide the relief
    plot.circle("x", "y", name="ranges", color=fill, line_color=None, **ranges)
    plot.circle("x", "y", name="rims", color=palette.range_edge(plan), fill_color=None, **ranges)
    plot.segment("x", "y", "stop_x", "stop_y", source=source, name="links", color=palette.MUTED)
    plot.scatter("x", "y", source=source, name="sensors", color=palette.SENSOR, line_color=None)


def _add_zones(plot: Any, plan: Plan, extent: Extent) -> None:
    styled = styled_zones(plan)
    rings = [[np.array(ring) for ring in (zone.outline, *zone.holes)] for zone, _ in styled]
    xs, ys = ([[[ring[:, axis].tolist() for ring in zone]] for zone in rings] for axis in (0, 1))
    plot.multi_polygons(
        xs,
        ys,
        color=[kind.colour for _, kind in styled],
        fill_alpha=[0.2 * kind.is_filled for _, kind in styled],
        line_width=[1 if kind.is_filled else 2 for _, kind in styled],
        name="zones",
    )
    if labels := zone_labels(plan, extent):
        texts, colours = [each.text for each in labels], [each.colour for each in labels]
        source = _points([(each.x, each.y) for each in labels], text=texts, colour=colours)
        style = {"anchor": "center", "text_font_style": "italic", **_LABEL}
        plot.text("x", "y", "text", color="colour", source=source, name="zone-labels", **style)


def _add_routes(plot: Any, plan: Plan, flown: FlownMission | None) -> None:
    colour_of = palette.drone_colours(plan)
    plot.multi_line(
        *([np.array(route.path)[:, axis].copy() for route in plan.routes] for axis in (0, 1)),
        color=[colour_of[route.drone] for route in plan.routes],
        line_join="round",
        line_alpha=_PLANNED_ALPHA if flown else 1.0,
        name="routes",
    )
    if stretches := [(r, each) for r in plan.routes for each in read_stretches(r) if not flown]:
        lines = ([each[:, axis].copy() for _, each in stretches] for axis in (0, 1))
        colours = [colour_of[route.drone] for route, _ in stretches]
        plot.multi_line(*lines, color=colours, line_width=7, line_alpha=0.55, name="windows")
    if flown:
        tracks = [np.array([each.position for each in own]) for own in flown.activities.values()]
        lines = ([track[:, axis].copy() for track in tracks] for axis in (0, 1))
        colours = [colour_of[name] for name in flown.activities]
        plot.multi_line(*lines, color=colours, line_width=1.6, line_join="round", name="flown")


def _add_stops_and_pads(plot: Any, plan: Plan) -> None:
    # The worst are drawn last, so that they stay visible in a crowd.
    stops = sorted(plan.stops, key=lambda stop: -stop.quality)
    fills = [palette.RATING_COLOURS[stop.rating] for stop in stops]
    source = _points([(stop.x, stop.y) for stop in stops], fill=fills)
    plot.scatter("x", "y", source=source, name="stops", fill_color="fill", line_color=palette.INK)
    unserved = (plan.sensors_by_id[sensor.id] for sensor in plan.unserved)
    source = _points([(sensor.x, sensor.y) for sensor in unserved])
    cross = {"marker": "x", "color": palette.UNSERVED, "line_width": 3}
    plot.scatter("x", "y", source=source, name="unserved", **cross)
    source = _points([drone.pad for drone in plan.drones])
    pad = {"marker": "triangle", "size": 16, "fill_color": palette.INK, "line_color": "white"}
    plot.scatter("x", "y", source=source, name="pads", **pad)


def _add_live_layers(plot: Any) -> None:
    """Add what the script fills in. An overlay is repainted without the layers below it."""

    def live(name: str, *columns: str) -> dict[str, Any]:
        source = ColumnDataSource({column: [] for column in ("x", "y", *columns)})
        return {"name": name, "source": source, "level": "overlay"}

    label = {"x_offset": 8, "y_offset": -3, "color": palette.INK, **_LABEL}
    plot.text("x", "y", "text", **label, **live("labels", "text"))
    trail = {"line_width": 8, "alpha": 0.3, "line_join": "round", "line_cap": "round"}
    plot.multi_line("x", "y", color="colour", **trail, **live("trails", "colour"))
    plot.multi_line("x", "y", color="colour", line_width=2, **live("readings", "colour"))
    ring = {"size": 26, "fill_color": None, "line_color": palette.INK, "line_width": 2}
    plot.scatter("x", "y", **ring, **live("picked"))
    drone = {"marker": "diamond", "size": 24, "line_color": "white", "line_width": 2}
    plot.scatter("x", "y", fill_color="colour", **drone, **live("drones", "colour"))
