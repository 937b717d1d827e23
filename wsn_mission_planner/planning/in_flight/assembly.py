"""Turn paced courses into a plan."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from wsn_mission_planner.flight_model.routes import path_length_m
from wsn_mission_planner.model import Plan, ReadingWindow, Route, Stop
from wsn_mission_planner.planning.in_flight.pacing import Paced
from wsn_mission_planner.planning.in_flight.refinement import Course
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.planning.unserved import explain


def assemble(
    task: Task, sorties: Sequence[tuple[Course, Paced]], unserved: Mapping[int, int]
) -> Plan:
    """Return the plan. Each reading is a stop of its own, at which the drone need not halt."""
    names = (f"AP{number}" for number in itertools.count(1))
    ready_s = {drone.name: task.state_of(drone).ready_in_s for drone in task.flyers}
    stops: list[Stop] = []
    routes = []
    for course, paced in sorties:
        drone, flight = task.flyers[course.drone], paced.flight
        own = list(_stops(task, course, paced, names))
        windows = paced.readings[["start_s", "end_s"]].tolist()
        route = Route(
            drone=drone.name,
            stops=tuple(stop.id for stop in own),
            path=tuple(waypoint.position for waypoint in flight.waypoints),
            distance_m=path_length_m(flight.waypoints),
            duration_s=flight.duration_s,
            start_s=ready_s[drone.name],
            energy_wh=flight.energy_wh,
            airborne=course.is_aloft,
            waypoints=flight.waypoints,
            track=flight.track,
            readings=tuple(
                ReadingWindow(stop.sensors[0], *window)
                for stop, window in zip(own, windows, strict=True)
            ),
        )
        ready_s[drone.name] = route.end_s + drone.swap_time_s
        stops += own
        routes.append(route)
    return Plan(
        field=task.field,
        settings=task.settings,
        drones=task.drones,
        states=task.states,
        surface=task.surface,
        stops=tuple(stops),
        routes=tuple(routes),
        unserved=explain(task, unserved),
    )


def _stops(task: Task, course: Course, paced: Paced, names: Iterator[str]) -> Iterator[Stop]:
    track, readings, sensors = (
        np.array(paced.flight.track),
        paced.readings,
        course.readings["sensor"],
    )
    windows_s = readings["end_s"] - readings["start_s"]
    columns = (
        sensors,
        *(np.interp(readings["near_s"], track[:, 0], axis) for axis in track.T[1:3]),
        np.maximum(0, 1 - sum(task.settings.stop_weights[:2]) * readings["ratio"]),
        np.maximum(0, windows_s - task.read_times_s[sensors]),
        windows_s,
    )
    for sensor, x, y, *figures in zip(*(column.tolist() for column in columns), strict=True):
        yield Stop(next(names), x, y, (task.field.sensors[sensor].id,), *figures)
