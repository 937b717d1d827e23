"""Whether a drone can go on and still get home. The flight model prices every way."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from wsn_mission_planner.flight_model.flight import fly
from wsn_mission_planner.flight_model.power import power_w
from wsn_mission_planner.flight_model.wind import top_ground_speed_m_s
from wsn_mission_planner.model import Drone, Waypoint
from wsn_mission_planner.model.drone import SECONDS_PER_HOUR
from wsn_mission_planner.onboard.battery import Cost, Gauge
from wsn_mission_planner.onboard.itinerary import Itinerary
from wsn_mission_planner.onboard.vehicle_interface import VehicleState
from wsn_mission_planner.protocol.messages import RouteStop
from wsn_mission_planner.protocol.vehicles import drone_of

_MOST_FUTILE_SORTIES = 2
_NO_WAY = Cost(math.inf, math.inf)
# In calm air, undoing a second of flight takes no longer than this, at the highest power.
_UNDOING_S = 3.0


class BatteryGuard:
    """Prices flights, all of which end with the way home round the keep-outs and a landing."""

    def __init__(self, gauge: Gauge, itinerary: Itinerary, state: VehicleState) -> None:
        self._gauge, self._itinerary, self.state = gauge, itinerary, state
        self._futile: Counter[tuple[str, int]] = Counter()
        self.forget_way_home()

    def forget_way_home(self) -> None:
        self._home, self._priced_s = _NO_WAY, self.state.time_s
        self._growth = _most_growth(self._drone)

    def can_stay_out(self) -> bool:
        """Whether there is still more charge than the way home takes."""
        if self._gauge.problem or not self._gauge.is_limited:
            return not self._gauge.problem
        # The way home cannot have grown by more than this, which spares most searches.
        since_s, home, growth = abs(self.state.time_s - self._priced_s), self._home, self._growth
        at_most = Cost(home.time_s + growth.time_s * since_s, home.wh + growth.wh * since_s)
        if self._gauge.affords(at_most):
            return True
        self._home, self._priced_s = self.way_home(turning=True), self.state.time_s
        return self._gauge.affords(self._home)

    def way_home(self, *, turning: bool = False) -> Cost:
        """Return the cost of landing at home. If `turning`, it first brakes and comes back."""
        motion = self._drone.motion
        assert motion is not None
        turning_s = 1.5 * math.hypot(*self.state.velocity[:2]) / motion.acceleration_m_s2
        return self._cost([], turning_s if turning else 0.0)

    def must_land_now(self, ground_z_m: float) -> bool:
        """Whether the battery has only a descent to this height left in it."""
        if not self._gauge.is_low:
            return False
        here = Waypoint(0.0, 0.0, self.state.position[2] - ground_z_m + self._drone.pad_z_m, 1.0)
        return self._gauge.empties(self._flown([here], 0.0, takes_off=False))

    def can_start_on(self, stop: RouteStop) -> bool:
        """Whether the drone can get to a stop and read at least its first sensor."""
        return self._affords([(stop, _least_hover_s(stop, 1))])

    def can_finish(self, stops: Sequence[RouteStop]) -> bool:
        return self._affords([(stop, _least_hover_s(stop, len(stop.sensors))) for stop in stops])

    def count_futile_sortie(self, stop: RouteStop) -> None:
        self._futile[stop.sensors[0].id, stop.sensors[0].asked_revision] += 1

    def is_hopeless(self, stop: RouteStop) -> bool:
        """Whether, on the pad, a stop's first sensor is to be given up. The plan gets one try."""
        futile = self._futile[stop.sensors[0].id, stop.sensors[0].asked_revision]
        doubted = futile > 0 or self._gauge.drains_too_fast
        return futile >= _MOST_FUTILE_SORTIES or (doubted and not self.can_start_on(stop))

    @property
    def _drone(self) -> Drone:
        return drone_of(self._itinerary.route.vehicle)

    def _affords(self, stops: Sequence[tuple[RouteStop, float]]) -> bool:
        return not self._gauge.is_limited or self._gauge.affords(self._cost(stops, 0.0))

    def _cost(self, stops: Sequence[tuple[RouteStop, float]], extra_s: float) -> Cost:
        """Return the cost of hovering at some stops and landing at home."""
        ways, state = self._itinerary.ways, self.state
        waypoints = [Waypoint(*state.position, self._drone.speed_m_s)]
        for stop, hold_s in stops:
            if (way := ways.own(waypoints[-1].position, stop.position)) is None:
                return _NO_WAY
            waypoints += [*way[:-1], way[-1]._replace(hold_s=hold_s)]
        if (way := ways.own_way_home(waypoints[-1].position)) is None:
            return _NO_WAY
        waypoints += way
        return self._flown(
            waypoints if state.airborne else waypoints[1:], extra_s, takes_off=not state.airborne
        )

    def _flown(self, waypoints: Sequence[Waypoint], extra_s: float, *, takes_off: bool) -> Cost:
        drone = self._drone
        if drone.motion and self.state.landing_height_m > drone.motion.landing_height_m:
            motion = replace(drone.motion, landing_height_m=self.state.landing_height_m)
            drone = replace(drone, motion=motion)
        flight = fly(drone, waypoints, takes_off=takes_off)
        extra_wh = power_w(self._drone) * extra_s / SECONDS_PER_HOUR
        return Cost(flight.duration_s + extra_s, (flight.energy_wh or 0.0) + extra_wh)


def _most_growth(drone: Drone) -> Cost:
    """Return the most that one second of flight can add to the way home."""
    east, north = drone.wind_m_s if any(drone.wind_m_s) else (1.0, 0.0)
    upwind_m_s = top_ground_speed_m_s(drone, -east, -north)
    scale = -upwind_m_s / math.hypot(east, north)
    most_w = max(
        power_w(drone, scale * east, scale * north), power_w(drone, 0, 0, drone.climb_speed_m_s)
    )
    undoing_s = _UNDOING_S * drone.speed_m_s / upwind_m_s
    return Cost(undoing_s, undoing_s * most_w / SECONDS_PER_HOUR)


def _least_hover_s(stop: RouteStop, sensors: int) -> float:
    return 0.0 if stop.fly_through else sum(each.hover_s for each in stop.sensors[:sensors])
