"""Hold the true timelines to each drone's battery, by correcting the search's estimate."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wsn_mission_planner.flight_model.power import power_w
from wsn_mission_planner.model import Plan
from wsn_mission_planner.model.drone import SECONDS_PER_HOUR
from wsn_mission_planner.planning.assembly import assemble
from wsn_mission_planner.planning.draft import Draft
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.problem import Floats
from wsn_mission_planner.search.solve import mend

_MOST_CORRECTIONS = 16
_MARGIN_S = 0.5
_GROWTH = 1.5  # of each correction over the last, so that they end
_ROUNDING_S = 1e-7


def plan_within_limits(
    task: Task, draft: Draft, search: Callable[[Draft], Draft], earlier: Plan | None = None
) -> Plan:
    """Return the draft's plan. Where a sortie is over a limit, `search` runs with a tighter one."""
    plan = assemble(task, draft, earlier)
    for correction in range(_MOST_CORRECTIONS):
        excess_s = _excess_s(task, plan)
        if not excess_s.any():
            break
        cut_s = np.where(excess_s > 0, (excess_s + _MARGIN_S) * _GROWTH**correction, 0.0)
        draft = search(tightened(draft, cut_s))
        plan = assemble(task, draft, earlier)
    return plan


def _excess_s(task: Task, plan: Plan) -> Floats:
    """Return by how many seconds of hover each drone's worst sortie is over its limits."""
    numbers = {drone.name: number for number, drone in enumerate(task.flyers)}
    excess_s = np.zeros(len(numbers))
    for route in plan.routes:
        drone = task.flyers[number := numbers[route.drone]]
        state = task.state_of(drone)
        over_s = route.duration_s + route.airborne * state.flown_s - (drone.endurance_s or math.inf)
        if drone.usable_wh is not None:
            over_wh = (route.energy_wh or 0.0) + route.airborne * state.used_wh - drone.usable_wh
            over_s = max(over_s, over_wh * SECONDS_PER_HOUR / power_w(drone))
        if route.stops and over_s > _ROUNDING_S:
            excess_s[number] = max(excess_s[number], over_s)
    return excess_s


def tightened(draft: Draft, cut_s: Floats) -> Draft:
    """Return the draft with so many seconds of hover less in each drone's sorties."""
    drones = draft.problem.drones.copy()
    for launch in ("pad", "aloft"):
        drones[launch]["spare_s"] -= cut_s
        drones[launch]["spare_j"] -= cut_s * drones["hover_w"]
    problem = replace(draft.problem, drones=drones)
    tour = mend(problem, draft.tour)
    dropped = {
        sensor: reason
        for item, reason in tour.left_out.items()
        for sensor in draft.groups.pick(np.array([item])).by_stop.tolist()
    }
    return Draft(problem, tour, draft.groups, draft.unserved | dropped)
