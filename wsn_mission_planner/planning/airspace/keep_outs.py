"""What a drone must fly round, and the shortest way round it."""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
import shapely

from wsn_mission_planner.model import Drone, Field, Point, Settings, Zone
from wsn_mission_planner.model.limits import COLUMN_RADIUS_M, COLUMN_SHARE
from wsn_mission_planner.planning.airspace.heights import barring_zones, outside
from wsn_mission_planner.planning.airspace.outlines import (
    MARGIN_M,
    Shape,
    Shapes,
    grown,
    polygons_of,
)
from wsn_mission_planner.planning.airspace.visibility_graph import VisibilityGraph

_COLUMN_SIDES = 8


def column_radius_m(drones: Sequence[Drone]) -> float:
    """Return how far lower drones keep from a pad: what position errors need and the pads allow."""
    error_m = max(drone.position_error_m for drone in drones)
    if not error_m:
        return COLUMN_RADIUS_M
    room_m = COLUMN_SHARE * _closest_m(tuple(drone.pad for drone in drones))
    return max(COLUMN_RADIUS_M, min(COLUMN_RADIUS_M + 2 * error_m, room_m))


def column_reach_m(drones: Sequence[Drone]) -> float:
    """Return the distance to the corners of the polygon that encloses a column."""
    return (column_radius_m(drones) + MARGIN_M) / math.cos(math.pi / _COLUMN_SIDES)


@lru_cache(maxsize=8)
def _closest_m(pads: tuple[Point, ...]) -> float:
    return min(itertools.starmap(math.dist, itertools.combinations(pads, 2)), default=math.inf)


def keep_out(
    field: Field, settings: Settings, drones: Sequence[Drone], drone: Drone
) -> tuple[Zone, ...]:
    """Return all that bars `drone`, grown by the clearance, and the higher drones' columns."""
    zones = barring_zones(field, settings, drone.altitude_m) + outside(field)
    barred = grown_zones(zones, drones, settings.clearance)
    higher, reach_m = columns_for(drones, drone), column_reach_m(drones)
    return barred + tuple(_column(other.name, other.pad, reach_m) for other in higher)


def grown_zones(
    zones: tuple[Zone, ...], drones: Sequence[Drone], clearance_m: float
) -> tuple[Zone, ...]:
    """Return the zones grown by the clearance and merged, with the drones' pads left free."""
    return _merged(zones, clearance_m, tuple(drone.pad for drone in drones)) if zones else ()


def columns_for(drones: Sequence[Drone], drone: Drone) -> list[Drone]:
    """Return the drones that climb through the level of `drone`, and whose pads it can avoid."""
    return [
        other
        for other in drones
        if other.altitude_m > drone.altitude_m
        and math.dist(other.pad, drone.pad) >= 2 * COLUMN_RADIUS_M
    ]


@lru_cache(maxsize=32)
def _merged(
    zones: tuple[Zone, ...], clearance_m: float, pads: tuple[Point, ...]
) -> tuple[Zone, ...]:
    shape = grown([zone.polygon for zone in zones], clearance_m, pads)
    return tuple(
        Zone("zone", part.exterior.coords, tuple(hole.coords for hole in part.interiors))
        for part in polygons_of(shape)
    )


@lru_cache(maxsize=1024)
def _column(name: str, pad: Point, reach_m: float) -> Zone:
    angles = (np.arange(_COLUMN_SIDES) + 0.5) * 2 * math.pi / _COLUMN_SIDES
    corners = pad + reach_m * np.column_stack([np.cos(angles), np.sin(angles)])
    return Zone(name, tuple(corners))


class Airspace:
    """The plane less some zones, which may overlap. A path may run along a zone's edge."""

    def __init__(self, zones: Sequence[Zone]) -> None:
        self._parts = _united(np.array([zone.polygon for zone in zones], dtype=object))
        # Tests run against slightly smaller shapes, so that rounding cannot bar an edge.
        self.cores = shapely.buffer(self._parts, -MARGIN_M / 4, join_style="mitre")
        shapely.prepare(self.cores)
        self._tree = shapely.STRtree(self.cores)
        self._graphs: dict[frozenset[int], VisibilityGraph] = {}

    def path(self, start: Point, end: Point) -> tuple[Point, ...] | None:
        """Return the shortest path, both ends included, or None if there is none."""
        path: tuple[Point, ...] | None = (start, end)
        # Most zones are far away: take in only those that the path so far runs into.
        involved: frozenset[int] = frozenset()
        while path and (hit := self._parts_hit(_line(path)) - involved):
            involved |= hit
            if involved not in self._graphs:
                chosen = sorted(involved)
                self._graphs[involved] = VisibilityGraph(self._parts[chosen], self.cores[chosen])
            path = self._graphs[involved].path(start, end)
        return path

    def path_through(
        self, points: Sequence[Point], tidy: Callable[[Sequence[Point]], Sequence[Point]] = tuple
    ) -> tuple[Point, ...] | None:
        """Return the shortest path through two or more points. `tidy` may redraw each detour."""
        corners = np.asarray(points)
        legs = shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1))
        blocked = set(self._tree.query(legs, predicate="intersects")[0].tolist())
        path = [points[0]]
        for leg, end in enumerate(points[1:]):
            way = self.path(points[leg], end) if leg in blocked else (points[leg], end)
            if way is None:
                return None
            path.extend((tidy(way) if leg in blocked else way)[1:])
        return tuple(path)

    def is_clear(self, path: Sequence[Point]) -> bool:
        """Whether a path keeps out of every zone."""
        return not self._parts_hit(_line(path))

    def nearest_free(self, point: Point) -> Point:
        """Return `point`, or the nearest point just outside the zone that it is in or on."""
        spot = shapely.Point(point)
        for part in self._tree.query(spot, predicate="dwithin", distance=MARGIN_M / 2):
            rim = self._parts[part].buffer(MARGIN_M / 2, join_style="mitre").boundary
            x, y = shapely.shortest_line(rim, spot).coords[0]
            return x, y
        return point

    def _parts_hit(self, shape: Shape) -> frozenset[int]:
        return frozenset(self._tree.query(shape, predicate="intersects").tolist())


def _united(polygons: Shapes) -> Shapes:
    """Return the parts of the union. Most polygons touch no other, and need no uniting."""
    touching = shapely.STRtree(polygons).query(polygons, predicate="intersects")[0]
    is_alone = np.bincount(touching, minlength=len(polygons)) == 1
    return np.concatenate([polygons[is_alone], polygons_of(shapely.union_all(polygons[~is_alone]))])


def _line(path: Sequence[Point]) -> Shape:
    return shapely.LineString(path) if len(set(path)) > 1 else shapely.Point(path[0])
