"""From a zone's coordinates, which are of the field's kind, to the field's metres."""

import math
from functools import cache
from typing import TYPE_CHECKING

from wsn_mission_planner.formats.fields.layer import LOCAL, WGS84
from wsn_mission_planner.formats.fields.positions.plausibility import (
    are_huddled,
    doubt_of,
    fits_degrees,
)
from wsn_mission_planner.formats.fields.source import Source, quoted
from wsn_mission_planner.model import Field, InputError, Origin, Point
from wsn_mission_planner.model.zone import Ring

if TYPE_CHECKING:
    from wsn_mission_planner.formats.fields.positions.coordinate_system import System

# No zone this far from a field was meant for it.
_ELSEWHERE_M = 500_000.0
# An edge is straight in degrees and so curved in metres; pieces this long stray by about 0.1 m.
_LONGEST_EDGE_DEGREES = 0.02


class ZoneFrame:
    """Brings polygons into a field's frame, and refuses those that cannot be meant for it."""

    def __init__(self, field: Field, source: Source) -> None:
        self._field = field
        self._source = source
        self._centre = field.centre if field.sensors else (0.0, 0.0)
        self._reach_m = max((math.dist(self._centre, (s.x, s.y)) for s in field.sensors), default=0)
        self._system = cache(_system)

    def to_local(self, rings: list[list[Point]], crs: str | None, name: str) -> list[Ring]:
        """Return a polygon's rings in metres. `crs` is what its file declares or implies."""
        zone = f"zone {quoted(name)}"
        origin = self._field.origin
        if origin and self._field.geographic:
            in_degrees = all(fits_degrees(*corner) for corner in rings[0])
            system = self._system_on_earth(crs, zone, in_degrees=in_degrees)
            local = [_projected(ring, system, origin, zone) for ring in rings]
        elif (self._source.options.crs and not origin) or not are_huddled(rings[0], within=1):
            local = [tuple(ring) for ring in rings]
        elif origin:
            self._source.warn(f"{zone} is read as longitude and latitude, and placed by --origin")
            local = [_projected(ring, self._system(WGS84), origin, zone) for ring in rings]
        else:
            raise InputError(
                f"{zone} looks like longitude and latitude, but the field is in metres: give it "
                "in the same metres, or place the field on Earth with --crs or --origin. If it is "
                "in metres, give --crs local"
            )
        distance_m = min(math.dist(corner, self._centre) for corner in local[0]) - self._reach_m
        if distance_m > _ELSEWHERE_M and origin and self._field.geographic:
            raise InputError(
                f"{zone} is {distance_m / 1000:,.0f} km from the field: a geographic field's "
                f"zones are in longitude and latitude, in that order. {doubt_of(origin)}"
            )
        if distance_m > _ELSEWHERE_M:
            self._source.warn(f"{zone} is {distance_m / 1000:,.0f} km from the field")
        return local

    def _system_on_earth(self, crs: str | None, zone: str, *, in_degrees: bool) -> "System":
        """Return the zone file's own system, or the field's if the numbers cannot be in that."""
        for definition in (crs or WGS84, self._source.options.crs):
            if definition and definition.casefold() != LOCAL:
                system = self._system(definition)
                if in_degrees or not system.in_degrees:
                    return system
        raise InputError(
            f"{zone} has corners out of range: a geographic field's zones are in longitude and "
            "latitude, in that order"
        )


def _system(definition: str) -> "System":
    from wsn_mission_planner.formats.fields.positions.coordinate_system import System

    return System(definition)


def _projected(ring: list[Point], system: "System", origin: Origin, zone: str) -> Ring:
    from wsn_mission_planner.formats.geo import LocalFrame

    if system.in_degrees and all(fits_degrees(*corner) for corner in ring):
        ring = _with_short_edges(ring)
    longitudes, latitudes = system.to_degrees([x for x, _ in ring], [y for _, y in ring])
    xs, ys = LocalFrame(origin).to_local(latitudes, longitudes)
    if not math.isfinite(xs.sum() + ys.sum()):
        raise InputError(f"{zone} has a corner that is nowhere on Earth")
    return tuple(zip(xs.tolist(), ys.tolist(), strict=True))


def _with_short_edges(ring: list[Point]) -> list[Point]:
    corners = []
    for (x, y), (next_x, next_y) in zip(ring, ring[1:] + ring[:1], strict=True):
        east, north = (next_x - x + 180) % 360 - 180, next_y - y
        pieces = min(50, math.ceil(math.hypot(east, north) / _LONGEST_EDGE_DEGREES))
        corners += [(x + east * k / pieces, y + north * k / pieces) for k in range(pieces)]
    return corners
