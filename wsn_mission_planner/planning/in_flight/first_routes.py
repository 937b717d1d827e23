"""Routes that pass within reach of every sensor, from the search that plans hovering missions.

Stops cost nothing here. In their place each sensor has a price: the time that reading it is
expected to add, which is little where the radio is idle and the whole reading where it is busy.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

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
# The turns that a sensor causes, as a share of the time to brake and speed up again.
_TURNING_SHARE = 0.08
# What is tried: the least price, as a share of the reading; and how far inside a disc a drone must
# come, as a share of its radius.
_GUESSES = ((0.1, 0.06), (0.3, 0.02), (0.0, 0.1), (0.7, 0.05))
_MANY_SENSORS = 1_000  # beyond this, one set of routes gets all of the search


def passing_problem(task: Task, depth: float = _GUESSES[0][1]) -> Problem:
    """Return the task as a problem without items, in which a stop loses no time."""
    blank, settings = blank_problem(task), task.settings
    rules, drones = np.array([blank.rules])[0], blank.drones.copy()
    slope = sum(settings.stop_weights[:2]) or 1.0
    typical_m = float(np.median(task.ranges_m)) or 1.0
    limit = link_limit(settings) - RIM_SHARE - settings.drone_position_error / typical_m
    rules["mean_weight"], rules["max_weight"], rules["spread_weight"] = 0.0, 1.0, 0.0
    rules["good_quality"] = max(0.0, 1 - (1 - settings.good_quality) / slope)
    rules["worst_badness"], rules["stop_s"] = max(0.0, limit) * (1 - depth), 0.0
    drones["leg_s"] = drones["ramps_m"] = 0.0
    drones["bend_s"] *= _BEND_SHARE
    return replace(blank, rules=rules, drones=drones)


def expected_prices_s(task: Task, least_share: float = _GUESSES[0][0]) -> Floats:
    """Return each sensor's price, from the reading that waits around it.

    It is at least a share of the sensor's own reading, which spreads the sensors over the fleet.
    """
    drone, need_s, discs_m = task.flyers[0], needs_s(task), open_discs_m(task)
    count = min(_NEIGHBOURS, len(need_s))
    # A k-d tree cannot split equal points, and would compare each with all the others.
    points = task.positions + 1e-6 * np.random.default_rng(0).random(task.positions.shape)
    apart_m, nearest = KDTree(points).query(points, list(range(1, count + 1)))
    waiting_s = (need_s[nearest] * (apart_m <= discs_m[:, None] + 1e-5)).sum(axis=1)
    busy_share = 1 - 1.5 * discs_m / drone.speed_m_s / (waiting_s + 1e-9)
    assert drone.motion is not None
    ramps_s = drone.speed_m_s / drone.motion.acceleration_m_s2
    prices_s: Floats = need_s * np.clip(busy_share, least_share, 1) + _TURNING_SHARE * ramps_s
    return prices_s


def passing_draft(
    task: Task,
    blank: Problem,
    tour: Tour,
    prices_s: Floats,
    *,
    pinned: bool = False,
    reroute: bool = False,
) -> Draft:
    """Return legal routes like a tour of sensors. Its stops stay put if they are `pinned`."""
    is_pinned = np.zeros(len(task.positions), dtype=bool)
    is_pinned[tour.by_stop] = pinned
    sensors = tuple(
        replace(sensor, read_time_s=price_s)
        for sensor, price_s in zip(task.field.sensors, prices_s.tolist(), strict=True)
    )
    field, settings = replace(task.field, sensors=sensors), replace(task.settings, connect_time=0)
    return draft_of(
        replace(task, field=field, settings=settings), blank, tour, is_pinned, reroute=reroute
    )


def searched(task: Task, starts: Sequence[Tour], control: Control) -> list[Draft]:
    """Return routes for each of several guesses. The estimate cannot tell which is best."""
    guesses = _GUESSES[: 1 if len(task.positions) > _MANY_SENSORS else None]
    pool, drafts, count = control.begin("routing"), [], len(guesses)
    for number, (least_share, depth) in enumerate(guesses):
        blank, prices_s = passing_problem(task, depth), expected_prices_s(task, least_share)
        draft = reduce(Draft.or_better, (passing_draft(task, blank, s, prices_s) for s in starts))
        if items := len(draft.problem.items):
            own = control.portion(1 / (count if control.deadline is None else count - number))
            part, seed = pool.between(number / count, (number + 1) / count), task.settings.seed
            tour = improve(draft.problem, draft.tour, own.budget(items), part, seed + number)
            draft = replace(draft, tour=tour)
        drafts.append(draft)
    return drafts
