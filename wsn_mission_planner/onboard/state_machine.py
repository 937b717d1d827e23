"""The state machine: take off, visit the stops, come home, land, swap the battery, go again."""

import math
from collections.abc import Callable

from wsn_mission_planner.onboard.battery import Gauge
from wsn_mission_planner.onboard.battery_guard import BatteryGuard
from wsn_mission_planner.onboard.hover import Hover
from wsn_mission_planner.onboard.itinerary import Itinerary, Visit
from wsn_mission_planner.onboard.radio import Radio
from wsn_mission_planner.onboard.reading_log import ReadingLog
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.velocity_control import GROUND_M, Pilot
from wsn_mission_planner.protocol.messages import (
    ON_THE_GROUND,
    DroneRoute,
    Outcome,
    Phase,
    RouteSensor,
    Vehicle,
)

IN_THE_COLUMN = frozenset({Phase.CLIMBING, Phase.DESCENDING})
_OUTWARD = frozenset({Phase.CLIMBING, Phase.CRUISING, Phase.READING})
_AT_LEVEL_M = 0.3
_FULL_CHARGE = 0.9
_FAILURES = {
    Outcome.NO_ANSWER: "it did not answer",
    Outcome.OUT_OF_RANGE: "the drone could not stay within its range",
}

Report = Callable[[RouteSensor, int, Outcome, str], None]


