"""The state machine: take off, visit the stops, come home, land, swap the battery, go again."""

import math
from collections.abc import Callable

from wsn_mission_planner.flight_model.flight import fly
from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.onboard.battery import Gauge
from wsn_mission_planner.onboard.battery_guard import BatteryGuard
from wsn_mission_planner.onboard.flyby import Flyby, Link
from wsn_mission_planner.onboard.hover import Hover
from wsn_mission_planner.onboard.itinerary import Itinerary, Visit
from wsn_mission_planner.onboard.pad_check import PadCheck
from wsn_mission_planner.onboard.radio import Radio
from wsn_mission_planner.onboard.reading_log import ReadingLog
from wsn_mission_planner.onboard.stall_detector import StallDetector
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.vehicle_interface import VehicleInterface, VehicleState
from wsn_mission_planner.onboard.ways import Way
from wsn_mission_planner.protocol.messages import (
    ON_THE_GROUND,
    XY,
    DroneRoute,
    Outcome,
    Phase,
    RouteSensor,
    Vehicle,
)
from wsn_mission_planner.protocol.vehicles import drone_of, motion_in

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
        self._log, self._link, self._tuning, self._report = log, Link(radio), tuning, report
        self.itinerary = Itinerary(route, log)
        self.guard = BatteryGuard(gauge, self.itinerary, state)
        self._pad, self._stalls = PadCheck(tuning), StallDetector()
        self._is_forced_down = False
        self.phase = Phase.WAITING
        self.hindrance = ""  # why it stands still, if it should not
        self.awaited = ""  # what the vehicle needs before it takes off
        self.target = state.place  # where the last command ends
        self.turned_back = False
        self.swap_left_s: float | None = None
        self.hover: Hover | None = None
        self.flyby: Flyby | None = None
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
        same_space = route.keep_outs == self.itinerary.route.keep_outs
        self.itinerary.switch_to(route, self.state.place)
        self._fit()
        if self.flyby and self.flyby.is_reading and same_space:
            self.flyby.finish_only_this_reading()
            self.guard.forget_way_home()
        elif self.phase not in ON_THE_GROUND:
            self._skip_finished_sorties()
            self.find_the_way_again()

    def find_the_way_again(self) -> None:
        """Choose anew where to go, after a new route or an interruption."""
        self.guard.forget_way_home()
        if self._follow_the_vehicle() or self.phase in ON_THE_GROUND:
            return
        if self.flyby:
            self.flyby, self.phase = None, Phase.CRUISING
        if self._is_forced_down:
            self._land_here()
        elif self.phase in IN_THE_COLUMN:
            must_swap = self.phase is Phase.DESCENDING and self.gauge.is_limited
            self._change_height(up=not must_swap and self._choose_visit() is not None)
        elif self.phase in (Phase.CRUISING, Phase.RETURNING):
            self._next_leg()
        elif self.hover:  # it has drifted, or a new drone's column or a new zone covers the stop
            start, _ = self.interface.stopping_point()
            way = self.itinerary.ways.own(start, self.hover.stop.position) or self._standstill()
            self._go([*way[:-1], way[-1]._replace(hold_s=self.hover.left_s)])

    def observe(self, state: VehicleState, elapsed_s: float) -> None:
        """Take the vehicle's state and let time pass, whether or not it can be commanded."""
        self.state = self.guard.state = state
        self._pad.observe(state, self.vehicle, elapsed_s, in_column=self.phase in IN_THE_COLUMN)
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
        may_land = self.state.airborne and self.phase is not Phase.DESCENDING and self.gauge.is_low
        if may_land and self.guard.must_land_now(self._ground_z_m(self.state.place)):
            self._land_here()
        if self._visit and self.phase in _OUTWARD and not self.guard.can_stay_out():
            self._turn_back(self._visit)
            self.hover = None
            self.phase = Phase.CRUISING if self.phase is Phase.READING else self.phase
            self.find_the_way_again()
        if self.phase is Phase.CLIMBING:
            if self.interface.has_arrived and self.state.airborne:
                self._next_leg()
        elif self.flyby:
            self._fly_by(self.flyby, observed_s)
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
        self._acceleration_m_s2 = motion_in(self.vehicle).acceleration_m_s2

    def _follow_the_vehicle(self) -> bool:
        """Notice a touchdown, or a take-off by someone else. Return whether there was one."""
        if self.phase in ON_THE_GROUND and self.state.airborne:
            self._join_in_flight()
        elif self.phase in _IN_THE_AIR and not self.state.airborne:
            self.swap_left_s = self.vehicle.swap_time_s if self.gauge.is_limited else 0.0
            self.phase, self._visit, self.hover, self.flyby = Phase.LANDED, None, None, None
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
        if not planned_swap and self.guard.can_finish(itinerary.coming_stops()):
            itinerary.next_sortie()

    def _wait(self) -> None:
        if self.swap_left_s is not None and self.swap_left_s <= 0:
            self.swap_left_s, self.turned_back = None, False
            self.gauge.swap()
        self.hindrance, self.awaited = self._hindrance_on_the_ground(), ""
        ready = self.swap_left_s is None and not (self.hindrance or self.state.problem)
        while (visit := self.itinerary.next_sortie()) and ready:
            if not self.guard.is_hopeless(visit.stop):
                if awaited := self.interface.awaited_for_take_off():
                    self.phase, self.awaited = Phase.WAITING, awaited
                    return
                self._attempted_any = False
                self._visit = visit
                self.guard.forget_way_home()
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
        over_pad, self.hindrance, ways = self.is_over_pad, "", self.itinerary.ways
        self.target = self.vehicle.pad if over_pad else self.interface.stopping_point()[0]
        here = Waypoint(*self.state.position, self.vehicle.speed_m_s)
        if up or (not over_pad and (self.state.airborne or self._is_flat)):
            self.phase, ways.level = Phase.CLIMBING, ways.route_level
            top_m = ways.level.z_at(self.target)
            top = Waypoint(*self.target, top_m if math.isfinite(top_m) else here.z, here.speed_m_s)
            self._expect([here, top])
            self.interface.take_off((top.x, top.y, top.z), self._onward)
        else:
            self.phase = Phase.DESCENDING
            self._expect([here], lands=True)
            self.interface.land((*self.target, self.vehicle.pad_z_m))
            self.state = self.interface.state or self.state  # it may now count as airborne

    def _ground_z_m(self, place: XY) -> float:
        """Where the ground is not known, it may be just below."""
        ground_m = self.itinerary.ways.route_level.ground_z_at(place)
        return ground_m if math.isfinite(ground_m) else self.state.position[2]

    def _land_here(self) -> None:
        """Come down under control, rather than fall with an empty battery."""
        self.phase, self._visit, self.hover, self.flyby = Phase.DESCENDING, None, None, None
        self.turned_back = self._is_forced_down = True
        self.hindrance = "its battery is nearly empty, so it lands where it is"
        self.target, _ = self.interface.stopping_point()
        self.interface.land((*self.target, self._ground_z_m(self.target)))

    def _go(self, way: Way) -> None:
        self.target = way[-1].position
        self._expect(way)
        self.interface.go(way, self._onward)

    def _expect(self, way: Way, *, lands: bool = False) -> None:
        flight = fly(drone_of(self.vehicle), way, takes_off=False, lands=lands)
        self._stalls.expect(flight.duration_s)

    def _standstill(self) -> Way:
        place, _ = self.interface.stopping_point()
        return [Waypoint(*place, self.state.position[2], self.vehicle.speed_m_s)]

    def _onward(self) -> Way:
        if self.flyby:
            return self.flyby.onward()
        if self.phase in (Phase.RETURNING, Phase.DESCENDING):
            return []
        if self._visit is None:
            return (self.itinerary.way_home(self.target) or [])[1:]
        in_hand = None if self.phase is Phase.CLIMBING else self._visit
        return self.itinerary.onward(self.target, in_hand)

    def _choose_visit(self) -> Visit | None:
        visit = None if self.turned_back else self.itinerary.next_visit()
        if visit and not self.guard.can_start_on(visit.stop):
            self._turn_back(visit)
            visit = None
        self._visit = visit
        return visit

    def _turn_back(self, visit: Visit) -> None:
        self.turned_back, self._visit = True, None
        self.itinerary.retries.clear()
        if not self._attempted_any:
            self.guard.count_futile_sortie(visit.stop)

    def _next_leg(self) -> None:
        start, _ = self.interface.stopping_point()
        self.hindrance, self.flyby = "", None
        while self.itinerary.ways.is_on_route_level and (visit := self._choose_visit()):
            if way := self._way_for(visit, start):
                self.phase = Phase.CRUISING
                self._go(way)
                return
            for sensor in visit.stop.sensors:
                reason = "no way leads round the keep-outs to its stop"
                self._report(sensor, visit.revision, Outcome.OUT_OF_RANGE, reason)
        way = self.itinerary.way_home(start)
        self.phase = Phase.RETURNING
        self._go(way or self._standstill())
        self.hindrance = "" if way else "no way leads round the keep-outs to its pad"

    def _way_for(self, visit: Visit, start: XY) -> Way | None:
        if not visit.stop.fly_through:
            return self.itinerary.way_to(visit, start)
        if past := self.itinerary.way_past(visit, start):
            self.flyby = Flyby(*past, self._link, self._tuning)
        return self.flyby.next_stretch() if self.flyby else None

    def _arrive(self) -> None:
        if self.phase is Phase.CRUISING and self._visit:
            self.phase = Phase.READING
            self.hover = Hover(self._visit.stop, self._link.radio, self._tuning)
            self._read(0.0)
        else:
            self._change_height(up=self._choose_visit() is not None)

    def _read(self, observed_s: float) -> None:
        hover, visit = self.hover, self._visit
        assert hover is not None and visit is not None  # noqa: PT018
        for sensor, outcome in hover.read(self.state.place, observed_s, self._log.is_open):
            self._conclude(sensor, outcome, visit)
        if not hover.waiting:
            self.hover = None
            self._next_leg()

    def _fly_by(self, flyby: Flyby, observed_s: float) -> None:
        assert self._visit is not None
        itinerary, revision = self.itinerary, self._visit.revision
        for stop, outcome in flyby.read(self.state.place, observed_s, self._log.is_open):
            self._conclude(stop.sensors[0], outcome, Visit(stop, revision))
        self.phase = Phase.READING if flyby.is_reading else Phase.CRUISING
        if flyby.waiting and not itinerary.retries:
            if self.interface.has_arrived and flyby.hold(observed_s):
                self._go(flyby.next_stretch())
            self.interface.limit_speed(flyby.speed_limit_m_s(self.state, self._acceleration_m_s2))
        elif (
            flyby.ends_at_home
            and revision == itinerary.route.revision
            and not itinerary.next_visit()
        ):
            self.phase, self.flyby, self._visit = Phase.RETURNING, None, None
            self.interface.limit_speed(math.inf)
        else:
            self._next_leg()

    def _conclude(self, sensor: RouteSensor, outcome: Outcome, visit: Visit) -> None:
        self._attempted_any = True
        if outcome is Outcome.READ:
            self._report(sensor, visit.revision, outcome, "")
        elif (failures := self.itinerary.count_failure(sensor)) > self._tuning.retries:
            attempts = "1 attempt" if failures == 1 else f"{failures} attempts"
            self._report(sensor, visit.revision, outcome, f"{_FAILURES[outcome]} in {attempts}")
        else:
            self.itinerary.try_again(sensor, visit)
