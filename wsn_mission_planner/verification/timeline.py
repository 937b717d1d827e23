"""Verify that a sortie's waypoints and readings say what its path and its stops say."""

import math

from wsn_mission_planner.model import Drone, Plan, PlanError, Route
from wsn_mission_planner.verification.figures import TOLERANCE
from wsn_mission_planner.verification.track import verify_track
from wsn_mission_planner.verification.windows import verify_windows


def verify_timeline(plan: Plan, route: Route, drone: Drone, where: str) -> None:
    """Raise `PlanError` for waypoints, a track or readings that do not fit the sortie."""
    if not route.track or len(route.waypoints) != len(route.path):
        raise PlanError(f"{where} lacks its track, or a waypoint for each point of its path")
    for waypoint, point in zip(route.waypoints, route.path, strict=True):
        z_m = waypoint.z if plan.surface else drone.altitude_m  # `terrain` checks the others
        if not math.dist(waypoint[:3], (*point, z_m)) <= TOLERANCE:
            raise PlanError(f"a waypoint of {where} is off its path or its flight level")
    named = tuple(waypoint.stop for waypoint in route.waypoints if waypoint.stop is not None)
    is_passing = route.reads_in_flight and plan.settings.read_in_flight and drone.motion
    if not is_passing and named != route.stops:
        raise PlanError(f"the waypoints of {where} do not name its stops in order")
    verify_track(route, drone, where)
    (verify_windows if is_passing else _verify_hovers)(plan, route, where)


def _verify_hovers(plan: Plan, route: Route, where: str) -> None:
    """Each stop's sensors are read in turn, each for its share of the hover, while it lasts."""
    windows, connect_s = iter(route.readings), plan.settings.connect_time
    for waypoint in (each for each in route.waypoints if each.stop is not None):
        stop = plan.stops_by_id[waypoint.stop or ""]
        if not math.dist(waypoint.position, (stop.x, stop.y)) <= TOLERANCE:
            raise PlanError(f"the waypoint of stop {stop.id!r} is not at the stop")
        if not waypoint.hold_s >= stop.hover_s - TOLERANCE:
            raise PlanError(f"the hold at stop {stop.id!r} is shorter than its hover")
        times_s = [(plan.sensors_by_id[s].read_time_s or 0.0) + connect_s for s in stop.sensors]
        stretch, free_s = stop.hover_s / (sum(times_s) or 1.0), waypoint.arrive_s
        for name, read_s in zip(stop.sensors, times_s, strict=True):
            sensor, start_s, end_s = next(windows, ("", 0.0, 0.0))
            is_inside = start_s >= free_s - TOLERANCE and end_s <= waypoint.leave_s + TOLERANCE
            if not (
                sensor == name and is_inside and end_s - start_s >= stretch * read_s - TOLERANCE
            ):
                raise PlanError(
                    f"{where} does not read sensor {name!r} fully, in turn, at its stop"
                )
            free_s = end_s
    for window in windows:
        raise PlanError(f"{where} reads sensor {window.sensor!r} away from its stop")
