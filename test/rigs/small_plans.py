"""Plans built by hand, and optima by brute force. Neither uses the search."""

import dataclasses
import functools
import itertools
import math

import numpy as np

from wsn_mission_planner.model import (
    Drone,
    DroneSpec,
    DroneState,
    Field,
    Plan,
    Route,
    Sensor,
    Settings,
    Stop,
)
from wsn_mission_planner.model.quality import extra_hover_s, stop_quality


def by_hand(sensors, sorties, *, drones=None, zones=(), states=(), **settings):
    """Build a plan whose figures are true to its paths, whether or not it may be flown.

    A sensor is (x, y), or (x, y, range, reading time, position error). A sortie is a drone's name
    and its points: (x, y) for a bend, (x, y, "sensor ids") for a stop.
    """
    sensors = {name: Sensor(name, *v, *(100, 3, 0)[len(v) - 2 :]) for name, v in sensors.items()}
    usual = {"pad": (0, 0), "speed_m_s": 10, "climb_speed_m_s": 3, "altitude_m": 30}
    fleet = {name: Drone(name=name, **usual | own) for name, own in (drones or {"a": {}}).items()}
    specs = [_spec_of(drone) for drone in fleet.values()]
    settings = Settings(**{"home": (0, 0), "method": "ilp", "fleet": specs, **settings})
    state_of = {name: DroneState(name) for name in fleet} | {state.name: state for state in states}
    stops, routes = [], []
    for name, points in sorties:
        drone, state, first = fleet[name], state_of[name], len(stops)
        for x, y, names in (point for point in points if len(point) == 3):
            read = [sensors[key] for key in names.split()]
            ratios = [math.dist((x, y), (s.x, s.y)) / (s.range_m or 1) for s in read]
            read_s = sum(sensor.read_time_s for sensor in read)
            extra_s = extra_hover_s(ratios, read_s, settings)
            figures = (stop_quality(ratios, settings), extra_s, read_s + extra_s)
            stops.append(Stop(f"AP{len(stops) + 1}", x, y, tuple(names.split()), *figures))
        path = (state.position or drone.pad, *(point[:2] for point in points), drone.pad)
        distance_m = sum(itertools.starmap(math.dist, itertools.pairwise(path)))
        stopped_s = sum(stop.hover_s + settings.stop_time for stop in stops[first:])
        airborne = state.position is not None
        duration_s, energy_wh = _figures(drone, distance_m, stopped_s, airborne)
        route = Route(
            drone=name,
            stops=tuple(stop.id for stop in stops[first:]),
            path=path,
            distance_m=distance_m,
            duration_s=duration_s,
            energy_wh=energy_wh,
            start_s=state.ready_in_s,
            airborne=airborne,
        )
        routes.append(route)
        state_of[name] = DroneState(name, ready_in_s=route.end_s + drone.swap_time_s)
    return Plan(
        field=Field(tuple(sensors.values()), zones),
        settings=settings,
        drones=tuple(fleet.values()),
        stops=tuple(stops),
        routes=tuple(routes),
        states=tuple(states),
        warnings=("drones on one level or one pad may collide",) * (len(fleet) > 1),
    )


def _spec_of(drone):
    powers = dataclasses.astuple(drone.power) if drone.power else (None,) * 3
    return DroneSpec(
        drone.name,
        pad=drone.pad,
        speed=drone.speed_m_s,
        climb_speed=drone.climb_speed_m_s,
        altitude=drone.altitude_m,
        endurance=drone.endurance_s,
        swap_time=drone.swap_time_s,
        battery=drone.battery_wh,
        reserve=drone.reserve,
        **dict(zip(("cruise_power", "hover_power", "climb_power"), powers, strict=True)),
    )


def _figures(drone, length_m, stopped_s, airborne):
    """Return a sortie's duration and energy in the paper's model."""
    cruise_s, descent_s = length_m / drone.speed_m_s, drone.altitude_m / drone.climb_speed_m_s
    climb_s, power = 0 if airborne else descent_s, drone.power
    joules = power and (
        power.cruise_w * cruise_s
        + power.hover_w * (stopped_s + descent_s)
        + power.climb_w * climb_s
    )
    return cruise_s + stopped_s + descent_s + climb_s, joules and joules / 3600


def _subsets(items):
    sizes = range(len(items) + 1)
    return (frozenset(part) for size in sizes for part in itertools.combinations(items, size))


def optimum(stops, drones, objective, states=()):
    """Try every order, split and share-out. A stop is (positions to choose from, seconds there)."""
    everything = frozenset(range(len(stops)))
    most = math.ceil(len(stops) / len(drones)) if objective == "balanced-distance" else math.inf
    combine = max if objective == "makespan" else lambda a, b: a + b
    best = {part: math.inf if part else 0.0 for part in _subsets(everything)}
    for drone in drones:
        state = next((s for s in states if s.name == drone.name), DroneState(drone.name))
        if state.available:
            alone = _one_drone(stops, drone, state, objective)
            best = {
                part: min(
                    combine(best[part - own], alone(own))
                    for own in _subsets(part)
                    if len(own) <= most
                )
                for part in best
            }
    return best[everything]


def _shortest_m(start, choices, end):
    def through(order):
        here, so_far = np.array([start], float), np.zeros(1)
        for points in (*order, [end]):
            legs = np.linalg.norm(np.array(points)[:, None] - here, axis=2)
            here, so_far = np.array(points), (legs + so_far).min(axis=1)
        return so_far[0]

    return min(map(through, itertools.permutations(choices)))


def _one_drone(stops, drone, state, objective):
    """Return a function from a set of stops to what they cost this drone."""
    wait_s, swap_s = (state.ready_in_s, drone.swap_time_s) if objective == "makespan" else (0, 0)

    @functools.cache
    def sortie(part, airborne):
        start = state.position if airborne else drone.pad
        length_m = _shortest_m(start, [stops[k][0] for k in part], drone.pad)
        stopped_s = sum(stops[k][1] for k in part)
        time_s, energy_wh = _figures(drone, length_m, stopped_s, airborne)
        energy_wh = energy_wh or 0
        too_long = time_s + airborne * state.flown_s > (drone.endurance_s or math.inf)
        too_dear = energy_wh + airborne * state.used_wh > (drone.usable_wh or math.inf)
        if part and (too_long or too_dear):
            return math.inf
        return {"makespan": time_s, "airtime": time_s, "energy": energy_wh}.get(objective, length_m)

    @functools.cache
    def sorties(part, airborne):
        if not part and not airborne:
            return -swap_s
        firsts = (first for first in _subsets(part) if first or airborne)
        return min(sortie(f, airborne) + swap_s + sorties(part - f, False) for f in firsts)

    airborne = state.position is not None
    return lambda part: wait_s + sorties(part, airborne) if part or airborne else 0.0
