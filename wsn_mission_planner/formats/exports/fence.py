"""Zones as an autopilot's geofence takes them: plain outlines, without holes."""

from collections.abc import Iterator
from dataclasses import dataclass

import shapely
from shapely.ops import split

from wsn_mission_planner.formats.exports.georeference import places
from wsn_mission_planner.formats.exports.items import Command, Frame, Item
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.model import Drone, Field, InputError, Point

# ArduCopter cuts a corner by up to 1.6 m, and a breach sends it home in a straight line.
LEAST_CLEARANCE_M = 2.0

Outline = tuple[Point, ...]


@dataclass(frozen=True)
class Fence:
    """Open rings of latitudes and longitudes: those to keep out of, and one to stay inside."""

    exclusions: tuple[Outline, ...] = ()
    inclusion: Outline = ()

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


def fence_of(field: Field, drone: Drone, clearance_m: float, frame: LocalFrame) -> Fence:
    """Return rings that together cover the zones which bar this drone.

    They are not grown by the clearance, which is the drone's margin before it breaches the fence.
    """
    barring = [zone.polygon for zone in field.zones if zone.bars(drone.altitude_m, clearance_m)]
    pieces = [piece for polygon in barring for piece in _without_holes(polygon)]
    return Fence(tuple(_outline(piece, frame) for piece in pieces))


def check_can_be_flown(fence: Fence, drone: Drone, clearance_m: float) -> None:
    """Raise `InputError` unless it makes sense to put this fence on a vehicle."""
    if not fence:
        raise InputError(f"no zone bars {drone.name}, so --fence would only erase its own")
    if clearance_m < LEAST_CLEARANCE_M:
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
    cuts = shapely.MultiLineString([[(x, south - 1), (x, north + 1)] for x in sorted(xs)])
    yield from split(polygon, cuts).geoms