class StateMachine:
    """Flies routes. The drone changes height only over its own pad, which keeps drones apart."""

    def __init__(
        self,
        route: DroneRoute,
        *,
        pilot: Pilot,
        gauge: Gauge,
        log: ReadingLog,
        radio: Radio,
        tuning: Tuning,
        report: Report,
    ) -> None:
        self.pilot, self.gauge = pilot, gauge
        self._log, self._radio, self._tuning, self._report = log, radio, tuning, report
        self.itinerary = Itinerary(route, log)
        self._guard = BatteryGuard(gauge, self.itinerary, pilot, tuning)
        self.phase = Phase.WAITING
        self.hindrance = ""  # why it stands still, if it should not
        self.turned_back = False
        self.swap_left_s: float | None = None
        self.hover: Hover | None = None
        self._visit: Visit | None = None
        self._attempted_any = False
        self._fit()
        if pilot.position[2] > GROUND_M or (self._is_flat and not self.is_over_pad):
            self._join_in_flight()

    @property
    def vehicle(self) -> Vehicle:
        return self.itinerary.route.vehicle

    def switch_to(self, route: DroneRoute) -> None:
        self.itinerary.switch_to(route)
        self._fit()
        if self.phase not in ON_THE_GROUND:
            self._skip_finished_sorties()
            self.find_the_way_again()

    def find_the_way_again(self) -> None:
        """Choose anew where to go, after a new route or a gap in the odometry."""
        self._guard.forget_way_home()
        if self.phase in IN_THE_COLUMN:
            must_swap = self.phase is Phase.DESCENDING and self.gauge.is_limited
            self._change_height(up=not must_swap and self._choose_visit() is not None)
        elif self.phase in (Phase.CRUISING, Phase.RETURNING):
            self._next_leg()
        elif self.hover:  # it has drifted, or a new drone's column or a new zone covers the stop
            start = self.pilot.run_out()[-1]
            self.pilot.fly(
                self.itinerary.detours.between(start, self.hover.stop.position) or [start]
            )

    def step(self, elapsed_s: float, observed_s: float) -> None:
        """Move on by `elapsed_s`, of which the drone's position is known for `observed_s`."""
        if self.phase in ON_THE_GROUND:
            self._wait(elapsed_s)
            return
        self.gauge.fly(self.pilot.velocity, elapsed_s)
        if self._visit and self.phase in _OUTWARD and not self._guard.can_stay_out():
            self._turn_back(self._visit)
            self.hover = None
            self.phase = Phase.CRUISING if self.phase is Phase.READING else self.phase
            self.find_the_way_again()
        if self.phase is Phase.CLIMBING:
            if abs(self.pilot.position[2] - self.vehicle.altitude_m) <= _AT_LEVEL_M:
                self._next_leg()
        elif self.phase is Phase.DESCENDING:
            self._descend()
        elif self.phase is Phase.READING:
            self._read(observed_s)
        elif self.pilot.has_arrived and not self.hindrance:
            self._arrive()

    @property
    def _is_flat(self) -> bool:
        return self.vehicle.altitude_m <= GROUND_M

    @property
    def is_over_pad(self) -> bool:
        return math.dist(self.pilot.place, self.vehicle.pad) <= self._tuning.pad_tolerance

    def _fit(self) -> None:
        vehicle, pilot = self.vehicle, self.pilot
        self.gauge.fit(vehicle)
        pilot.cruise_m_s = vehicle.speed_m_s
        pilot.climb_m_s, pilot.descent_m_s = vehicle.climb_speed_m_s, vehicle.descent_speed_m_s

    def _join_in_flight(self) -> None:
        self.gauge.join_in_flight()
        # With no word from the battery, nobody knows how much of it is left.
        self.turned_back = self.gauge.is_limited and self.gauge.measured is None
        self.pilot.height_m = self.vehicle.altitude_m
        at_level = abs(self.pilot.position[2] - self.vehicle.altitude_m) <= _AT_LEVEL_M
        self.phase = Phase.CRUISING if at_level else Phase.CLIMBING
        self._skip_finished_sorties()
        self.find_the_way_again()

    def _skip_finished_sorties(self) -> None:
        """A route may list sorties already flown. Start on the next one if the battery allows."""
        itinerary = self.itinerary
        if self.hover or itinerary.next_visit():
            return
        planned_swap = self.gauge.is_limited and not itinerary.sortie.stops
        if not planned_swap and self._guard.can_finish(itinerary.coming_stops()):
            itinerary.next_sortie()

    def _wait(self, elapsed_s: float) -> None:
        if self.swap_left_s is not None:
            self.swap_left_s -= elapsed_s
            if self.swap_left_s <= 0:
                self.swap_left_s, self.turned_back = None, False
                self.gauge.swap()
        self.hindrance = self._hindrance_on_the_ground()
        ready = self.swap_left_s is None and not self.hindrance
        while (visit := self.itinerary.next_sortie()) and ready:
            if not self._guard.is_hopeless(visit.stop):
                self._attempted_any = False
                self._visit = visit
                self._guard.forget_way_home()
                self.pilot.stay_at(self.pilot.place)
                self._change_height(up=True)
                return
            reason = "too far for a full battery, at the rate that this drone drains it"
            self._report(visit.stop.sensors[0], visit.revision, Outcome.OUT_OF_BATTERY, reason)
        idle = Phase.LANDED if self.itinerary.route.released else Phase.WAITING
        self.phase = Phase.SWAPPING if visit else idle

    def _hindrance_on_the_ground(self) -> str:
        if not (self.is_over_pad or self._is_flat):
            return "it does not stand on its pad, at {:.1f},{:.1f}".format(*self.vehicle.pad)
        if (
            self.swap_left_s is None
            and self.gauge.is_limited
            and self.gauge.used > 1 - _FULL_CHARGE
        ):
            return f"its battery is under {_FULL_CHARGE:.0%}, and the plan needs a full one"
        return ""

    def _change_height(self, *, up: bool) -> None:
        """Climb or land. Away from the pad, which a new route may have moved, regain the level."""
        if self.is_over_pad:
            self.pilot.stay_at(self.vehicle.pad)
        climbing = up or not self.is_over_pad
        self.phase = Phase.CLIMBING if climbing else Phase.DESCENDING
        self.pilot.height_m = self.vehicle.altitude_m if climbing else None

    def _descend(self) -> None:
        if self.pilot.has_touched_down:
            self.swap_left_s = self.vehicle.swap_time_s if self.gauge.is_limited else 0.0
            self.phase, self._visit = Phase.LANDED, None
            self._wait(0.0)

    def _choose_visit(self) -> Visit | None:
        visit = None if self.turned_back else self.itinerary.next_visit()
        if visit and not self._guard.can_start_on(visit.stop):
            self._turn_back(visit)
            visit = None
        self._visit = visit
        return visit

    def _turn_back(self, visit: Visit) -> None:
        self.turned_back, self._visit = True, None
        self.itinerary.retries.clear()
        if not self._attempted_any:
            self._guard.count_futile_sortie(visit.stop)

    def _next_leg(self) -> None:
        start = self.pilot.run_out()[-1]
        self.hindrance = ""
        on_its_level = self.pilot.height_m == self.vehicle.altitude_m
        while on_its_level and (visit := self._choose_visit()):
            if way := self.itinerary.way_to(visit, start):
                self.phase = Phase.CRUISING
                self.pilot.fly(way)
                return
            for sensor in visit.stop.sensors:
                reason = "no way leads round the keep-outs to its stop"
                self._report(sensor, visit.revision, Outcome.OUT_OF_RANGE, reason)
        way = self.itinerary.way_home(start)
        self.phase = Phase.RETURNING
        self.pilot.fly(way or [start])
        self.hindrance = "" if way else "no way leads round the keep-outs to its pad"

    def _arrive(self) -> None:
        if self.phase is Phase.CRUISING and self._visit:
            self.phase = Phase.READING
            self.hover = Hover(self._visit.stop, self._radio, self._tuning)
            self._read(0.0)
        else:
            self._change_height(up=self._choose_visit() is not None)

    def _read(self, observed_s: float) -> None:
        hover, visit = self.hover, self._visit
        assert hover is not None and visit is not None  # noqa: PT018
        for sensor, outcome in hover.read(self.pilot.place, observed_s, self._log.is_open):
            self._attempted_any = True
            if outcome is Outcome.READ:
                self._report(sensor, visit.revision, outcome, "")
            elif (failures := self.itinerary.count_failure(sensor)) > self._tuning.retries:
                attempts = "1 attempt" if failures == 1 else f"{failures} attempts"
                self._report(sensor, visit.revision, outcome, f"{_FAILURES[outcome]} in {attempts}")
            else:
                self.itinerary.try_again(sensor, visit)
        if not hover.waiting:
            self.hover = None
            self._next_leg()
