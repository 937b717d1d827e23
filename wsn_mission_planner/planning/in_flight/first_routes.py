"""Routes that pass within reach of every sensor, from the search that plans hovering missions.

Stops cost nothing here. In their place each sensor has a price: the time that reading it is
expected to add, which is little where the radio is idle and the whole reading where it is busy.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from wsn_mission_planner.model.quality import link_limit
from wsn_mission_planner.planning.control import Control
from wsn_mission_planner.planning.draft import Draft, draft_of
from wsn_mission_planner.planning.formulation import blank_problem
from wsn_mission_planner.planning.in_flight.discs import RIM_SHARE, needs_s, open_discs_m
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.problem import Floats, Problem, Tour
from wsn_mission_planner.search.solve import improve

_BEND_SHARE = 0.3  # of the time lost at a sharp bend, which the refinement will round
_NEIGHBOURS = 48
_TYPICAL_PASS = 1.5  # times a disc's radius
# The turns that a sensor causes, as a share of the time to brake and speed up again.
_TURNING_SHARE = 0.08
_MANY_SENSORS = 1_000  # beyond this, the first guess gets all of the search


class _Guess(NamedTuple):
    least_price: float  # as a share of the reading; it spreads the sensors over the fleet
    depth: float  # how far inside a disc a drone must come, as a share of its radius


_GUESSES = (_Guess(0.1, 0.06), _Guess(0.3, 0.02), _Guess(0.0, 0.1), _Guess(0.7, 0.05))


class FirstRoutes:
    """The route search for one task, which has a drone that can fly."""

    def __init__(self, task: Task) -> None:
        self._task, self._blank = task, _without_stops(blank_problem(task), task)
        self._busy_shares = _busy_shares(task)

    def draft(
        self,
        tour: Tour,
        guess: _Guess = _GUESSES[0],
        *,
        pinned: bool = False,
        reroute: bool = False,
    ) -> Draft:
        """Return legal routes like a tour of sensors. Its stops stay put if `pinned`."""
        task, rules = self._task, np.array([self._blank.rules])[0]
        rules["worst_badness"] *= 1 - guess.depth
        prices_s = needs_s(task) * np.clip(self._busy_shares, guess.least_price, 1)
        prices_s += _TURNING_SHARE * task.estimate(task.flyers[0]).ramps_s
        sensors = tuple(
            replace(sensor, read_time_s=price_s)
            for sensor, price_s in zip(task.field.sensors, prices_s.tolist(), strict=True)
        )
        settings = replace(task.settings, connect_time=0)
        priced = replace(task, field=replace(task.field, sensors=sensors), settings=settings)
        is_pinned = np.zeros(len(sensors), dtype=bool)
        is_pinned[tour.by_stop] = pinned
        return draft_of(priced, replace(self._blank, rules=rules), tour, is_pinned, reroute=reroute)

    def search(self, starts: Sequence[Tour], control: Control) -> list[Draft]:
        """Return routes for each of several guesses. The estimate cannot tell which is best."""
        guesses = _GUESSES[: 1 if len(self._task.positions) > _MANY_SENSORS else None]
        pool, drafts, count = control.begin("routing"), [], len(guesses)
        for number, guess in enumerate(guesses):
            draft = reduce(Draft.or_better, (self.draft(start, guess) for start in starts))
            if items := len(draft.problem.items):
                own = control.portion(1 / (count if control.deadline is None else count - number))
                part = pool.between(number / count, (number + 1) / count)
                seed = self._task.settings.seed + number
                tour = improve(draft.problem, draft.tour, own.budget(items), part, seed)
                draft = replace(draft, tour=tour)
            drafts.append(draft)
        return drafts


def _without_stops(blank: Problem, task: Task) -> Problem:
    """Return the problem in which a stop loses no time, and each link must be good by itself."""
    rules, drones, settings = np.array([blank.rules])[0], blank.drones.copy(), task.settings
    slope = sum(settings.stop_weights[:2]) or 1.0
    typical_m = float(np.median(task.ranges_m)) or 1.0
    limit = link_limit(settings) - RIM_SHARE - settings.drone_position_error / typical_m
    # With these weights, a stop's badness is its furthest sensor's distance over its range.
    rules["mean_weight"], rules["max_weight"], rules["spread_weight"] = 0.0, 1.0, 0.0
    rules["good_quality"] = max(0.0, 1 - (1 - settings.good_quality) / slope)
    rules["worst_badness"], rules["stop_s"] = max(0.0, limit), 0.0
    drones["leg_s"] = drones["ramps_m"] = 0.0
    drones["bend_s"] *= _BEND_SHARE
    return replace(blank, rules=rules, drones=drones)


def _busy_shares(task: Task) -> Floats:
    """Return how much of the reading around each sensor does not fit into one pass."""
    need_s, discs_m = needs_s(task), open_discs_m(task)
    # A k-d tree cannot split equal points, and would compare each with all the others.
    points = task.positions + 1e-6 * np.random.default_rng(0).random(task.positions.shape)
    ranks = list(range(1, min(_NEIGHBOURS, len(points)) + 1))
    apart_m, nearest = KDTree(points).query(points, ranks)
    waiting_s = (need_s[nearest] * (apart_m <= discs_m[:, None] + 1e-5)).sum(axis=1)
    shares: Floats = 1 - _TYPICAL_PASS * discs_m / task.flyers[0].speed_m_s / (waiting_s + 1e-9)
    return shares
