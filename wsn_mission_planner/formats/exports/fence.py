"""Zones as an autopilot's geofence takes them: plain outlines, without holes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import shapely
from shapely.ops import split

from wsn_mission_planner.formats.exports.georeference import places
from wsn_mission_planner.formats.exports.items import Command, Frame, Item
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.model import Drone, Field, InputError, Point, Settings
from wsn_mission_planner.planning.airspace.heights import barring_zones

# ArduCopter cuts a corner by up to 1.6 m, and a breach sends it home in a straight line.
LEAST_CLEARANCE_M = 2.0
# ArduCopter 4.5.2 took 69 corners and refused 70. PX4 1.16's source has room for 64.
MOST_CORNERS = {"ardupilot": 69, "px4": 64}
_KEPT_CLEARANCE_M, _LEAST_SLACK_M, _MOST_SLACK_M = 4.0, 1.0, 10.0
_NEAR_M = 100.0

Outline = tuple[Point, ...]


@dataclass(frozen=True)
class Fence:
    """Open rings of latitudes and longitudes: those to keep out of, and one to stay inside."""

    exclusions: tuple[Outline, ...] = ()
    inclusion: Outline = ()
    is_reduced: bool = False  # to fit the autopilot
    is_too_large: bool = False
    left_out: tuple[str, ...] = ()  # the names of zones, nearest first

    def __bool__(self) -> bool:
        return bool(self.exclusions or self.inclusion)

    @property
    def polygons(self) -> list[tuple[Outline, bool]]:
        """Each ring, and whether it is the inclusion."""
        inside = [(self.inclusion, True)] if self.inclusion else []
        return [*inside, *((outline, False) for outline in self.exclusions)]

    @property
    def items(self) -> list[Item]:
        return [
            Item(
                Command.INCLUSION_VERTEX if is_inclusion else Command.EXCLUSION_VERTEX,
                Frame.GLOBAL,
                (len(outline), 0.0, 0.0, 0.0),
                corner,
            )
            for outline, is_inclusion in self.polygons
            for corner in outline
        ]


def fence_of(
    field: Field, settings: Settings, drone: Drone, visited: Sequence[Point], frame: LocalFrame
) -> Fence:
    """Return the zones that bar this drone, and the keep-in area round its pad.

    They are not grown by the clearance, which is the drone's margin before it breaches the fence.
    A fence too large for the autopilot spends some of that on fewer corners, and then leaves out
    zones far from the `visited` points.
    """
    clearance_m = settings.clearance
    barring = barring_zones(field, settings, drone.altitude_m)
    barred = [(zone.name, zone.polygon) for zone in barring]
    # Autopilots allow only what is inside every inclusion, so there can be just one.
    pad = shapely.Point(drone.pad)
    areas = shapely.get_parts(shapely.union_all([zone.polygon for zone in field.keep_in]))
    inside = [area for area in areas if area.covers(pad)][:1]
    barred += [("a hole", shapely.Polygon(ring)) for area in inside for ring in area.interiors]
    inside = [shapely.Polygon(area.exterior) for area in inside]
    room = MOST_CORNERS[drone.autopilot or "ardupilot"]
    is_too_large = _corners([*inside, *(polygon for _, polygon in barred)]) > room
    slack_m = min(_MOST_SLACK_M, (clearance_m - _KEPT_CLEARANCE_M) / 2) * is_too_large
    if slack_m >= _LEAST_SLACK_M:
        barred = [(name, _coarser(polygon, slack_m)) for name, polygon in barred]
        inside = [_coarser(area, -slack_m) for area in inside]
    flown_over = shapely.MultiPoint([drone.pad, *visited]).convex_hull  # a return stays within it
    nearest_first = sorted(barred, key=lambda each: each[1].distance(flown_over))
    excess = _corners([*inside, *(polygon for _, polygon in barred)]) - room
    left_out: list[tuple[str, shapely.Polygon]] = []
    while excess > 0 and nearest_first and nearest_first[-1][1].distance(flown_over) > _NEAR_M:
        left_out.insert(0, nearest_first.pop())
        excess -= _corners([left_out[0][1]])
    kept = [polygon for _, polygon in (nearest_first if left_out else barred)]
    return Fence(
        exclusions=tuple(_outline(part, frame) for each in kept for part in _without_holes(each)),
        inclusion=_outline(inside[0], frame) if inside else (),
        is_reduced=is_too_large and excess <= 0,
        is_too_large=excess > 0,
        left_out=tuple(name for name, _ in left_out),
    )


def _corners(polygons: Sequence[shapely.Polygon]) -> float:
    """Return the room that polygons take. ArduPilot needs a quarter of a corner's for each."""
    parts = [part for polygon in polygons for part in _without_holes(polygon)]
    return sum(len(part.exterior.coords) - 1 for part in parts) + max(0, len(parts) - 2) / 4


def _coarser(polygon: shapely.Polygon, grow_m: float) -> shapely.Polygon:
    """Return a polygon with fewer corners that covers this one, or lies inside it if negative."""
    coarse = polygon.buffer(grow_m).simplify(0.95 * abs(grow_m))
    is_safe = coarse.covers(polygon) if grow_m > 0 else polygon.covers(coarse)
    is_usable = is_safe and coarse.geom_type == "Polygon" and not coarse.is_empty
    return coarse if is_usable and _corners([coarse]) < _corners([polygon]) else polygon


def check_can_be_flown(has_zones: bool, whom: str, clearance_m: float | None) -> None:
    """Raise `InputError` unless it makes sense to put a fence on a vehicle.

    A clearance of None is that of an autopilot's preset.
    """
    if not has_zones:
        raise InputError(f"no zone bars {whom}, so --fence would only erase its own")
    if clearance_m is not None and clearance_m < LEAST_CLEARANCE_M:
        raise InputError(
            f"with a clearance of {clearance_m:g} m the path touches the fence, and a breach sends "
            "the vehicle home through the zones: plan again with --autopilot, or with "
            "--clearance 5 or more"
        )


def _outline(polygon: shapely.Polygon, frame: LocalFrame) -> Outline:
    return tuple(places(frame, polygon.exterior.coords[:-1]))


def _without_holes(polygon: shapely.Polygon) -> Iterator[shapely.Polygon]:
    """Cut a polygon through each of its holes, where a pad or a stop may lie."""
    if not polygon.interiors:
        yield polygon
        return
    _, south, _, north = polygon.bounds
    xs = {shapely.Polygon(hole).representative_point().x for hole in polygon.interiors}
    parts = [polygon]
    for x in sorted(xs):  # one at a time, for Shapely 2.0
        cut = shapely.LineString([(x, south - 1), (x, north + 1)])
        parts = [piece for part in parts for piece in split(part, cut).geoms]
    yield from parts
