"""`plan()`: the way in."""

import threading
from dataclasses import replace

from wsn_mission_planner.model import Field, InputError, Plan, Settings
from wsn_mission_planner.model.values import as_kind
from wsn_mission_planner.placement.coverage import Placement
from wsn_mission_planner.planning.control import Control, Progress
from wsn_mission_planner.planning.finishing import finished
from wsn_mission_planner.planning.fleet import build_fleet
from wsn_mission_planner.planning.fleet_size import smallest_fleet
from wsn_mission_planner.planning.in_flight.planner import plan_in_flight
from wsn_mission_planner.planning.stages import plan_task
from wsn_mission_planner.planning.task import Task, filled_in
from wsn_mission_planner.planning.terrain.setup import over_terrain


def plan(
    field: Field,
    settings: Settings | None = None,
    *,
    placement: Placement | None = None,
    warm_start: Plan | None = None,
    cancel: threading.Event | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Plan:
    """Return a verified plan that reads every sensor that can be read.

    Args:
        field: The sensors and zones, in local metres.
        settings: How to plan; the defaults if omitted.
        placement: Places the stops instead of `settings.method`, and they stay there. It takes
            the sensors' positions (n, 2), their reaches (n,) and a seed, and returns (k, 2).
        warm_start: An earlier plan to start from, where that is the better start.
        cancel: Once this is set, planning soon raises `Cancelled`.
        progress: Is called on the caller's thread with a stage and the share of it done.
        threads: The most cores to use; all by default. Without a time limit it changes no plan.

    Raises:
        InputError: The field or the settings cannot be planned, and the message says why.
    """
    settings = Settings() if settings is None else as_kind(settings, Settings, "settings")
    if warm_start is not None:
        as_kind(warm_start, Plan, "warm_start")
    if not as_kind(field, Field, "field").sensors:
        raise InputError("the field has no sensors")
    field = filled_in(field, settings)
    build_fleet(field, settings)  # refuses a bad fleet before the search is loaded
    control = Control.start(settings, len(field.sensors), cancel, progress, threads)

    def planner(settings: Settings, control: Control, earlier: Plan | None) -> Plan:
        drones = build_fleet(field, settings)
        task = Task(field, replace(settings, home=settings.home or field.centre), drones)
        method = plan_in_flight if settings.read_in_flight else plan_task
        return method(over_terrain(task), control, placement, earlier or warm_start)

    if settings.deadline is None:
        return finished(planner(settings, control, None), control)
    return finished(smallest_fleet(planner, settings, settings.deadline, control), control)
