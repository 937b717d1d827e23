"""Hold a plan to its geometry. Nothing here is shared with the search or with the airspace."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain

import numpy as np

from wsn_mission_planner.model import Plan, PlanError
from wsn_mission_planner.verification.fleet import verify_fleet
from wsn_mission_planner.verification.links import links_of, verify_links
from wsn_mission_planner.verification.sorties import verify_sorties
from wsn_mission_planner.verification.space import verify_space
from wsn_mission_planner.verification.terrain import verify_terrain


def verify(plan: Plan) -> None:
    """Recompute coverage, quality, lengths, times and limits; raise `PlanError` at any fault."""
    _verify_accounts(plan)
    with np.errstate(all="ignore"):  # every comparison is written so that NaN fails it
        verify_sorties(plan)
        verify_terrain(plan)
        verify_fleet(plan)
        links = links_of(plan)
        verify_links(plan, links)
        verify_space(plan, links)


def _verify_accounts(plan: Plan) -> None:
    if plan.settings.home is None:
        raise PlanError("the plan has no home")
    for sensor in plan.field.sensors:
        if None in (sensor.range_m, sensor.read_time_s, sensor.position_error_m):
            raise PlanError(f"sensor {sensor.id!r} lacks its range, reading time or position error")
    for stop in plan.stops:
        if not stop.sensors:
            raise PlanError(f"stop {stop.id!r} reads no sensor")
    for entry in plan.unserved:
        if not entry.reason.strip():
            raise PlanError(f"sensor {entry.id!r} is unserved without a reason")

    read = chain.from_iterable(stop.sensors for stop in plan.stops)
    listed = chain(read, (entry.id for entry in plan.unserved))
    _once_each("sensor", "read or listed as unserved", listed, plan.sensors_by_id)
    _once_each("stop", "defined", (stop.id for stop in plan.stops), plan.stops_by_id)
    visited = chain.from_iterable(route.stops for route in plan.routes)
    _once_each("stop", "visited", visited, plan.stops_by_id)

    names = [drone.name for drone in plan.drones]
    _once_each("drone", "defined", names, names)
    for name in chain((r.drone for r in plan.routes), (state.name for state in plan.states)):
        if name not in names:
            raise PlanError(f"drone {name!r} is not in the fleet")
    stated = [state.name for state in plan.states]
    _once_each("drone", "given a state", stated, stated)


def _once_each(what: str, how: str, found: Iterable[str], expected: Iterable[str]) -> None:
    counts = Counter(found)
    for name in expected:
        if (count := counts.pop(name, 0)) != 1:
            raise PlanError(f"{what} {name!r} is {how} {count} times, not once")
    for name in counts:
        raise PlanError(f"{what} {name!r} is {how}, but does not exist")
