"""Plan a task for reading in flight.

1. The plan that hovers is made quickly. It is the start, and the result if nothing beats it.
2. The route search finds routes that pass every sensor, by an estimate (`first_routes`).
3. The refinement shapes those paths for their true time, and rebalances them (`candidates`).
4. The flight model flies them, with the speeds and holds that the readings need (`pacing`).
"""

import time
from dataclasses import replace

from wsn_mission_planner.model import Plan
from wsn_mission_planner.placement.coverage import Placement
from wsn_mission_planner.planning.carry_over import carried_over
from wsn_mission_planner.planning.control import Control
from wsn_mission_planner.planning.in_flight.candidates import best_first, flown, refined, shaped
from wsn_mission_planner.planning.in_flight.first_routes import FirstRoutes
from wsn_mission_planner.planning.in_flight.warm_up import warm_up
from wsn_mission_planner.planning.stages import plan_task, quickly_improved
from wsn_mission_planner.planning.task import Task

# The fixed effort is so many times that of a plan that hovers.
_EFFORT = 2.0
# Each stage's share of the whole.
_HOVERING, _ROUTING, _SHAPING, _REFINING = 0.05, 0.4, 0.35, 0.2
# How far the first refinement cools, and where the second begins.
_FIRST_COOLNESS, _SECOND_COOLNESS = 0.7, 0.35
# Within this share of the quick hovering plan, a proper hovering plan might be the better one.
_CLOSE = 0.93
# Kept back from the time limit for pacing and checking.
_PACING_S, _PACING_S_PER_SENSOR, _MOST_PACING_SHARE = 0.04, 3.5e-4, 0.4
# A replan is wanted at once, and gives up routes that still serve only for a clear gain.
_REROUTING_SHARE, _CLEAR_GAIN = 0.2, 0.02
_REPLAN_EFFORT, _REPLAN_COOLNESS = 0.045, 0.3


def plan_in_flight(
    task: Task, control: Control, placement: Placement | None = None, warm_start: Plan | None = None
) -> Plan:
    """Return a plan that has yet to be verified."""
    control = _with_time_to_pace(task, control)
    whole = replace(control, effort=control.effort * _EFFORT)
    hovering = plan_task(task, whole.portion(_HOVERING), placement, warm_start)
    if not task.flyers or not task.is_audible.any():
        return hovering
    starts = [carried_over(task, plan) for plan in (hovering, warm_start) if plan]
    routes = FirstRoutes(task)
    drafts = routes.search(starts, _stage(whole, _ROUTING, _HOVERING))
    shaping = _stage(whole, _SHAPING, _HOVERING + _ROUTING)
    candidates = shaped(task, drafts, shaping, 0.0, _FIRST_COOLNESS)

    def hovering_in_full() -> Plan:
        rest = control if control.deadline is None else control.portion(0.5)
        return min(plan_task(task, rest, placement, warm_start), hovering, key=_rank)

    is_close = not candidates or best_first(candidates)[0].rank > _rank(hovering, _CLOSE)
    is_close |= "distance" in task.settings.objective  # a hover adds no distance
    if is_close:
        hovering = hovering_in_full()
        same = routes.draft(carried_over(task, hovering), pinned=True)
        candidates += shaped(task, [same], whole.portion(_SHAPING), 0.0, _FIRST_COOLNESS)
    last = _stage(whole, _REFINING, 1 - _REFINING)
    finalists = refined(task, best_first(candidates)[:2], last, _SECOND_COOLNESS, 1.0)
    plans = (flown(task, candidate, whole) for candidate in best_first(finalists))
    plan = next(filter(None, plans), None)
    if plan is None or _rank(hovering) < _rank(plan):
        return hovering if is_close else hovering_in_full()
    return replace(plan, cover=hovering.cover, two_phase_value=hovering.two_phase_value)


def amend_in_flight(task: Task, previous: Plan, control: Control) -> Plan | None:
    """Return a plan like the previous one, or None if that leaves out a sensor that it served."""
    warm_up()
    if not task.flyers or not task.is_audible.any():
        return None
    routes, tour = FirstRoutes(task), carried_over(task, previous)
    kept = start = routes.draft(tour, pinned=True)
    if {route.drone for route in previous.routes} != {drone.name for drone in task.flyers}:
        start = kept.or_better(routes.draft(tour, pinned=True, reroute=True))
    effort = control.effort if control.deadline is None else min(1.0, control.effort)
    quick = replace(control, deadline=None, effort=effort)
    rerouted = quickly_improved(task, start, quick.portion(_REROUTING_SHARE))
    pays = rerouted.rank < (len(kept.unserved), (1 - _CLEAR_GAIN) * kept.tour.value)
    shaping = quick.portion(_REPLAN_EFFORT * max(1.0, len(task.positions) / 100) ** 0.25)
    candidates = shaped(task, [rerouted if pays else kept], shaping, _REPLAN_COOLNESS, 1.0)
    plan = flown(task, candidates[0], shaping) if candidates else None
    served = {name for stop in previous.stops for name in stop.sensors}
    return None if plan is None or any(each.id in served for each in plan.unserved) else plan


def _with_time_to_pace(task: Task, control: Control) -> Control:
    """Load the refinement, which the time limit does not cover, and keep time back for the end."""
    left_s = control.seconds_left
    warm_up()
    if left_s is None:
        return control
    pacing_s = _PACING_S + _PACING_S_PER_SENSOR * len(task.positions)
    return replace(
        control,
        deadline=time.monotonic() + max(left_s - pacing_s, (1 - _MOST_PACING_SHARE) * left_s),
    )


def _stage(whole: Control, share: float, spent: float) -> Control:
    """Return the control of a stage that takes a share of the whole, after another is spent."""
    return whole.portion(share if whole.deadline is None else share / (1 - spent))


def _rank(plan: Plan, share: float = 1.0) -> tuple[int, float]:
    return len(plan.unserved), share * plan.objective_value
