"""The state machine: take off, visit the stops, come home, land, swap the battery, go again."""

from collections.abc import Callable, Sequence

from wsn_mission_planner.onboard.battery import Gauge
from wsn_mission_planner.onboard.battery_guard import BatteryGuard
from wsn_mission_planner.onboard.hover import Hover
from wsn_mission_planner.onboard.itinerary import Itinerary, Visit
from wsn_mission_planner.onboard.pad_check import PadCheck
from wsn_mission_planner.onboard.path_tracking import length_m
from wsn_mission_planner.onboard.radio import Radio
from wsn_mission_planner.onboard.reading_log import ReadingLog
from wsn_mission_planner.onboard.stall_detector import StallDetector
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.vehicle_interface import VehicleInterface, VehicleState
from wsn_mission_planner.protocol.messages import (
    ON_THE_GROUND,
    XY,
    DroneRoute,
    Outcome,
    Phase,
    RouteSensor,
    Vehicle,
    Waypoint,
)

IN_THE_COLUMN = frozenset({Phase.CLIMBING, Phase.DESCENDING})
_OUTWARD = frozenset({Phase.CLIMBING, Phase.CRUISING, Phase.READING})
_IN_THE_AIR = frozenset({Phase.CRUISING, Phase.READING, Phase.RETURNING, Phase.DESCENDING})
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
        state: VehicleState,
        *,
        interface: VehicleInterface,
        gauge: Gauge,
        log: ReadingLog,
        radio: Radio,
        tuning: Tuning,
        report: Report,
    ) -> None:
        self.state, self.interface, self.gauge = state, interface, gauge
        self._log, self._radio, self._tuning, self._report = log, radio, tuning, report
        self.itinerary = Itinerary(route, log)
        self._guard = BatteryGuard(gauge, self.itinerary, state, tuning)
        self._pad, self._stalls = PadCheck(tuning), StallDetector()
        self._is_forced_down = False
        self.phase = Phase.WAITING
        self.hindrance = ""  # why it stands still, if it should not
        self.awaited = ""  # what the vehicle needs before it takes off
        self.target = state.place  # where the last command ends
        self._level_m = route.vehicle.altitude_m  # a new route's level is taken over the pad
        self.turned_back = False
        self.swap_left_s: float | None = None
        self.hover: Hover | None = None
        self._visit: Visit | None = None
        self._attempted_any = False
        self._fit()
        if state.airborne or (self._is_flat and not self.is_over_pad):
            self._join_in_flight()

    @property
    def vehicle(self) -> Vehicle:
        return self.itinerary.route.vehicle

    @property
    def problem(self) -> str:
        """Why it cannot go on, if it cannot."""
        return self.hindrance or self._stalls.problem

    def switch_to(self, route: DroneRoute) -> None:
        self.itinerary.switch_to(route)
        self._fit()
        if self.phase not in ON_THE_GROUND:
            self._skip_finished_sorties()
            self.find_the_way_again()

    def find_the_way_again(self) -> None:
        """Choose anew where to go, after a new route or an interruption."""
        self._guard.forget_way_home()
        if self._follow_the_vehicle() or self.phase in ON_THE_GROUND:
            return
        if self._is_forced_down:
            self._land_here()
        elif self.phase in IN_THE_COLUMN:
            must_swap = self.phase is Phase.DESCENDING and self.gauge.is_limited
            self._change_height(up=not must_swap and self._choose_visit() is not None)
        elif self.phase in (Phase.CRUISING, Phase.RETURNING):
            self._next_leg()
        elif self.hover:  # it has drifted, or a new drone's column or a new zone covers the stop
            start, _ = self.interface.stopping_point()
            way = self.itinerary.detours.between(start, self.hover.stop.position)
            self._go(way or [start], self.hover.left_s)

    def observe(self, state: VehicleState, elapsed_s: float) -> None:
        """Take the vehicle's state and let time pass, whether or not it can be commanded."""
        self.state = self._guard.state = state
        self._pad.observe(state, self.vehicle, elapsed_s)
        if state.airborne:
            self.gauge.fly(state.velocity, elapsed_s)
        elif self.swap_left_s is not None:
            self.swap_left_s -= elapsed_s

    def step(self, observed_s: float) -> None:
        """Decide and command. The drone has been seen at its place for `observed_s`."""
        self._follow_the_vehicle()
        if self.phase in ON_THE_GROUND or self.phase is Phase.READING or self.hindrance:
            self._stalls.rest(self.state)
        else:
            self._stalls.watch(self.state, self.vehicle, observed_s)
        if self.phase in ON_THE_GROUND:
            self._wait()
            return
        if (
            self.phase is not Phase.DESCENDING
            and self.state.airborne
            and self._guard.must_land_now()
        ):
            self._land_here()
        if self._visit and self.phase in _OUTWARD and not self._guard.can_stay_out():
            self._turn_back(self._visit)
            self.hover = None
            self.phase = Phase.CRUISING if self.phase is Phase.READING else self.phase
            self.find_the_way_again()
        if self.phase is Phase.CLIMBING:
            if self.interface.has_arrived and self.state.airborne:
                self._next_leg()
        elif self.phase is Phase.READING:
            self._read(observed_s)
        elif (
            self.phase is not Phase.DESCENDING and self.interface.has_arrived and not self.hindrance
        ):
            self._arrive()

    @property
    def _is_flat(self) -> bool:
        return self.vehicle.altitude_m == 0

    @property
    def is_over_pad(self) -> bool:
        return self._pad.is_at_pad(self.state, self.vehicle)

    def _fit(self) -> None:
        self.gauge.fit(self.vehicle)
        self.interface.fit(self.vehicle)

    def _follow_the_vehicle(self) -> bool:
        """Notice a touchdown, or a take-off by someone else. Return whether there was one."""
        if self.phase in ON_THE_GROUND and self.state.airborne:
            self._join_in_flight()
        elif self.phase in _IN_THE_AIR and not self.state.airborne:
            self.swap_left_s = self.vehicle.swap_time_s if self.gauge.is_limited else 0.0
            self.phase, self._visit, self.hover = Phase.LANDED, None, None
            self._is_forced_down = False
        else:
            return False
        return True

    def _join_in_flight(self) -> None:
        self.gauge.join_in_flight()
        # With no word from the battery, nobody knows how much of it is left.
        self.turned_back = self.gauge.is_limited and self.gauge.measured is None
        self.phase, self.hindrance, self.awaited, self.swap_left_s = Phase.CLIMBING, "", "", None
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

    def _wait(self) -> None:
        if self.swap_left_s is not None and self.swap_left_s <= 0:
            self.swap_left_s, self.turned_back = None, False
            self.gauge.swap()
        self.hindrance, self.awaited = self._hindrance_on_the_ground(), ""
        ready = self.swap_left_s is None and not (self.hindrance or self.state.problem)
        while (visit := self.itinerary.next_sortie()) and ready:
            if not self._guard.is_hopeless(visit.stop):
                if awaited := self.interface.awaited_for_take_off():
                    self.phase, self.awaited = Phase.WAITING, awaited
                    return
                self._attempted_any = False
                self._visit = visit
                self._guard.forget_way_home()
                self._change_height(up=True)
                return
            reason = "too far for a full battery, at the rate that this drone drains it"
            self._report(visit.stop.sensors[0], visit.revision, Outcome.OUT_OF_BATTERY, reason)
        idle = Phase.LANDED if self.itinerary.route.released else Phase.WAITING
        self.phase = Phase.SWAPPING if visit else idle

    def _hindrance_on_the_ground(self) -> str:
        if self.gauge.problem:
            return self.gauge.problem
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
        over_pad, self.hindrance = self.is_over_pad, ""
        self._stalls.expect(self._column_s())
        self.target = self.vehicle.pad if over_pad else self.interface.stopping_point()[0]
        if up or (not over_pad and (self.state.airborne or self._is_flat)):
            self.phase, self._level_m = Phase.CLIMBING, self.vehicle.altitude_m
            self.interface.take_off((*self.target, self._level_m), self._onward)
        else:
            self.phase = Phase.DESCENDING
            self.interface.land((*self.target, 0.0))

    def _column_s(self) -> float:
        slowest_m_s = min(self.vehicle.climb_speed_m_s, self.vehicle.descent_speed_m_s)
        return max(self.vehicle.altitude_m, self.state.position[2]) / slowest_m_s

    def _land_here(self) -> None:
        """Come down under control, rather than fall with an empty battery."""
        self.phase, self._visit, self.hover = Phase.DESCENDING, None, None
        self.turned_back = self._is_forced_down = True
        self.hindrance = "its battery is nearly empty, so it lands where it is"
        self.target, _ = self.interface.stopping_point()
        self.interface.land((*self.target, 0.0))

    def _go(self, way: Sequence[XY], hold_s: float = 0.0) -> None:
        self.target = way[-1]
        self._stalls.expect(length_m(way) / self.vehicle.speed_m_s + len(way))
        self.interface.go(self._waypoints(way, hold_s), self._onward)

    def _waypoints(self, way: Sequence[XY], hold_s: float) -> list[Waypoint]:
        *corners, end = (Waypoint(x, y, self._level_m, self.vehicle.speed_m_s) for x, y in way)
        return [*corners, end._replace(hold_s=hold_s)]

    def _onward(self) -> list[Waypoint]:
        if self.phase in (Phase.RETURNING, Phase.DESCENDING):
            return []
        if self._visit is None:
            way = self.itinerary.way_home(self.target)
            return self._waypoints(way, 0.0)[1:] if way else []
        in_hand = None if self.phase is Phase.CLIMBING else self._visit
        legs = self.itinerary.ways_after(in_hand, self.target)
        return [each for way, hold_s in legs for each in self._waypoints(way, hold_s)[1:]]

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
        start, _ = self.interface.stopping_point()
        self.hindrance = ""
        on_its_level = self._level_m == self.vehicle.altitude_m
        while on_its_level and (visit := self._choose_visit()):
            if way := self.itinerary.way_to(visit, start):
                self.phase = Phase.CRUISING
                self._go(way, sum(sensor.hover_s for sensor in visit.stop.sensors))
                return
            for sensor in visit.stop.sensors:
                reason = "no way leads round the keep-outs to its stop"
                self._report(sensor, visit.revision, Outcome.OUT_OF_RANGE, reason)
        way = self.itinerary.way_home(start)
        self.phase = Phase.RETURNING
        self._go(way or [start])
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
        for sensor, outcome in hover.read(self.state.place, observed_s, self._log.is_open):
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
