"""How far drones must fly, and how often they must stop, to touch every one of some discs."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

Floats = NDArray[np.float64]

_DIRECTIONS = 64
_TREE_DISCS = 400
_CELLS_A_DISC = 16
_MOST_CELLS = 250_000


def least_length_and_stops(xy: Floats, reach_m: Floats, ends: Floats) -> tuple[float, int]:
    """Return lower bounds on the paths' total length and on the number of stops.

    `ends` (drones, 2, 2) holds where each drone starts and where it lands.
    """
    # Of sensors at one spot the narrowest decides, and k-d trees are slow on repeated points.
    order = np.lexsort((reach_m, xy[:, 1], xy[:, 0]))
    order = order[np.r_[True, np.diff(xy[order], axis=0).any(axis=1)]]
    xy, reach_m = xy[order], reach_m[order]

    # Joined to one hub, all the paths make a single closed walk. The joins are then taken off.
    hub = np.median(ends.reshape(-1, 2), axis=0)
    xy, ends = xy - hub, ends - hub
    joins_m = np.linalg.norm(ends, axis=2).sum()
    closed_m = max(_hull_perimeter(xy, reach_m), _sweep_length(xy, reach_m))

    apart = max((_disjoint(xy, reach_m, cap) for cap in _caps(reach_m)), key=len)
    xy, reach_m = xy[apart], reach_m[apart]
    to_end_m = np.maximum(0, KDTree(ends.reshape(-1, 2)).query(xy)[0] - reach_m)
    sample = slice(None, None, math.ceil(len(xy) / _TREE_DISCS))
    tree_m = _spanning_tree(xy[sample], reach_m[sample], to_end_m[sample])
    length_m = max(closed_m - joins_m, tree_m, _two_legs_each(xy, reach_m, to_end_m))
    return float(length_m), len(apart)


def _hull_perimeter(xy: Floats, reach_m: Floats) -> float:
    """A closed walk is no shorter than its hull, whose perimeter follows from its widths (Cauchy).

    In each direction the hull reaches the hub, and the near side of every disc.
    """
    angles = np.arange(_DIRECTIONS) * math.tau / _DIRECTIONS
    x, y = xy.T.copy()
    extents = (max(0.0, (x * math.cos(a) + y * math.sin(a) - reach_m).max()) for a in angles)
    return 2 * math.sin(math.pi / _DIRECTIONS) * float(sum(extents))


def _sweep_length(xy: Floats, reach_m: Floats) -> float:
    """The ground within R of a walk of length L has an area of at most 2 R L + pi R^2.

    A cell of a grid is known to lie within R of the walk when it lies near a disc.
    """
    low, span = xy.min(axis=0), np.ptp(xy, axis=0)
    cells = min(_MOST_CELLS, _CELLS_A_DISC * len(xy))
    side_m = max(math.sqrt(span.prod() / cells), span.max() / cells, 1e-3)
    axes = (
        start + np.arange(0, size + side_m, side_m) for start, size in zip(low, span, strict=True)
    )
    centres = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    # Cells far from every disc add little to the bound, and are slow to search from.
    near_m = np.median(reach_m) + 4 * side_m
    distance_m, nearest = KDTree(xy).query(centres, distance_upper_bound=near_m)
    found = nearest < len(xy)
    within_m = np.sort(distance_m[found] + reach_m[nearest[found]]) + side_m / math.sqrt(2)
    area_m2 = side_m**2 * np.arange(1, len(within_m) + 1)
    return float(((area_m2 - math.pi * within_m**2) / (2 * within_m)).max(initial=0))


def _caps(reach_m: Floats) -> list[float]:
    return sorted({float(np.median(reach_m)), float(reach_m.max())})


def _disjoint(xy: Floats, reach_m: Floats, cap_m: float) -> list[int]:
    """Return discs of which no two meet, from those no wider than the cap. Each needs a stop.

    They come sorted from west to east, which packs more of them than a random order.
    """
    rows = np.flatnonzero(reach_m <= cap_m)
    points = xy[rows]
    tree = KDTree(points)
    crowded = tree.query(points, k=2)[0][:, 1] <= 2 * cap_m
    taken = np.zeros(len(rows), bool)
    chosen: list[int] = rows[~crowded].tolist()
    for index in np.flatnonzero(crowded).tolist():
        if not taken[index]:
            chosen.append(int(rows[index]))
            taken[tree.query_ball_point(points[index], 2 * cap_m)] = True
    return chosen


def _spanning_tree(xy: Floats, reach_m: Floats, to_end_m: Floats) -> float:
    """The paths join every disc to some drone's start or pad (Prim, on the gaps between discs)."""
    gap_m, outside = to_end_m.copy(), np.ones(len(xy), bool)
    total_m = 0.0
    for _ in range(len(xy)):
        nearest = np.argmin(np.where(outside, gap_m, np.inf))
        total_m += max(0.0, gap_m[nearest])
        outside[nearest] = False
        gap_m = np.minimum(gap_m, np.hypot(*(xy - xy[nearest]).T) - reach_m - reach_m[nearest])
    return total_m


def _two_legs_each(xy: Floats, reach_m: Floats, to_end_m: Floats) -> float:
    """A path reaches each disc and leaves it: for two other discs, or for a start or a pad."""
    gaps_m = KDTree(xy).query(xy, k=3)[0][:, 1:] - reach_m[:, None] - reach_m.max()
    return float(np.clip(gaps_m, 0, to_end_m[:, None]).sum() / 2)
