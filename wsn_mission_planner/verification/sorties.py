"""Verify each sortie: its path, its figures, its limits and its place in the drone's day."""

import math
from itertools import pairwise

from wsn_mission_planner.model import Drone, DroneState, Plan, PlanError, Point, Route, Stop
from wsn_mission_planner.verification.figures import TOLERANCE, compare
from wsn_mission_planner.verification.timeline import verify_timeline


def verify_sorties(plan: Plan) -> None:
    """Raise `PlanError` for a sortie that is misstated or cannot be flown."""
    states = {state.name: state for state in plan.states}
    routes: dict[str, list[Route]] = {drone.name: [] for drone in plan.drones}
    for route in plan.routes:
        routes[route.drone].append(route)
    for drone in plan.drones:
        state = states.get(drone.name, DroneState(drone.name))
        _verify_drone(drone, state, bool(routes[drone.name]))
        for number, route in enumerate(routes[drone.name], 1):
            where = f"sortie {number} of {drone.name}"
            _verify_path(plan, route, state.position, drone.pad, where)
            _verify_figures(plan, route, drone, where)
            _verify_limits(route, drone, state, where)
            state = DroneState(drone.name, ready_in_s=route.end_s + drone.swap_time_s)


def _verify_drone(drone: Drone, state: DroneState, flies: bool) -> None:
    positive = [drone.speed_m_s, drone.climb_speed_m_s, 1 - drone.reserve]
    if drone.power:
        positive += [drone.power.cruise_w, drone.power.hover_w, drone.power.climb_w]
    others = [drone.altitude_m, drone.swap_time_s, drone.reserve, drone.position_error_m]
    if motion := drone.motion:
        positive += [motion.acceleration_m_s2, motion.vertical_acceleration_m_s2]
        positive += [motion.corner_change_m_s, motion.descent_speed_m_s, motion.landing_speed_m_s]
        others += [motion.settle_s, motion.landing_height_m, motion.spin_up_s, motion.spin_down_s]
    if not (
        all(value > 0 for value in positive)
        and all(value >= 0 for value in others)
        and (drone.power or drone.battery_wh is None)
    ):
        raise PlanError(f"{drone.name} has an impossible speed, altitude or battery")
    if flies and not state.available:
        raise PlanError(f"{drone.name} is not available, but has a route")
    if not flies and state.available and state.position is not None:
        raise PlanError(f"{drone.name} is airborne, but has no way home")


def _verify_path(plan: Plan, route: Route, position: Point | None, pad: Point, where: str) -> None:
    if route.airborne != (position is not None):
        raise PlanError(f"{where} must start {'in the air' if position else 'on the ground'}")
    if not route.stops and not route.airborne:
        raise PlanError(f"{where} has no stop")
    if len(route.path) < 2 or not math.dist(route.path[0], position or pad) <= TOLERANCE:
        raise PlanError(f"{where} does not start where the drone is")
    if not math.dist(route.path[-1], pad) <= TOLERANCE:
        raise PlanError(f"{where} does not end at the drone's pad")
    ahead = iter(route.path)
    for stop in _halts(plan, route):
        if not any(math.dist(point, (stop.x, stop.y)) <= TOLERANCE for point in ahead):
            raise PlanError(f"the path of {where} misses stop {stop.id!r}")


def _halts(plan: Plan, route: Route) -> list[Stop]:
    return [] if route.reads_in_flight else [plan.stops_by_id[name] for name in route.stops]


def _verify_figures(plan: Plan, route: Route, drone: Drone, where: str) -> None:
    distance_m = sum(math.dist(a, b) for a, b in pairwise(route.path))
    compare(f"the distance of {where}", route.distance_m, distance_m)
    if (drone.power is None) != (route.energy_wh is None):
        raise PlanError(f"{where} must state its energy exactly when the powers are known")
    cruise_s = distance_m / drone.speed_m_s
    stopped_s = sum(stop.hover_s + plan.settings.stop_time for stop in _halts(plan, route))
    is_papers = drone.motion is None and not any(drone.wind_m_s)
    if is_papers:
        _verify_papers_figures(route, drone, cruise_s, stopped_s, where)
    if not is_papers or route.track or route.waypoints or route.readings:
        verify_timeline(plan, route, drone, where)
    if not route.duration_s >= (cruise_s + stopped_s) * (1 - TOLERANCE):
        raise PlanError(f"{where} leaves less than stop_time for each of its stops")


def _verify_papers_figures(
    route: Route, drone: Drone, cruise_s: float, stopped_s: float, where: str
) -> None:
    descent_s = drone.altitude_m / drone.climb_speed_m_s
    climb_s = 0.0 if route.airborne else descent_s
    total_s = climb_s + cruise_s + stopped_s + descent_s
    compare(f"the duration of {where}", route.duration_s, total_s)
    if power := drone.power:
        joules = power.climb_w * climb_s + power.cruise_w * cruise_s
        joules += power.hover_w * (stopped_s + descent_s)
        compare(f"the energy of {where}", route.energy_wh or 0.0, joules / 3600)


def _verify_limits(route: Route, drone: Drone, state: DroneState, where: str) -> None:
    if not (math.isfinite(route.end_s) and route.start_s >= max(0, state.ready_in_s - TOLERANCE)):
        raise PlanError(
            f"{where} starts at {route.start_s:.6f} s, before the drone is ready "
            f"at {state.ready_in_s:.6f} s"
        )
    if route.airborne and not route.stops:
        return  # the way home is flown whatever is left
    flown_s, used_wh = (state.flown_s, state.used_wh) if route.airborne else (0.0, 0.0)
    for what, needed, limit, unit in (
        ("endurance", flown_s + route.duration_s, drone.endurance_s, "s"),
        ("usable battery", used_wh + (route.energy_wh or 0.0), drone.usable_wh, "Wh"),
    ):
        if limit is not None and not needed <= limit + TOLERANCE:
            raise PlanError(
                f"{where} needs {needed:.6f} {unit}, over its {what} of {limit:g} {unit}"
            )
