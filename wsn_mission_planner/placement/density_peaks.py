"""Density peaks (Rodriguez and Laio, 2014): stops above dense sensors far from any denser one."""

import numpy as np
from scipy.spatial import KDTree

from wsn_mission_planner.placement.clusters import Sites
from wsn_mission_planner.placement.coverage import Floats, Indices

# All pairs would take quadratic memory. The nearest ones carry nearly all of the density.
_NEIGHBOURS = 48


def place(positions: Floats, reaches_m: Floats, seed: int) -> Floats:
    """Take the peaks in falling order of density times separation, until all sensors are covered.

    A peak that an earlier stop already covers is passed over.
    """
    sites = Sites.of(positions, reaches_m)
    densities, separations_m = decision_graph(sites.positions, float(np.median(sites.reaches_m)))
    tree, longest_m = KDTree(sites.positions), sites.reaches_m.max()
    is_covered, peaks = np.zeros(len(densities), bool), []
    for site in np.argsort(-densities * separations_m, kind="stable").tolist():
        if not is_covered[site]:
            peaks.append(site)
            near = np.array(tree.query_ball_point(sites.positions[site], longest_m), np.intp)
            is_covered[near[sites.reach(near, sites.positions[site])]] = True
    return sites.positions[peaks]


def decision_graph(points: Floats, cutoff_m: float) -> tuple[Floats, Floats]:
    """Return each point's Gaussian density, and its distance to the nearest denser point.

    The densest point gets its distance to the furthest one.
    """
    count = len(points)
    apart_m, nearest = KDTree(points).query(points, list(range(1, min(count, _NEIGHBOURS) + 1)))
    densities = np.exp(-np.square(apart_m / max(cutoff_m, 1e-9))).sum(axis=1)
    densest_first: Indices = np.argsort(-densities, kind="stable")
    ranks = np.argsort(densest_first)
    separations_m = np.where(ranks[nearest] < ranks[:, None], apart_m, np.inf).min(axis=1)
    for point in np.flatnonzero(np.isinf(separations_m)).tolist():
        denser = points[densest_first[: ranks[point]]] if ranks[point] else points
        distances_m = np.hypot(*(denser - points[point]).T)
        separations_m[point] = distances_m.min() if ranks[point] else distances_m.max()
    return densities, separations_m
