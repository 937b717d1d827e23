"""Shortest paths among a few polygons, by A* over the corners that see each other."""

from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from wsn_mission_planner.model import Point
from wsn_mission_planner.planning.airspace.outlines import Shape, Shapes, convex_corners

Mask = NDArray[np.bool_]
Plane = NDArray[np.complex128]  # x + iy, which takes a third of the NumPy calls

_START = -1
_STRAIGHT_ENOUGH = 1e-7  # the sine of an angle


class VisibilityGraph:
    """The corners of `polygons`, joined wherever the line between them misses the `cores`."""

    def __init__(self, polygons: Shapes, cores: Shapes) -> None:
        self._corners, *self._sides = np.concatenate([*map(_corners_and_sides, polygons)], axis=1)
        self._solid = shapely.multipolygons(shapely.get_parts(cores))
        shapely.prepare(self._solid)
        self._seen_from_corner: dict[int, Mask] = {}

    def path(self, start: Point, end: Point) -> tuple[Point, ...] | None:
        """Return the shortest path between two points that do not see each other."""
        corners = self._corners
        to_end_m = np.abs(corners - complex(*end))
        sees_end = self._seen_from(complex(*end))
        is_open = self._seen_from(complex(*start))
        flown_m = np.where(is_open, np.abs(corners - complex(*start)), np.inf)
        came_from = np.full(len(corners), _START)
        while is_open.any():
            node = int(np.where(is_open, flown_m + to_end_m, np.inf).argmin())
            if sees_end[node]:  # so the estimate is exact, and no other is lower
                return (start, *self._bends_up_to(node, came_from), end)
            by_node_m = flown_m[node] + np.abs(corners - corners[node])
            if node not in self._seen_from_corner:
                self._seen_from_corner[node] = self._seen_from(corners[node], node)
            better = self._seen_from_corner[node] & (by_node_m < flown_m)
            flown_m[better], came_from[better], is_open[better] = by_node_m[better], node, True
            is_open[node] = False
        return None

    def _bends_up_to(self, node: int, came_from: NDArray[np.int_]) -> list[Point]:
        bends = []
        while node != _START:
            bends.append((float(self._corners[node].real), float(self._corners[node].imag)))
            node = came_from[node]
        return bends[::-1]

    def _seen_from(self, start: complex, own_corner: int | None = None) -> Mask:
        """Return the corners in sight. A shortest path only grazes a corner, so skip the others."""
        rays = self._corners - start
        lengths_m = np.abs(rays)
        turns = rays.conj() / np.maximum(lengths_m, 1e-12)
        seen: Mask = _grazes(turns, *self._sides) & (lengths_m > 0)
        if own_corner is not None:
            seen &= _grazes(turns, *(sides[own_corner] for sides in self._sides))
        lines = np.full((np.count_nonzero(seen), 2), start)
        lines[:, 1] = self._corners[seen]
        segments = shapely.linestrings(lines.view(np.float64).reshape(-1, 2, 2))
        seen[seen] = ~shapely.intersects(self._solid, segments)
        return seen


@lru_cache(maxsize=2048)  # every drone of a large fleet goes round the same pads
def _corners_and_sides(polygon: Shape) -> Plane:
    """Return three rows: the corners that jut out, and the directions of their two sides."""
    rows: Plane = (convex_corners(polygon) @ np.array([1, 1j])).T
    rows[1:] -= rows[0]
    rows[1:] /= np.abs(rows[1:])
    return rows


def _grazes(turns: Plane, back: Plane, onward: Plane) -> Mask:
    """Whether both sides of a corner lie on one side of each ray, given as its conjugate."""
    return (turns * back).imag * (turns * onward).imag > -_STRAIGHT_ENOUGH
