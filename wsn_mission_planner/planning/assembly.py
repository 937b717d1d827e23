"""Turn a draft into a plan: named stops, paths with their bends, and timelines."""

import itertools
from collections.abc import Iterator, Sequence

from wsn_mission_planner.flight_model.routes import hovering_route, level_waypoints
from wsn_mission_planner.model import Drone, InputError, Plan, Point, Route, Stop
from wsn_mission_planner.model.quality import extra_hover_s, stop_quality
from wsn_mission_planner.planning.airspace.corners import with_single_corners
from wsn_mission_planner.planning.draft import Draft, links
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.planning.unserved import explain
from wsn_mission_planner.search.problem import Tour


def assemble(task: Task, draft: Draft, earlier: Plan | None = None) -> Plan:
    """Return the plan. Stops that have not moved since an `earlier` plan keep their ids."""
    tour = draft.in_sensors()
    stops = _stops(task, tour, earlier)
    return Plan(
        field=task.field,
        settings=task.settings,
        drones=task.drones,
        states=task.states,
        stops=stops,
        routes=tuple(_routes(task, tour, stops)),
        unserved=explain(task, draft.unserved),
        surface=task.surface,
    )


def _stops(task: Task, tour: Tour, earlier: Plan | None) -> tuple[Stop, ...]:
    sensors, settings = task.field.sensors, task.settings
    sensor_ids = [sensors[sensor].id for sensor in tour.by_stop.tolist()]
    earlier_stops = earlier.stops if earlier else ()
    ids_at: dict[tuple[float, float], list[str]] = {}
    for stop in earlier_stops:
        ids_at.setdefault((stop.x, stop.y), []).append(stop.id)
    numbers = (int(stop.id[2:]) for stop in earlier_stops if stop.id[2:].isdecimal())
    new_ids = (f"AP{number}" for number in itertools.count(max(numbers, default=0) + 1))
    stops = []
    rows = tour.visits[["x", "y", "first", "end"]].tolist()
    for (x, y, first, end), (ratios, read_s) in zip(rows, links(task, tour), strict=True):
        name = ids_at[x, y].pop(0) if ids_at.get((x, y)) else next(new_ids)
        quality, extra_s = stop_quality(ratios, settings), extra_hover_s(ratios, read_s, settings)
        stops.append(
            Stop(name, x, y, tuple(sensor_ids[first:end]), quality, extra_s, read_s + extra_s)
        )
    return tuple(stops)


def _routes(task: Task, tour: Tour, stops: Sequence[Stop]) -> Iterator[Route]:
    sorties: list[dict[int, list[Stop]]] = [
        {} if task.state_of(drone).position is None else {0: []} for drone in task.flyers
    ]
    for (number, sortie), stop in zip(
        tour.visits[["drone", "sortie"]].tolist(), stops, strict=True
    ):
        sorties[number].setdefault(sortie, []).append(stop)
    for drone, own in zip(task.flyers, sorties, strict=True):
        start_s = task.state_of(drone).ready_in_s
        for sortie, visited in own.items():
            route = _route(task, drone, visited, start_s, airborne=sortie == 0)
            start_s = route.end_s + drone.swap_time_s
            yield route


def _route(task: Task, drone: Drone, stops: list[Stop], start_s: float, *, airborne: bool) -> Route:
    *way_out, start = task.way_in(drone) if airborne else (drone.pad,)
    path = path_for(task, drone, [start, *((stop.x, stop.y) for stop in stops), drone.pad])
    waypoints = task.with_heights(drone, level_waypoints(drone, (*way_out, *path), stops))
    sensors, settings = task.sensors_by_id, task.settings
    return hovering_route(
        drone, waypoints, stops, sensors, settings, start_s=start_s, airborne=airborne
    )


def path_for(task: Task, drone: Drone, points: Sequence[Point]) -> tuple[Point, ...]:
    """Return a drone's path through some points, with the bends round whatever is in its way."""
    airspace = task.airspace(drone)

    def tidy(way: Sequence[Point]) -> Sequence[Point]:
        return with_single_corners(way, drone, airspace.is_clear) if drone.motion else way

    if (path := airspace.path_through(points, tidy)) is None:
        raise InputError(f"the zones and the other drones' pads shut {drone.name} in: move a pad")
    return path
