"""One method on one scenario."""

import dataclasses
import functools
import gc
import math
import time
from typing import NamedTuple

from wsn_mission_planner import planning
from wsn_mission_planner.model import Field, InputError, Plan, Sensor, Settings
from wsn_mission_planner.placement.coverage import Floats, Placement
from wsn_mission_planner.study.methods import ILP, ILP_FIRST, IN_FLIGHT, JOINT, Method, placement_of
from wsn_mission_planner.study.rows import Row, RowKey
from wsn_mission_planner.study.scenarios import Case

_WARM_UP_POINTS = ((0, 0), (90, 0), (180, 0), (270, 0), (360, 0), (0, 400), (300, 500), (600, 0))


class Trial(NamedTuple):
    """What a worker needs. `settings` holds the objective, and what all methods share."""

    case: Case
    field: Field
    method: Method
    settings: Settings

    @property
    def key(self) -> RowKey:
        """The key of the row that it gives."""
        return self.case, self.settings.objective, self.method.name


class _Timed:
    """A placement that adds up its own CPU time."""

    def __init__(self, place: Placement) -> None:
        self._place = place
        self.spent_s = 0.0

    def __call__(self, positions: Floats, reaches_m: Floats, seed: int) -> Floats:
        gc.disable()  # as timeit does: one full collection takes as long as twenty placements
        started_s = time.process_time()
        try:
            return self._place(positions, reaches_m, seed)
        finally:
            self.spent_s += time.process_time() - started_s
            gc.enable()


def run_trial(trial: Trial) -> Row:
    """Plan on one thread, and count the result by the one rule for all methods."""
    place = placement_of(trial.method)
    timed = _Timed(place) if place else None
    started_s = time.process_time()
    plan = _plan(trial, timed)
    planning_s = time.process_time() - started_s
    if plan.unserved:
        sensor = plan.unserved[0]
        raise InputError(f"{_where(trial)}: sensor {sensor.id} is unserved: {sensor.reason}")
    return Row(
        *trial.case,
        objective=trial.settings.objective,
        method=trial.method.name,
        stops=sum(waypoint.halts for route in plan.routes for waypoint in route.waypoints),
        distance_m=plan.distance_m,
        makespan_s=plan.makespan_s,
        airtime_s=plan.airtime_s,
        flying_s=plan.distance_m / trial.settings.speed,
        reading_s=sum(stop.hover_s - stop.extra_hover_s for stop in plan.stops),
        extra_hover_s=plan.extra_hover_s,
        quality=plan.quality.index,
        placement_s=round(timed.spent_s, 6) if timed else math.nan,
        planning_s=round(planning_s, 6),
    )


@functools.cache
def warm_up(method: Method) -> None:
    """Plan a small field once, so that no row is charged for imports or compiling."""
    field = Field(tuple(Sensor(f"S{n}", x, y) for n, (x, y) in enumerate(_WARM_UP_POINTS, 1)))
    run_trial(
        Trial(Case(len(field.sensors), 2, 0), field, method, Settings(altitude=0, effort=0.01))
    )


def _plan(trial: Trial, placement: Placement | None) -> Plan:
    is_in_flight = trial.method.name == IN_FLIGHT
    method = JOINT if is_in_flight else trial.method.name
    settings = dataclasses.replace(
        trial.settings,
        drones=trial.case.drones,
        method=ILP if placement else method,  # a placement stands in for the ILP
        read_in_flight=is_in_flight,
        nearest_assignment=trial.method.name != ILP_FIRST,
    )
    try:
        return planning.plan(trial.field, settings, placement=placement, threads=1)
    except InputError as error:
        raise InputError(f"{_where(trial)}: {error}") from error
    except Exception as error:
        if trial.method.file is None:
            raise
        raise InputError(f"{_where(trial)}: {type(error).__name__}: {error}") from error


def _where(trial: Trial) -> str:
    scenario = trial.case.name if trial.case.repeat else "a test field"
    return f"{trial.method.file or trial.method.name} on {scenario}"
