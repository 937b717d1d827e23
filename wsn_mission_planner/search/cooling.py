"""The annealing schedule, and the scale that it is measured in."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wsn_mission_planner.search.annealing_run import Climate
from wsn_mission_planner.search.problem import Problem, Tour, positions_of

# Coolness runs from 0 to 1. The last stretch turns the stand-in into the true makespan.
_COOLNESS = (0.0, 0.9, 1.0)
_HOT = Climate(temperature=1.5, softness=0.25, sum_weight=0.035)
_COLD = Climate(temperature=0.06, softness=0.02, sum_weight=0.01)
_FROZEN = Climate(temperature=0.005, softness=0.01, sum_weight=0.005)
_MOST_VARIED = Climate(temperature=1.6, softness=2.5, sum_weight=2.5)  # as factors
# Stops that can move differ by smaller amounts than fixed ones do.
_FREE_STOPS_HEAT = 0.35
_WORK_PER_ITEM, _FIRST_COOLNESS = (5e2, 2e5), (0.8, 0.0)


@dataclass(frozen=True)
class Cooling:
    """The climate at each point of `_COOLNESS`, and the cost of a typical leg and stop."""

    climates: tuple[Climate, ...]
    leg_cost: float

    @classmethod
    def of(cls, problem: Problem, tour: Tour) -> "Cooling":
        """Return the schedule for a problem. Long routes are easy to level, so they may drift."""
        drift = math.sqrt(max(1.0, len(tour.visits) / len(problem.drones)))
        heat = 1.0 if problem.items["is_pinned"].all() else _FREE_STOPS_HEAT
        climates = tuple(
            Climate(heat * each.temperature, scale * each.softness, scale * each.sum_weight)
            for each, scale in zip((_HOT, _COLD, _FROZEN), (drift, drift, 1.0), strict=True)
        )
        return cls(climates, _leg_cost(problem, tour))

    def at(self, coolness: float) -> Climate:
        """Return the climate between hot, at 0, and frozen, at 1."""
        stage = int(coolness > _COOLNESS[1])
        share = (coolness - _COOLNESS[stage]) / (_COOLNESS[stage + 1] - _COOLNESS[stage])
        pairs = zip(self.climates[stage], self.climates[stage + 1], strict=True)
        return Climate(*(warm * (cold / warm) ** share for warm, cold in pairs))

    def varied(self, rng: np.random.Generator) -> "Cooling":
        """Return a schedule with other weights: no one choice suits every field."""
        factors = np.array(_MOST_VARIED) ** rng.uniform(-1, 1, 3)
        climates = [Climate(*(factors * climate).tolist()) for climate in self.climates[:-1]]
        return replace(self, climates=(*climates, self.climates[-1]))


def first_coolness(work_per_item: float) -> float:
    """Return where to start. With little work to spend, heat undoes more than cooling can mend."""
    return float(np.interp(np.log1p(work_per_item), np.log(_WORK_PER_ITEM), _FIRST_COOLNESS))


def _leg_cost(problem: Problem, tour: Tour) -> float:
    drones, points = problem.drones, positions_of(tour.visits)
    legs_m = np.hypot(*np.diff(points, axis=0).T)[np.diff(tour.visits["drone"]) == 0]
    if not legs_m.any():
        legs_m = np.hypot(*(positions_of(problem.items) - positions_of(drones["pad"])[0]).T)
    stop_cost = drones["per_s"].mean() * problem.rules["stop_s"]
    return float(drones["per_m"].mean() * (legs_m.mean() + 1e-3) + stop_cost)
