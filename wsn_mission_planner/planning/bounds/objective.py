"""A lower bound on a plan's objective.

No plan does better that reads the same served sensors with the same drones from the same states,
wherever it puts its stops and however it shares them out. The bound leaves out zones, columns,
`min_quality`, extra hover and the cap of `balanced-distance`, all of which only add to a mission.
So it is the same for every method, and further below a plan whose stops are fixed.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wsn_mission_planner.flight_model.estimate import Estimate
from wsn_mission_planner.flight_model.routes import least_stop_s
from wsn_mission_planner.model import Drone, DroneState, Plan, Point
from wsn_mission_planner.model.quality import link_limit
from wsn_mission_planner.planning.bounds.geometry import Floats, least_length_and_stops

# The dearest sensors to reach are among the furthest; any sample of sensors gives a valid bound.
_FURTHEST_SENSORS = 256
# What verification tolerates in a range, and what rounding may add to a bound that is exact.
_RANGE_TOLERANCE_M = 1e-6
_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Worker:
    """An available drone, and what the objective charges for its flight."""

    drone: Drone
    state: DroneState
    objective: str
    estimate: Estimate

    @property
    def airborne(self) -> bool:
        return self.state.position is not None

    @property
    def start(self) -> Point:
        return self.state.position or self.drone.pad

    def cost(self, distance_m: float, stopped_s: float) -> float:
        """Return the objective for one sortie, which is linear in both arguments."""
        if self.objective == "energy":
            return self.estimate.energy_wh(distance_m, stopped_s)
        if self.objective in ("distance", "balanced-distance"):
            return distance_m
        wait_s = self.state.ready_in_s if self.objective == "makespan" else 0.0
        return wait_s + self.estimate.duration_s(distance_m, stopped_s)

    @property
    def rates(self) -> tuple[float, float, float]:
        """The cost of a sortie as such, of a metre, and of a second at a stop."""
        fixed, many = self.cost(0, 0), 1e9  # so that the fixed part does not round the others
        return fixed, (self.cost(many, 0) - fixed) / many, (self.cost(0, many) - fixed) / many

    @property
    def vertical_s(self) -> float:
        return self.estimate.vertical_s

    @property
    def useful_s(self) -> float:
        """The most that one sortie can spend in cruise and at stops."""
        drone = self.drone
        longest_s = (drone.endurance_s or math.inf) - self.vertical_s
        if drone.usable_wh is not None and drone.power:
            left_wh = drone.usable_wh - self.estimate.vertical_wh
            least_w = min(drone.power.cruise_w, drone.power.hover_w)
            longest_s = min(longest_s, left_wh * 3600 / least_w)
        return min(max(longest_s, 0.0) + _RANGE_TOLERANCE_M, 1e18)


def lower_bound(plan: Plan) -> float:
    """Return a value that no plan for the same task can beat, in the objective's unit."""
    states = {state.name: state for state in plan.states}
    workers = [
        _Worker(
            drone,
            state,
            plan.settings.objective,
            _least_estimate(drone, airborne=state.position is not None),
        )
        for drone in plan.drones
        if (state := states.get(drone.name, DroneState(drone.name))).available
    ]
    homeward = [w.cost(math.dist(w.start, w.drone.pad), 0) for w in workers if w.airborne]
    bound = max(homeward, default=0.0) if plan.settings.objective == "makespan" else sum(homeward)
    if plan.stops:
        # Down a slope, a drone may be level with a sensor.
        lowest_m = 0.0 if plan.surface else min(w.drone.altitude_m for w in workers)
        xy, reach_m, read_s = _served_discs(plan, lowest_m)
        ends = np.array([(worker.start, worker.drone.pad) for worker in workers], float)
        if plan.settings.read_in_flight:
            in_flight = _bound_in_flight(workers, xy, _good_reaches_m(plan, reach_m), read_s, ends)
            return float(max(bound, in_flight) * (1 - _ROUNDING))
        length_m, stops = least_length_and_stops(xy, reach_m, ends)
        # Short legs lose little to braking, so only the settling counts. But no sortie is shorter
        # than the paper's level flight either.
        least_s = min(
            max(w.estimate.settle_s, least_stop_s(w.drone, plan.settings)) for w in workers
        )
        level = [
            replace(w, estimate=replace(w.estimate, vertical_s=0, vertical_wh=0)) for w in workers
        ]
        for fleet, stop_s in ((workers, least_s), (level, plan.settings.stop_time)):
            bound = max(
                bound,
                _dearest_sensor(fleet, xy, reach_m, read_s + stop_s),
                _all_the_work(fleet, length_m, float(read_s.sum()) + stops * stop_s),
            )
    return float(bound * (1 - _ROUNDING))


