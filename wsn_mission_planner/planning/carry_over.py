"""Carry an earlier plan's stops and routes over to a new task."""

import numpy as np

from wsn_mission_planner.model import Plan
from wsn_mission_planner.model.quality import stop_quality
from wsn_mission_planner.placement.assignment import assign
from wsn_mission_planner.placement.coverage import ROUNDING_M
from wsn_mission_planner.planning.draft import links
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.kernels.state.records import NONE
from wsn_mission_planner.search.problem import Floats, Indices, Tour, positions_of

_ROUNDING = 1e-9


def carried_over(task: Task, earlier: Plan) -> Tour:
    """Return the earlier stops and routes, each stop with those of its sensors still in reach."""
    number_of = {sensor.id: number for number, sensor in enumerate(task.field.sensors)}
    flyer_of = {drone.name: number for number, drone in enumerate(task.flyers)}
    stop_of = np.full(len(number_of) + 1, NONE)  # the last one takes the sensors that are gone
    rows: list[tuple[float, float, int, int]] = []
    sorties: dict[str, int] = {}
    for route in earlier.routes:
        first_row = len(rows)
        for stop in (earlier.stops_by_id[name] for name in route.stops):
            if sensors := [number_of[name] for name in stop.sensors if name in number_of]:
                stop_of[sensors] = len(rows)
                sortie = sorties.get(route.drone, 0)
                rows.append((stop.x, stop.y, flyer_of.get(route.drone, NONE), sortie))
        sorties[route.drone] = sorties.get(route.drone, 0) + (len(rows) > first_row)
    table, stop_of = np.array(rows, dtype=float).reshape(-1, 4), stop_of[:-1]
    placed = np.flatnonzero(stop_of != NONE)
    distances_m = np.hypot(*(task.positions[placed] - table[stop_of[placed], :2]).T)
    is_lost = distances_m > task.best_reaches_m[placed] + 2 * ROUNDING_M
    stop_of[placed[is_lost | ~task.is_audible[placed]]] = NONE
    tour = Tour.of(table[:, :2], stop_of)
    tour.visits["drone"], tour.visits["sortie"] = table[:, 2], table[:, 3]
    return tour.pick(np.flatnonzero(tour.sizes))


def with_newcomers(task: Task, tour: Tour, earlier: Plan) -> Tour:
    """Give each sensor without a stop to the nearest one in reach.

    Under `joint`, a stop that would then be too poor takes nobody in, and one that has become too
    poor lets its sensors go.
    """
    positions, stop_of = positions_of(tour.visits), np.full(len(task.positions), NONE)
    stop_of[tour.by_stop] = tour.stop_numbers
    new = np.flatnonzero((stop_of == NONE) & task.is_audible)
    stop_of[new] = assign(
        positions, task.positions[new], task.placement_reaches_m[new], nearest=True
    )
    if task.settings.method == "joint":
        is_spoilt = np.isin(stop_of, _spoilt_stops(task, positions, stop_of, earlier))
        stop_of[new[is_spoilt[new]]] = NONE
        doubted = np.where(is_spoilt, stop_of, NONE)
        stop_of[np.isin(stop_of, _spoilt_stops(task, positions, doubted, earlier))] = NONE
    grown = Tour.of(positions, stop_of)
    grown.visits["drone"], grown.visits["sortie"] = tour.visits["drone"], tour.visits["sortie"]
    return grown


def _spoilt_stops(task: Task, positions: Floats, stop_of: Indices, earlier: Plan) -> list[int]:
    """Return the stops that are below both `min_quality` and what they were."""
    were = {(stop.x, stop.y): stop.quality for stop in earlier.stops}
    least = [min(task.settings.min_quality, were[x, y]) - _ROUNDING for x, y in positions.tolist()]
    return [
        number
        for number, (ratios, _) in enumerate(links(task, Tour.of(positions, stop_of)))
        if ratios and stop_quality(ratios, task.settings) < least[number]
    ]
