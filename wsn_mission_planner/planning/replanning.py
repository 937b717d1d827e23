"""`replan()`: from where the drones are now, for the sensors still unread."""

import threading
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from wsn_mission_planner.model import Drone, DroneState, Field, Plan, Sensor, Settings
from wsn_mission_planner.model.values import all_of_kind, as_kind, refuse_repeats
from wsn_mission_planner.planning import replan_policy as policy
from wsn_mission_planner.planning.carry_over import carried_over, with_newcomers
from wsn_mission_planner.planning.control import Control, Progress
from wsn_mission_planner.planning.draft import draft_of
from wsn_mission_planner.planning.finishing import finished
from wsn_mission_planner.planning.fleet import build_fleet
from wsn_mission_planner.planning.fleet_size import with_drones
from wsn_mission_planner.planning.formulation import blank_problem
from wsn_mission_planner.planning.in_flight.planner import amend_in_flight, plan_in_flight
from wsn_mission_planner.planning.stages import plan_task, planned, quickly_improved
from wsn_mission_planner.planning.stop_placement import place_stops
from wsn_mission_planner.planning.task import Task, filled_in
from wsn_mission_planner.planning.terrain.setup import over_terrain
from wsn_mission_planner.search.problem import Tour

_QUICK_SHARE = 0.1  # of the effort, for routes that could not be amended


def replan(
    previous: Plan,
    field: Field | None = None,
    settings: Settings | None = None,
    *,
    collected: Iterable[str] = (),
    states: Iterable[DroneState] = (),
    cancel: threading.Event | None = None,
    progress: Progress | None = None,
) -> Plan:
    """Return a verified plan that keeps the stops and routes of `previous` that still serve.

    Args:
        previous: The plan being flown.
        field: The whole field as it is now; unchanged if omitted.
        settings: The settings as they are now; unchanged if omitted. `reoptimise` keeps nothing.
        collected: The ids of the sensors already read. The new plan leaves them out.
        states: Where and when each drone is free. One without a state waits on its pad.
        cancel: As for `plan`.
        progress: As for `plan`.
    """
    task = _task_after(
        as_kind(previous, Plan, "previous"),
        None if field is None else as_kind(field, Field, "field"),
        previous.settings if settings is None else as_kind(settings, Settings, "settings"),
        set(all_of_kind(collected, str, "collected")),
        all_of_kind(states, DroneState, "states"),
    )
    control = Control.start(task.settings, len(task.field.sensors), cancel, progress)
    kept = carried_over(task, previous)
    hopeless = {entry.id for entry in previous.unserved} if previous.stops else set()
    to_serve = sum(sensor.id not in hopeless for sensor in task.field.sensors)
    if not policy.keeps_stops(previous, task.settings, kept=len(kept.by_stop), to_serve=to_serve):
        method = plan_in_flight if task.settings.read_in_flight else plan_task
        return finished(method(task, control), control)
    if task.settings.read_in_flight:
        amended = amend_in_flight(task, previous, control)
        return finished(amended or plan_in_flight(task, _quick(control)), control)
    return finished(
        _amended(task, with_newcomers(task, kept, previous), previous, control), control
    )


def _amended(task: Task, tour: Tour, previous: Plan, control: Control) -> Plan:
    control.begin("placing")
    is_pinned = np.zeros(len(task.positions), dtype=bool)
    is_pinned[tour.by_stop] = True
    if task.settings.method != "joint":
        uncovered = np.flatnonzero(task.is_audible & ~is_pinned)
        new, _ = place_stops(task, uncovered, None, control.seconds_left, control.cancel.is_set)
        tour, is_pinned = Tour.joined([tour, new]), task.is_audible
    blank = blank_problem(task)
    amended = start = draft_of(task, blank, tour, is_pinned)
    if {route.drone for route in previous.routes} != {drone.name for drone in task.flyers}:
        start = amended.or_better(draft_of(task, blank, tour, is_pinned, reroute=True))
    searched = quickly_improved(task, start, control)  # a replan is wanted at once
    pays = searched.rank < (len(amended.unserved), (1 - policy.CLEAR_GAIN) * amended.tour.value)
    return planned(task, searched if pays else amended, control, previous)


def _quick(control: Control) -> Control:
    return replace(control, deadline=None, effort=_QUICK_SHARE * min(1.0, control.effort))


def _task_after(
    previous: Plan,
    field: Field | None,
    settings: Settings,
    collected: set[str],
    states: tuple[DroneState, ...],
) -> Task:
    refuse_repeats((state.name for state in states), "the drone state")
    settings = replace(settings, home=settings.home or previous.settings.home)
    if settings.deadline is not None:  # it sized the fleet when the mission began
        settings = with_drones(settings, _size_with_spares(previous, settings, states))
    field = field or _as_given(previous, settings)
    unread = tuple(sensor for sensor in field.sensors if sensor.id not in collected)
    field = filled_in(replace(field, sensors=unread), settings)

    # One that is not ready yet may still be on its way down to its pad.
    airborne = {state.name for state in states if state.position or state.ready_in_s}
    is_moved = policy.moves_pads(previous, settings)
    kept = [drone for drone in previous.drones if drone.name in airborne or not is_moved]
    drones = build_fleet(field, settings, kept, states)
    policy.refuse_new_levels(previous, settings, states)
    listed = {drone.name for drone in drones}
    leaving: tuple[Drone, ...] = tuple(d for d in kept if d.name in airborne - listed)
    states = tuple(
        state if state.name in listed else replace(state, available=False)
        for state in states
        if state.name in listed | {drone.name for drone in leaving}
    )
    return over_terrain(Task(field, settings, drones + leaving, states), previous)


def _size_with_spares(previous: Plan, settings: Settings, states: tuple[DroneState, ...]) -> int:
    """Return the size that a deadline chose, plus a listed spare for each drone that is out."""
    out = {state.name for state in states if not state.available}
    were_out = {state.name for state in previous.states if not state.available}
    wanted = max(1, sum(drone.name not in were_out for drone in previous.drones))
    sizes = [size for size, spec in enumerate(settings.fleet, 1) if spec.name not in out]
    return sizes[:wanted][-1] if sizes else previous.settings.drones


def _as_given(previous: Plan, settings: Settings) -> Field:
    """Return the previous field less the values that came from settings which have changed."""
    names = ("radius", "sensor_time", "position_error")
    if not policy.changed(previous, settings, names):
        return previous.field
    usual = [getattr(previous.settings, name) for name in names]

    def as_given(sensor: Sensor) -> Sensor:
        own = (sensor.range_m, sensor.read_time_s, sensor.position_error_m)
        values = (None if a == b else a for a, b in zip(own, usual, strict=True))
        return Sensor(sensor.id, sensor.x, sensor.y, *values)

    return replace(previous.field, sensors=tuple(map(as_given, previous.field.sensors)))
