"""One drone's side of the protocol: routes and receipts in; readings and status out."""

import math

from wsn_mission_planner.onboard.availability import availability
from wsn_mission_planner.onboard.battery import Gauge, has_battery
from wsn_mission_planner.onboard.radio import Radio, SimulatedRadio
from wsn_mission_planner.onboard.reading_log import ReadingLog
from wsn_mission_planner.onboard.route_check import check_route
from wsn_mission_planner.onboard.state_machine import StateMachine
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.vehicle_interface import SETTLING, VehicleInterface, VehicleState
from wsn_mission_planner.protocol.messages import (
    STATUS_PERIOD_S,
    Availability,
    DroneRoute,
    Outcome,
    Phase,
    Reading,
    Receipt,
    RouteSensor,
    Status,
)

# A drone with a limit waits this long to hear how much battery is left.
_BATTERY_PATIENCE_S = 3.0
# A vehicle that has just been heard may take this long to become usable, before that is reported.
_STARTING_S = 10.0


class Follower:
    """Flies routes on any vehicle. It uses only the vehicle's clock, which may run at any rate."""

    def __init__(
        self,
        name: str,
        interface: VehicleInterface,
        *,
        radio: Radio | None = None,
        tuning: Tuning | None = None,
    ) -> None:
        self.name = name
        self.tuning = tuning or Tuning()
        self._radio = radio or SimulatedRadio()
        self._interface, self._gauge, self._log = interface, Gauge(), ReadingLog()
        self._machine: StateMachine | None = None
        self._route: DroneRoute | None = None
        self._state: VehicleState | None = None
        self._running_s = 0.0
        self._told: tuple[object, ...] = ()
        self._told_at_s = -math.inf

    def on_route(self, route: DroneRoute) -> None:
        """Take a route, unless a newer one is known. Raises InputError if it cannot be flown."""
        if self._route is None or route.revision > self._route.revision:
            check_route(route)
            self._route = route
            if self._machine is None:
                self._interface.fit(route.vehicle)

    def on_receipt(self, receipt: Receipt) -> None:
        self._log.on_receipt(receipt)

    def on_battery(self, charge: float) -> None:
        """Take the share of the battery that is left. ROS sends NaN where it is not measured."""
        self._gauge.measure(charge)

    def step(self) -> None:
        """Act on the vehicle's state. Call this whenever that has changed."""
        before, state = self._state, self._interface.state
        if state is None:
            return
        self._state = state
        elapsed_s = max(0.0, state.time_s - before.time_s) if before else 0.0
        self._running_s += elapsed_s
        if self._machine:
            self._machine.observe(state, elapsed_s)
        if state.interruption:
            return
        resumed = bool(before and before.interruption)
        if resumed and self._machine:
            self._machine.find_the_way_again()
        self._adopt_route(state)
        if self._machine:
            unobserved = resumed or elapsed_s > self.tuning.odometry_timeout
            observed_s = 0.0 if unobserved else elapsed_s
            self._machine.step(observed_s)

    def take_readings(self) -> list[Reading]:
        """Return the attempts that have ended since the last call."""
        return self._log.take_unpublished()

    def take_status(self, *, even_if_not_due: bool = False) -> Status | None:
        """Return the status if it has changed or is due. There is none before the first step."""
        if (state := self._state) is None:
            return None
        machine, (phase, problem) = self._machine, self._phase_and_problem(state)
        revision = machine.itinerary.route.revision if machine else 0
        news = (phase, problem, revision)
        is_due = self._running_s - self._told_at_s >= STATUS_PERIOD_S - 1e-6
        if not (even_if_not_due or is_due or news != self._told):
            return None
        self._told, self._told_at_s = news, self._running_s
        at_once = Availability(state.place, airborne=state.airborne)
        return Status(
            drone=self.name,
            time_s=state.time_s,
            revision=revision,
            phase=phase,
            position=state.position,
            free=availability(machine) if machine else at_once,
            sensors_left=self._log.sensors_left,
            turned_back=bool(machine and machine.turned_back),
            problem=problem,
            unacknowledged=self._log.unacknowledged,
        )

    def _phase_and_problem(self, state: VehicleState) -> tuple[Phase, str]:
        machine = self._machine
        if state.interruption == SETTLING and not state.airborne and self._running_s < _STARTING_S:
            return Phase.WAITING, ""
        if problem := state.interruption or state.problem:
            return Phase.HOLDING, problem
        if machine is None and state.airborne:
            return Phase.HOLDING, "it started in the air, and waits for its route and receipt"
        if machine is None:
            return (Phase.HOLDING if self._gauge.problem else Phase.WAITING), self._gauge.problem
        if problem := machine.problem:
            return Phase.HOLDING, problem
        if machine.turned_back:
            return machine.phase, self._gauge.problem or "its battery may not last the sortie"
        return machine.phase, machine.awaited

    def _adopt_route(self, state: VehicleState) -> None:
        route = self._route
        if route is None:
            return
        if self._machine:
            if route is not self._machine.itinerary.route:
                self._machine.switch_to(route)
        elif self._knows_enough_for(route, state):
            self._machine = StateMachine(
                route,
                state,
                interface=self._interface,
                gauge=self._gauge,
                log=self._log,
                radio=self._radio,
                tuning=self.tuning,
                report=self._report,
            )

    def _knows_enough_for(self, route: DroneRoute, state: VehicleState) -> bool:
        receipt = self._log.receipt
        if receipt is None or receipt.revision < route.revision:
            return False
        needs_charge = self._gauge.measured is None and has_battery(route.vehicle)
        return not needs_charge or self._running_s >= _BATTERY_PATIENCE_S

    def _report(self, sensor: RouteSensor, revision: int, outcome: Outcome, reason: str) -> None:
        assert self._state is not None
        time_s, position = self._state.time_s, self._state.position
        self._log.record(Reading(sensor.id, self.name, time_s, revision, position, outcome, reason))
