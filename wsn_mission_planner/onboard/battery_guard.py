"""Whether a drone can go on and still get home."""

import math
from collections import Counter
from collections.abc import Sequence

from wsn_mission_planner.onboard.battery import Gauge
from wsn_mission_planner.onboard.itinerary import Itinerary
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.vehicle_interface import VehicleState
from wsn_mission_planner.protocol.messages import XY, RouteStop

_LANDING_S = 9.0  # lost in settling over the pad and in touching down
_MOST_FUTILE_SORTIES = 2


class BatteryGuard:
    """Prices flights, all of which end with the way home round the keep-outs and a landing."""

    def __init__(
        self, gauge: Gauge, itinerary: Itinerary, state: VehicleState, tuning: Tuning
    ) -> None:
        self._gauge, self._itinerary, self.state, self._tuning = gauge, itinerary, state, tuning
        self._futile: Counter[tuple[str, int]] = Counter()
        self.forget_way_home()

    def forget_way_home(self) -> None:
        self._home_at_most_m = math.inf
        self._last_place = self.state.place

    def can_stay_out(self) -> bool:
        """Whether there is still more charge than the way home takes."""
        if not self._gauge.is_limited:
            return not self._gauge.problem
        if self._gauge.problem:
            return False
        state, vehicle = self.state, self._itinerary.route.vehicle
        # Flying back the way it came is always possible, which spares most searches.
        self._home_at_most_m += math.dist(state.place, self._last_place)
        self._last_place = state.place
        turning_s = 1.5 * math.hypot(*state.velocity[:2]) / self._tuning.acceleration
        hover_s = turning_s + self._ending_s(state.position[2])
        if self._home_at_most_m < math.inf and self._gauge.affords(self._home_at_most_m, hover_s):
            return True
        self._home_at_most_m = self._itinerary.detours.distance_m(state.place, vehicle.pad)
        return self._gauge.affords(self._home_at_most_m, hover_s)

    def must_land_now(self) -> bool:
        """Whether the battery has only a descent left in it."""
        return self._gauge.is_nearly_empty(self._ending_s(self.state.position[2]))

    def can_start_on(self, stop: RouteStop) -> bool:
        """Whether the drone can get to a stop and read at least its first sensor."""
        return self._affords([stop.position], stop.sensors[0].hover_s)

    def can_finish(self, stops: Sequence[RouteStop]) -> bool:
        hover_s = sum(sensor.hover_s for stop in stops for sensor in stop.sensors)
        return self._affords([stop.position for stop in stops], hover_s)

    def count_futile_sortie(self, stop: RouteStop) -> None:
        self._futile[stop.sensors[0].id, stop.sensors[0].asked_revision] += 1

    def is_hopeless(self, stop: RouteStop) -> bool:
        """Whether, on the pad, a stop's first sensor is to be given up. The plan gets one try."""
        futile = self._futile[stop.sensors[0].id, stop.sensors[0].asked_revision]
        doubted = futile > 0 or self._gauge.drains_too_fast
        return futile >= _MOST_FUTILE_SORTIES or (doubted and not self.can_start_on(stop))

    def _affords(self, places: Sequence[XY], hover_s: float) -> bool:
        if not self._gauge.is_limited:
            return True
        vehicle, detours = self._itinerary.route.vehicle, self._itinerary.detours
        starts = [self.state.place, *places]
        distance_m = sum(map(detours.distance_m, starts, [*places, vehicle.pad]))
        hover_s += len(places) * min(vehicle.stop_time_s, self._stopping_s())
        climb_m = max(0.0, vehicle.altitude_m - self.state.position[2])
        return self._gauge.affords(
            distance_m, hover_s + self._ending_s(vehicle.altitude_m), climb_m
        )

    def _stopping_s(self) -> float:
        return self._itinerary.route.vehicle.speed_m_s / self._tuning.acceleration

    def _ending_s(self, height_m: float) -> float:
        descent_s = height_m / self._itinerary.route.vehicle.descent_speed_m_s
        return self._stopping_s() + descent_s + _LANDING_S
