"""First routes through given stops. Annealing seldom changes their overall shape, so they vary."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.spatial import KDTree

from wsn_mission_planner.search.kernels.moves.insertion import thread_points
from wsn_mission_planner.search.problem import Floats, Indices, Problem, Tour, positions_of

_FULLY_SCANNED_POINTS = 1_024
_EARLIER_NEIGHBOURS = 8
_BISECTIONS = 14
_REBALANCED_FROM_STOPS = 200
_REBALANCINGS = 3


def fresh_start(problem: Problem, tour: Tour, variant: int, rng: np.random.Generator) -> Tour:
    """Return the tour's stops on new routes, in a way that depends on the variant."""
    if not len(tour.visits):
        return tour
    stops = _Stops(problem, tour, rng)
    drones = len(problem.drones)
    if problem.rules["most_stops"]:
        pieces = stops.sectors(np.ones(len(tour.visits)), np.ones(drones))
    elif problem.rules["is_makespan"]:
        pieces = stops.split(drones) if variant % 2 else stops.even_sectors(drones)
    else:
        pieces = stops.even_sectors(drones) if variant % 4 == 3 else stops.split(1)
    pieces = [piece for piece in pieces if len(piece)]
    visits = tour.visits[np.concatenate(pieces)]
    visits["drone"] = np.repeat(stops.match(pieces), [len(piece) for piece in pieces])
    if variant % 4 == 1 and not problem.rules["is_makespan"]:
        # Batteries and zones may favour another drone, and no move hands over several sorties.
        visits["drone"] = rng.permutation(drones)[visits["drone"]]
    visits["sortie"] = 0
    return replace(tour, visits=visits).in_flying_order()


def round_trip(pad: Floats, points: Floats, rng: np.random.Generator) -> Indices:
    """Return an order in which to visit the points from the pad and back."""
    shuffled = rng.permutation(len(points))
    inserted = np.vstack([pad, points[shuffled]])
    earlier = [np.empty((0, _EARLIER_NEIGHBOURS), np.int64)]
    done = _FULLY_SCANNED_POINTS
    while done < len(inserted):
        batch = inserted[done : done + done // 4]
        earlier.append(KDTree(inserted[:done]).query(batch, _EARLIER_NEIGHBOURS)[1])
        done += len(batch)
    after, before, order = np.empty((3, len(inserted)), np.int64)
    thread_points(inserted, np.concatenate(earlier), after, before, order)
    return shuffled[order[1:] - 1]


class _Stops:
    """Ways to cut the stops into pieces, costed for an average drone on the middle pad."""

    def __init__(self, problem: Problem, tour: Tour, rng: np.random.Generator) -> None:
        self._drones, self._rng = problem.drones, rng
        self._points, self._stopped_s = positions_of(tour.visits), tour.visits["stopped_s"]
        self._pad = positions_of(problem.drones["pad"]).mean(axis=0)
        self._per_m = problem.drones["per_m"].mean()
        self._stop_costs = problem.drones["per_s"].mean() * self._stopped_s
        self._first_bearing = rng.uniform(0, 2 * math.pi)

    def sectors(self, weights: Floats, shares: Floats) -> list[Indices]:
        """Cut the field into sectors round the pad, each with its share of the weight."""
        east, north = (self._points - self._pad).T
        around = np.argsort((np.arctan2(north, east) - self._first_bearing) % (2 * math.pi))
        middles = np.cumsum(weights[around]) - weights[around] / 2
        cuts = np.searchsorted(middles, np.cumsum(shares)[:-1] * weights.sum() / shares.sum())
        return [
            sector[round_trip(self._pad, self._points[sector], self._rng)]
            for sector in np.split(around, cuts)
        ]

    def even_sectors(self, count: int) -> list[Indices]:
        """Return sectors that take their drones equally long."""
        weights = self._stop_costs + 1e-9
        if len(self._points) > 1:
            nearest_m = KDTree(self._points).query(self._points, 2)[0][:, 1]
            weights = weights + self._per_m * nearest_m
        shares = self._rng.permutation(1 / self._drones["per_m"])
        pieces = self.sectors(weights, shares)
        for _ in range(_REBALANCINGS if len(self._points) >= _REBALANCED_FROM_STOPS else 0):
            for piece in filter(len, pieces):
                cost = self._per_m * self._length_m(piece) + self._stop_costs[piece].sum()
                weights[piece] *= (cost + 1e-9) / weights[piece].sum()
            pieces = self.sectors(weights, shares)
        return pieces

    def split(self, count: int) -> list[Indices]:
        """Cut one round trip into at most `count` pieces, of which the dearest costs least."""
        order = round_trip(self._pad, self._points, self._rng)
        points, stop_costs = self._points[order], self._stop_costs[order]
        home = self._per_m * np.hypot(*(points - self._pad).T)
        legs = self._per_m * np.hypot(*np.diff(points, axis=0, prepend=points[:1]).T)
        elapsed = np.cumsum(legs + stop_costs)
        # The piece from i to j costs setting_out[i] + back_home[j].
        setting_out = (home + stop_costs - elapsed).tolist()
        back_home = np.maximum.accumulate(elapsed + home)
        low, high, best = 0.0, setting_out[0] + back_home[-1], list[int]()
        for _ in range(_BISECTIONS if count > 1 else 0):
            limit, cuts = (low + high) / 2, [0]
            while cuts[-1] < len(order) and len(cuts) <= count:
                cuts.append(int(back_home.searchsorted(limit - setting_out[cuts[-1]], "right")))
            if cuts[-1] == len(order):
                high, best = limit, cuts[1:-1]
            else:
                low = limit
        return np.split(order, best)

    def match(self, pieces: list[Indices]) -> Indices:
        """Return a drone for each piece, so that dear pieces go to those who fly them fastest."""
        drones = self._drones
        is_aloft = drones["is_airborne"].astype(bool)
        launch = np.where(is_aloft, drones["aloft"], drones["pad"])
        starts, pads = positions_of(launch), positions_of(drones["pad"])
        costs = []
        for piece in pieces:
            first, last = self._points[piece[[0, -1]]]
            length_m = self._length_m(piece) - math.dist(self._pad, first)
            length_m += np.hypot(*(starts - first).T) + np.hypot(*(pads - last).T)
            length_m -= math.dist(self._pad, last)
            cost = drones["per_m"] * length_m + drones["per_s"] * self._stopped_s[piece].sum()
            costs.append(cost + launch["cost"] + drones["once"])
        weights = (np.array(costs) / (np.max(costs) + 1e-9)) ** 2
        # The matching can cycle on weights that differ only by rounding, so they are whole numbers.
        matched: Indices = min_weight_full_bipartite_matching(csr_array(1 + (1e6 * weights) // 1))[
            1
        ]
        return matched

    def _length_m(self, piece: Indices) -> float:
        path = np.vstack([self._pad, self._points[piece], self._pad])
        return float(np.hypot(*np.diff(path, axis=0).T).sum())
