"""Give sensors that arrive without ids those of the known sensors nearest to them."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from wsn_mission_planner.mission.position_tolerance import PositionTolerance
from wsn_mission_planner.model import Point, Sensor

_FEW_CANDIDATES = 8
_MOST_CANDIDATES = 128


def with_nearest_ids(
    reported: Sequence[Sensor], known: Sequence[Sensor], tolerance: PositionTolerance
) -> tuple[Sensor, ...]:
    """Pair them one to one: at the same place, then within tolerance, then within a drift.

    The rest are new, and get the lowest free ids of S1, S2 and so on. If few find a partner,
    it is another field and those are coincidences, so all are new.
    """
    at: dict[Point, list[str]] = {}
    for sensor in reversed(known):
        at.setdefault((sensor.x, sensor.y), []).append(sensor.id)
    ids = [at[each.x, each.y].pop() if at.get((each.x, each.y)) else None for each in reported]
    for limit_m in (tolerance.tolerance_m, tolerance.drift_m):
        taken = set(ids)
        left = [sensor for sensor in known if sensor.id not in taken]
        unnamed = [number for number, name in enumerate(ids) if name is None]
        if left and unnamed:
            for row, column in _pairs(left, [reported[number] for number in unnamed], limit_m):
                ids[unnamed[column]] = left[row].id
    if 2 * (len(ids) - ids.count(None)) < min(len(known), len(reported)):
        ids = [None] * len(reported)
    taken = set(ids)
    free = (name for number in itertools.count(1) if (name := f"S{number}") not in taken)
    return tuple(
        replace(sensor, id=name or next(free)) for name, sensor in zip(ids, reported, strict=True)
    )


def _pairs(
    known: Sequence[Sensor], reported: Sequence[Sensor], limit_m: Callable[[Sensor], float]
) -> list[tuple[int, int]]:
    """Return as many pairs of indices as the limits allow, with the least squared distance."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching
    from scipy.spatial import KDTree

    places = np.array([(sensor.x, sensor.y) for sensor in known])
    limits_m = np.array([limit_m(sensor) for sensor in known])[:, None]
    tree = KDTree([(sensor.x, sensor.y) for sensor in reported])
    apart_m, nearest = tree.query(places, _FEW_CANDIDATES)
    if (apart_m[:, -1:] < limits_m).any() and len(known) * _MOST_CANDIDATES < 1e6:
        apart_m, nearest = tree.query(places, _MOST_CANDIDATES)
    rows, ranks = np.nonzero(apart_m < limits_m)
    if not len(rows):
        return []
    # Each known sensor also gets a column of its own, which stands for having no partner.
    everyone = np.arange(len(known))
    costs = np.r_[1 + (apart_m[rows, ranks] / limits_m.max()) ** 2, np.full(len(known), 10.0)]
    cells = np.r_[rows, everyone], np.r_[nearest[rows, ranks], len(reported) + everyone]
    rows, columns = min_weight_full_bipartite_matching(csr_matrix((costs, cells)))
    pairs = zip(rows.tolist(), columns.tolist(), strict=True)
    return [(row, column) for row, column in pairs if column < len(reported)]
