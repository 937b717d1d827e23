"""A plan's routes, each with its timeline."""

import itertools
import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from wsn_mission_planner.flight_model.flight import Flight, fly, with_waits
from wsn_mission_planner.model import (
    Drone,
    Plan,
    PlanError,
    Point,
    ReadingWindow,
    Route,
    Sensor,
    Settings,
    Stop,
    Waypoint,
)
from wsn_mission_planner.model.settings import PAPER_STOP_TIME_S

_SAME_PLACE_M = 1e-6


def level_waypoints(drone: Drone, path: Sequence[Point], stops: Sequence[Stop]) -> list[Waypoint]:
    """Return a path through some stops as waypoints at the drone's level, not yet timed."""
    ahead, z, speed_m_s = deque(stops), drone.altitude_m, drone.speed_m_s
    waypoints = [Waypoint(*path[0], z, speed_m_s)]
    for point in path[1:]:
        if ahead and math.dist((ahead[0].x, ahead[0].y), point) <= _SAME_PLACE_M:
            stop = ahead.popleft()
            waypoints.append(Waypoint(*point, z, speed_m_s, hold_s(drone, stop.hover_s), stop.id))
        else:
            waypoints.append(Waypoint(*point, z, speed_m_s))
    return waypoints


def whole_seconds(hold_s: float) -> int:
    """Return a hold rounded up, as a mission has it: ArduPilot Copter would cut 2.9 s to 2 s."""
    return math.ceil(round(hold_s, 9))


def hold_s(drone: Drone, hover_s: float) -> float:
    """Return how long a drone holds for a hover."""
    return float(whole_seconds(hover_s)) if drone.autopilot and drone.motion else hover_s


def least_stop_s(drone: Drone, settings: Settings) -> float:
    """Return the least time that each stop loses besides its hover.

    In the paper's model that is `stop_time`. Otherwise the loss follows from the drone's motion,
    and `stop_time` counts only where it is raised above the paper's value.
    """
    is_raised = settings.stop_time > PAPER_STOP_TIME_S
    return settings.stop_time if drone.motion is None or is_raised else 0.0


def hovering_flight(
    drone: Drone, waypoints: Sequence[Waypoint], settings: Settings, *, airborne: bool
) -> Flight:
    """Return the flight of a sortie that hovers. It is never shorter than the paper's model."""
    stops = [waypoint for waypoint in waypoints if waypoint.stop is not None]
    flight = fly(drone, waypoints, takes_off=not airborne)
    if drone.motion is None:
        return with_waits(drone, flight, settings.stop_time)
    paper_s = path_length_m(waypoints) / drone.speed_m_s
    paper_s += sum(stop.hold_s + settings.stop_time for stop in stops)
    flown_s = flight.duration_s
    if least_stop_s(drone, settings):
        flown_s = flight.waypoints[-1].arrive_s - flight.waypoints[0].leave_s
    return with_waits(drone, flight, max(0.0, paper_s - flown_s) / len(stops)) if stops else flight


def path_length_m(waypoints: Sequence[Waypoint]) -> float:
    """Return the length over the ground."""
    return math.fsum(math.dist(a[:2], b[:2]) for a, b in itertools.pairwise(waypoints))


def hovering_route(
    drone: Drone,
    waypoints: Sequence[Waypoint],
    stops: Sequence[Stop],
    sensors: Mapping[str, Sensor],
    settings: Settings,
    *,
    start_s: float,
    airborne: bool,
) -> Route:
    """Return the sortie that reads each stop's sensors while it hovers there."""
    flight = hovering_flight(drone, waypoints, settings, airborne=airborne)
    return Route(
        drone=drone.name,
        stops=tuple(stop.id for stop in stops),
        path=tuple(waypoint.position for waypoint in waypoints),
        distance_m=path_length_m(waypoints),
        duration_s=flight.duration_s,
        start_s=start_s,
        energy_wh=flight.energy_wh,
        airborne=airborne,
        waypoints=flight.waypoints,
        track=flight.track,
        readings=tuple(
            _hover_windows(drone, flight.waypoints, stops, sensors, settings.connect_time)
        ),
    )


def with_timelines(plan: Plan) -> Plan:
    """Return a verified plan with a timeline for each route, and its figures as they are.

    Only a plan from a file of format 1, or one built by hand, has routes without one.
    """
    for route in plan.routes:
        if route.track and tuple(route.path) != tuple(each.position for each in route.waypoints):
            raise PlanError(f"a path of {route.drone} is not that of its timeline: plan again")
    if all(route.track for route in plan.routes):
        return plan
    drones = {drone.name: drone for drone in plan.drones}

    def timed(route: Route) -> Route:
        drone, stops = drones[route.drone], [plan.stops_by_id[name] for name in route.stops]
        waypoints = level_waypoints(drone, route.path, stops)
        flight = hovering_flight(drone, waypoints, plan.settings, airborne=route.airborne)
        readings = tuple(
            _hover_windows(
                drone, flight.waypoints, stops, plan.sensors_by_id, plan.settings.connect_time
            )
        )
        return replace(route, waypoints=flight.waypoints, track=flight.track, readings=readings)

    return replace(plan, routes=tuple(r if r.track else timed(r) for r in plan.routes))


def _hover_windows(
    drone: Drone,
    waypoints: Sequence[Waypoint],
    stops: Sequence[Stop],
    sensors: Mapping[str, Sensor],
    connect_s: float,
) -> Iterator[ReadingWindow]:
    """Share each stop's hover, extra included, among its sensors by their reading times."""
    settling_s = drone.motion.settle_s / 2 if drone.motion else 0.0
    arrivals_s = (waypoint.arrive_s for waypoint in waypoints if waypoint.stop is not None)
    for stop, arrive_s in zip(stops, arrivals_s, strict=True):
        times_s = [(sensors[name].read_time_s or 0.0) + connect_s for name in stop.sensors]
        stretch, start_s = stop.hover_s / (sum(times_s) or 1.0), arrive_s + settling_s
        for name, read_s in zip(stop.sensors, times_s, strict=True):
            yield ReadingWindow(name, start_s, start_s := start_s + stretch * read_s)
