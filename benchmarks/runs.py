"""Plan, time and audit. A plan with a fault ends the benchmark: its figures would be worthless."""

import functools
import json
import time
from typing import NamedTuple

from test.rigs.fields import uniform
from test.rigs.in_flight_audit import audit_of
from wsn_mission_planner import planning
from wsn_mission_planner.formats.plan_file import plan_to_json
from wsn_mission_planner.model import Field, Plan, Settings


class Run(NamedTuple):
    """An audited plan, and the wall time of the whole of `plan()`."""

    plan: Plan
    wall_s: float


@functools.cache
def warm_up() -> None:
    """Load the compiled search, which is no part of any plan's time."""
    planning.plan(uniform(20), Settings(effort=0.01, read_in_flight=True))


def audited(field: Field, settings: Settings, *, all_served: bool = True) -> Run:
    """Return a plan that has passed the audit."""
    warm_up()
    started = time.perf_counter()
    plan = planning.plan(field, settings)
    wall_s = time.perf_counter() - started
    faults = audit_of(field, settings, json.loads(plan_to_json(plan))).faults()
    if faults or (all_served and plan.unserved):
        raise AssertionError(f"{faults or plan.unserved} with {settings}")
    return Run(plan, wall_s)