def _bound_in_flight(
    workers: list[_Worker], xy: Floats, reach_m: Floats, read_s: Floats, ends: Floats
) -> float:
    """The fleet must pass every sensor, and its radios must spend every reading time."""
    length_m, _ = least_length_and_stops(xy, reach_m, ends)
    if workers[0].objective == "energy":  # a reading may be spent in cruise, which may draw less
        read_s = read_s * min(1.0, *(w.estimate.cruise_w / w.estimate.hover_w for w in workers))
    return max(
        _dearest_sensor(workers, xy, reach_m, read_s),
        _all_the_work(workers, length_m, 0),
        _all_the_work(workers, 0, float(read_s.sum())),
    )


def _good_reaches_m(plan: Plan, reach_m: Floats) -> Floats:
    """In flight, a sensor that can be read at `min_quality` is never read from further away."""
    if not plan.reads_in_flight:
        return reach_m
    is_good = [stop.quality >= plan.settings.min_quality for stop in plan.stops]
    ranges_m = np.array([plan.sensors_by_id[stop.sensors[0]].range_m for stop in plan.stops], float)
    good_m = link_limit(plan.settings) * ranges_m + _RANGE_TOLERANCE_M
    return np.where(is_good, np.minimum(reach_m, good_m), reach_m)


def _least_estimate(drone: Drone, *, airborne: bool) -> Estimate:
    """In a wind, a leg may be flown at any airspeed, and so at the least of the powers."""
    estimate = Estimate.of(drone, airborne=airborne)
    if drone.power and any(drone.wind_m_s):
        least_w = min(drone.power.cruise_w, drone.power.hover_w)
        return replace(estimate, cruise_w=least_w, hover_w=least_w)
    return estimate


def _served_discs(plan: Plan, altitude_m: float) -> tuple[Floats, Floats, Floats]:
    """Return each served sensor's position, its reach on the ground, and its reading time."""
    sensors = (plan.sensors_by_id[name] for stop in plan.stops for name in stop.sensors)
    rows = [(s.x, s.y, s.range_m, s.position_error_m, s.read_time_s) for s in sensors]
    x, y, range_m, error_m, read_s = np.array(rows, float).T
    range_m = range_m + _RANGE_TOLERANCE_M
    if plan.settings.slant_range:
        range_m = np.sqrt(np.maximum(0, range_m**2 - altitude_m**2))
    return (
        np.column_stack([x, y]),
        np.maximum(0, range_m - error_m),
        read_s + plan.settings.connect_time,
    )


def _dearest_sensor(workers: list[_Worker], xy: Floats, reach_m: Floats, stay_s: Floats) -> float:
    """Some drone must fly to each sensor's disc, stay in it and land."""

    def costs(worker: _Worker, rows: Any) -> Floats:
        fixed, per_m, per_s = worker.rates
        trip_m = sum(
            np.maximum(0, np.hypot(*(xy[rows] - end).T) - reach_m[rows])
            for end in (worker.start, worker.drone.pad)
        )
        return np.asarray(fixed + per_m * trip_m + per_s * stay_s[rows])

    rows = np.argsort(costs(workers[0], slice(None)))[-_FURTHEST_SENSORS:]
    return float(np.min([costs(worker, rows) for worker in workers], axis=0).max())


def _all_the_work(workers: list[_Worker], length_m: float, stopped_s: float) -> float:
    """The fleet must fly that far and stop that long, at best at its cheapest rates."""
    work_s = length_m / max(worker.drone.speed_m_s for worker in workers) + stopped_s
    if workers[0].objective == "makespan":
        return _soonest_end(workers, work_s)
    sorties = max(1, math.ceil(work_s / max(w.useful_s for w in workers) * (1 - _ROUNDING)))
    per_sortie, per_m, per_s = np.min([worker.rates for worker in workers], axis=0)
    return float(sorties * per_sortie + length_m * per_m + stopped_s * per_s)


def _soonest_end(workers: list[_Worker], work_s: float) -> float:
    """Bisect for the time by which the drones, between climbs and swaps, can have done the work."""
    ready_s, vertical_s, useful_s, swap_s = np.array(
        [(w.state.ready_in_s, w.vertical_s, w.useful_s, w.drone.swap_time_s) for w in workers]
    ).T

    def done_by(end_s: float) -> float:
        cycles, rest_s = np.divmod(np.maximum(0, end_s - ready_s), vertical_s + useful_s + swap_s)
        return float((cycles * useful_s + np.clip(rest_s - vertical_s, 0, useful_s)).sum())

    early_s, late_s = 0.0, max(work_s, 1.0)
    while done_by(late_s) < work_s:
        early_s, late_s = late_s, 2 * late_s
    for _ in range(32):
        middle_s = (early_s + late_s) / 2
        early_s, late_s = (middle_s, late_s) if done_by(middle_s) < work_s else (early_s, middle_s)
    return early_s
