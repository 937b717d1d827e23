"""Grow zones by the clearance, and find the corners that a path can bend round."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from wsn_mission_planner.model import Point

Shape = Any  # Shapely has no types
Shapes = NDArray[np.object_]

# Kept from every zone on top of the clearance, so that rounding never puts a path inside.
MARGIN_M = 1e-3
_ARC_SEGMENTS = 4  # to a quarter circle
_EDGE_SLACK = 0.002  # of the clearance: GEOS cuts very blunt corners short
# Finding ways round takes the square of the corners, so finer outlines are smoothed outwards.
_ENOUGH_VERTICES = 1_500
_VERTICES_PER_PART = 6
_SMOOTHING_M = (0.1, 0.3, 1.0, 3.0, 10.0, 30.0)


def polygons_of(shape: Shape) -> Shapes:
    """Return the separate polygons of a shape."""
    parts: Shapes = shapely.get_parts(shape)
    return parts[shapely.area(parts) > 0]  # type: ignore[no-any-return]


def grown(polygons: Sequence[Shape], clearance_m: float, pads: Sequence[Point]) -> Shape:
    """Return a shape that holds every point within the clearance, and none of the pads."""
    merged = shapely.union_all(polygons)
    spots = shapely.MultiPoint(pads)
    shape = _dilated(merged, clearance_m, _ARC_SEGMENTS)
    if shape.dwithin(spots, 2 * MARGIN_M):  # a pad between an arc and the polygon round it
        shape = _dilated(merged, clearance_m, 16 * _ARC_SEGMENTS)
    enough = max(_ENOUGH_VERTICES, _VERTICES_PER_PART * len(polygons))
    smoothed = shape
    for tolerance_m in _SMOOTHING_M:
        if shapely.get_num_coordinates(smoothed) <= enough:
            break
        wider = shape.simplify(tolerance_m).buffer(1.05 * tolerance_m, join_style="mitre")
        if wider.dwithin(spots, 2 * MARGIN_M):
            break
        smoothed = wider.union(shape)
    return smoothed


def _dilated(shape: Shape, clearance_m: float, arc_segments: int) -> Shape:
    if clearance_m:
        # GEOS puts an arc's corners on the circle, up to 1.5 steps apart, and the chords must
        # still clear the true circle. Along the edges, the square-cornered buffer is the tighter.
        widest_chord = 1.5 * (math.pi / 2) / arc_segments
        radius_m = clearance_m / math.cos(widest_chord / 2)
        square = shape.buffer(clearance_m * (1 + _EDGE_SLACK), join_style="mitre")
        shape = shape.buffer(radius_m, quad_segs=arc_segments).intersection(square)
    return shape.buffer(MARGIN_M, join_style="mitre")


def rings_of(polygon: Shape) -> list[NDArray[np.float64]]:
    """Return a polygon's closed rings, each running with the inside on its left."""
    oriented = shapely.geometry.polygon.orient(shapely.remove_repeated_points(polygon))
    return [np.asarray(ring.coords) for ring in (oriented.exterior, *oriented.interiors)]


def convex_corners(polygon: Shape) -> NDArray[np.float64]:
    """Return the corners that jut out, as (corner, the vertex before, the vertex after)."""
    found = []
    for closed in rings_of(polygon):
        ring = closed[:-1]
        before, after = np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0)
        found.append(
            np.stack([ring, before, after], axis=1)[_cross(ring - before, after - ring) > 0]
        )
    return np.concatenate(found)


def _cross(a: NDArray[np.float64], b: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the cross products of plane vectors: positive where `b` turns left of `a`."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
