"""Place the stops by the chosen method, and give each its sensors."""

from collections.abc import Callable

import numpy as np

from wsn_mission_planner.model import Cover, InputError
from wsn_mission_planner.placement import placement_named
from wsn_mission_planner.placement.assignment import UNCOVERED, assign
from wsn_mission_planner.placement.coverage import Floats, Indices, Placement
from wsn_mission_planner.placement.ilp import fewest_stops
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.problem import Tour

# `joint` moves every stop afterwards, so a proof of the minimum is worth less to it.
_TIME_SHARE = {"ilp": 0.5, "joint": 0.12}
_LEAST_EFFORT = {"ilp": 1.0, "joint": 0.0}
_EFFORT_SHARE = {"ilp": 1.0, "joint": 0.1}


def place_stops(
    task: Task,
    sensors: Indices,
    placement: Placement | None,
    seconds_left: float | None,
    is_cancelled: Callable[[], bool],
) -> tuple[Tour, Cover | None]:
    """Return stops for some of the sensors, and what the set cover found if it was used."""
    settings, method = task.settings, task.settings.method
    positions, reaches_m = task.positions[sensors], task.placement_reaches_m[sensors]
    stops, cover = np.empty((0, 2)), None
    if len(sensors) and (placement or method not in _TIME_SHARE):
        place = placement or placement_named(method)
        stops = _checked(place(positions.copy(), reaches_m.copy(), settings.seed))
    elif len(sensors):
        stops, cover = fewest_stops(
            positions,
            reaches_m,
            time_limit_s=None if seconds_left is None else _TIME_SHARE[method] * seconds_left,
            effort=max(_LEAST_EFFORT[method], _EFFORT_SHARE[method] * settings.effort),
            is_cancelled=is_cancelled,
        )
    is_nearest = settings.nearest_assignment or (method == "direct" and not placement)
    assigned = assign(stops, positions, reaches_m, nearest=is_nearest)
    if len(missed := sensors[assigned == UNCOVERED]):
        raise InputError(
            f"the placement leaves {len(missed)} of the sensors out of range of every stop; "
            f"the first is {task.field.sensors[missed[0]].id!r}"
        )
    stop_of_sensor = np.full(len(task.positions), UNCOVERED)
    stop_of_sensor[sensors] = assigned
    return Tour.of(stops, stop_of_sensor), cover


def _checked(result: object) -> Floats:
    try:
        stops = np.asarray(result, dtype=float)
    except (TypeError, ValueError):
        stops = np.empty(0)
    if stops.ndim != 2 or stops.shape[1] != 2 or not np.isfinite(stops).all():
        raise InputError("a placement must return the stops as rows of two finite numbers, x and y")
    return stops
