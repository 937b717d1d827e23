"""Plan one task: place the stops, route them, and for `joint` optimise everything together."""

import math
from dataclasses import replace

import numpy as np

from wsn_mission_planner.model import Plan
from wsn_mission_planner.placement.coverage import Placement
from wsn_mission_planner.planning.carry_over import carried_over
from wsn_mission_planner.planning.close_cover import DENSE_SENSORS_PER_STOP, close_cover
from wsn_mission_planner.planning.control import Control
from wsn_mission_planner.planning.draft import Draft, draft_of
from wsn_mission_planner.planning.formulation import blank_problem
from wsn_mission_planner.planning.limits import plan_within_limits
from wsn_mission_planner.planning.stop_placement import place_stops
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.problem import Tour, positions_of
from wsn_mission_planner.search.solve import improve

_TWO_PHASE_SHARE = 0.12  # of what `joint` has
_QUICK_SHARE = 0.1  # of the effort
_MANY_STOPS = 1_000  # beyond this, a quick search takes hardly any longer


def plan_task(
    task: Task, control: Control, placement: Placement | None = None, warm_start: Plan | None = None
) -> Plan:
    """Return a plan that has yet to be verified."""
    is_joint = task.settings.method == "joint" and placement is None
    control.begin("placing")
    audible = np.flatnonzero(task.is_audible)
    stops, cover = place_stops(
        task, audible, placement, control.seconds_left, control.cancel.is_set
    )

    routing = control.portion(_TWO_PHASE_SHARE) if is_joint else control
    routing.begin("routing")
    blank, everyone = blank_problem(task), np.ones(len(task.positions), dtype=bool)
    warm = warm_start and carried_over(task, warm_start)
    draft = draft_of(task, blank, stops, everyone, reroute=True)
    if warm and _stop_positions(warm) == _stop_positions(stops):
        draft = draft.or_better(draft_of(task, blank, warm, everyone))
    draft = improved(task, draft, routing, "routing")
    two_phase = replace(planned(task, draft, control), cover=cover)
    if not is_joint:
        return two_phase

    # The cap on a drone's stops stays that of the two-phase plan, or padding would raise it.
    blank = replace(blank, rules=draft.problem.rules)
    draft = draft_of(task, blank, draft.in_sensors(), ~everyone)
    if len(audible) > DENSE_SENSORS_PER_STOP * len(stops.visits):
        draft = draft.or_better(draft_of(task, blank, close_cover(task), ~everyone, reroute=True))
    if warm:
        draft = draft.or_better(draft_of(task, blank, warm, ~everyone))
    joint = planned(task, improved(task, draft, control, "optimising"), control)
    if all(stop.quality >= task.settings.min_quality for stop in two_phase.stops):
        joint = min(joint, two_phase, key=lambda plan: (len(plan.unserved), plan.objective_value))
    return replace(joint, cover=cover, two_phase_value=two_phase.objective_value)


def improved(task: Task, draft: Draft, control: Control, stage: str) -> Draft:
    """Return the draft after all the search that `control` allows."""
    pool, items = control.begin(stage), len(draft.problem.items)
    if not items:
        return draft
    tour = improve(draft.problem, draft.tour, control.budget(items), pool, task.settings.seed)
    return replace(draft, tour=tour)


def quickly_improved(task: Task, draft: Draft, control: Control) -> Draft:
    """Return the draft after a small fixed effort, whatever the time limit."""
    share = _QUICK_SHARE * math.sqrt(min(1.0, _MANY_STOPS / max(1, len(draft.tour.visits))))
    effort = control.effort if control.deadline is None else min(1.0, control.effort)
    return improved(task, draft, replace(control, deadline=None, effort=effort * share), "routing")


def planned(task: Task, draft: Draft, control: Control, earlier: Plan | None = None) -> Plan:
    """Return the draft's plan, with every sortie within its drone's limits."""
    silent = replace(control, progress=lambda _stage, _done: None)

    def search(tightened: Draft) -> Draft:
        return tightened if tightened.tour.left_out else quickly_improved(task, tightened, silent)

    return plan_within_limits(task, draft, search, earlier)


def _stop_positions(tour: Tour) -> dict[int, list[float]]:
    positions = positions_of(tour.visits)[tour.stop_numbers]
    return dict(zip(tour.by_stop.tolist(), positions.tolist(), strict=True))
