"""One drone's side of the protocol: routes and odometry in; commands, readings and status out."""

import math

from wsn_mission_planner.onboard.availability import availability
from wsn_mission_planner.onboard.battery import Gauge, drains
from wsn_mission_planner.onboard.motion import STILL, Odometry, speed_is_borne_out
from wsn_mission_planner.onboard.radio import Radio, SimulatedRadio
from wsn_mission_planner.onboard.reading_log import ReadingLog
from wsn_mission_planner.onboard.route_check import check_route
from wsn_mission_planner.onboard.stall_detector import StallDetector
from wsn_mission_planner.onboard.state_machine import StateMachine
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.velocity_control import GROUND_M, Pilot
from wsn_mission_planner.protocol.messages import (
    ON_THE_GROUND,
    STATUS_PERIOD_S,
    XYZ,
    Availability,
    DroneRoute,
    Outcome,
    Phase,
    Reading,
    Receipt,
    RouteSensor,
    Status,
)

# Started in the air, it waits this long to hear how much battery is left.
_BATTERY_PATIENCE_S = 3.0


class Follower:
    """Its only clock is the odometry's, so it bears any rate of time, and a pause."""

    def __init__(self, name: str, *, radio: Radio | None = None, tuning: Tuning | None = None):
        self.name = name
        self.tuning = tuning or Tuning()
        self._radio = radio or SimulatedRadio()
        self._pilot, self._gauge, self._log = Pilot(self.tuning), Gauge(), ReadingLog()
        self._machine: StateMachine | None = None
        self._route: DroneRoute | None = None
        self._stalls = StallDetector()
        self._heard: Odometry | None = None
        self._time_s: float | None = None
        self._running_s = 0.0
        self._stale = False
        self._command = STILL
        self._told: tuple[object, ...] = ()
        self._told_at_s = -math.inf

    def on_route(self, route: DroneRoute) -> None:
        """Take a route, unless a newer one is known. Raises InputError if it cannot be flown."""
        if self._route is None or route.revision > self._route.revision:
            check_route(route)
            self._route = route

    def on_receipt(self, receipt: Receipt) -> None:
        self._log.on_receipt(receipt)

    def on_battery(self, charge: float) -> None:
        """Take the share of the battery that is left. ROS sends NaN where it is not measured."""
        if 0 <= charge <= 1:
            self._gauge.measure(charge)

    def on_stale_odometry(self) -> XYZ:
        """Stop until odometry comes again, and return the command that does so."""
        self._stale, self._command = True, STILL
        return STILL

    def on_odometry(self, odometry: Odometry) -> XYZ:
        """Return the velocity to command, in the body frame."""
        if not math.isfinite(sum(odometry.position + odometry.attitude + odometry.velocity)):
            return self.on_stale_odometry()
        elapsed_s = math.inf if self._time_s is None else odometry.time_s - self._time_s
        if elapsed_s == 0:
            return self._command
        gap = self._stale or not 0 < elapsed_s <= self.tuning.odometry_timeout
        before, self._heard = self._heard, odometry
        if gap and not speed_is_borne_out(odometry, before):  # the next command starts from it
            return self.on_stale_odometry()
        elapsed_s = elapsed_s if 0 < elapsed_s < math.inf else 0.0
        observed_s = 0.0 if gap else elapsed_s
        self._time_s, self._stale = odometry.time_s, False
        self._running_s += elapsed_s
        self._pilot.measure(odometry, observed_s)
        if gap:
            self._take_over()
        self._adopt_route()
        if self._machine:
            self._machine.step(elapsed_s, observed_s)
            self._stalls.watch(odometry, observed_s, self._machine)
        self._command = self._pilot.steer() if self._is_airborne else self._pilot.rest()
        return self._command

    def take_readings(self) -> list[Reading]:
        """Return the attempts that have ended since the last call."""
        return self._log.take_unpublished()

    def take_status(self, *, even_if_not_due: bool = False) -> Status | None:
        """Return the status if it has changed or is due. There is none before any odometry."""
        if self._time_s is None:
            return None
        sorties, (phase, problem) = self._machine, self._phase_and_problem()
        revision = sorties.itinerary.route.revision if sorties else 0
        news = (phase, problem, revision)
        is_due = self._running_s - self._told_at_s >= STATUS_PERIOD_S - 1e-6
        if not (even_if_not_due or is_due or news != self._told):
            return None
        self._told, self._told_at_s = news, self._running_s
        at_once = Availability(self._pilot.place, airborne=self._is_airborne)
        return Status(
            drone=self.name,
            time_s=self._time_s,
            revision=revision,
            phase=phase,
            position=self._pilot.position,
            free=availability(sorties) if sorties else at_once,
            sensors_left=self._log.sensors_left,
            turned_back=bool(sorties and sorties.turned_back),
            problem=problem,
            unacknowledged=self._log.unacknowledged,
        )

    @property
    def _is_airborne(self) -> bool:
        if self._machine:
            return self._machine.phase not in ON_THE_GROUND
        return self._pilot.position[2] > GROUND_M

    def _phase_and_problem(self) -> tuple[Phase, str]:
        sorties = self._machine
        if self._stale:
            return Phase.HOLDING, "its odometry is stale"
        if sorties is None and self._is_airborne:
            return Phase.HOLDING, "it started in the air, and waits for its route and receipt"
        if sorties is None:
            return Phase.WAITING, ""
        if problem := self._stalls.problem or sorties.hindrance:
            return Phase.HOLDING, problem
        return sorties.phase, "its battery may not last the sortie" if sorties.turned_back else ""

    def _take_over(self) -> None:
        self._pilot.take_over()
        if self._machine:
            self._machine.find_the_way_again()
        else:
            self._pilot.height_m = self._pilot.position[2]

    def _adopt_route(self) -> None:
        route = self._route
        if route is None:
            return
        if self._machine:
            if route is not self._machine.itinerary.route:
                self._machine.switch_to(route)
        elif self._knows_enough_for(route):
            self._machine = StateMachine(
                route,
                pilot=self._pilot,
                gauge=self._gauge,
                log=self._log,
                radio=self._radio,
                tuning=self.tuning,
                report=self._report,
            )

    def _knows_enough_for(self, route: DroneRoute) -> bool:
        receipt = self._log.receipt
        if receipt is None or receipt.revision < route.revision:
            return False
        needs_charge = self._is_airborne and self._gauge.measured is None and drains(route.vehicle)
        return not needs_charge or self._running_s >= _BATTERY_PATIENCE_S

    def _report(self, sensor: RouteSensor, revision: int, outcome: Outcome, reason: str) -> None:
        time_s, position = self._time_s or 0.0, self._pilot.position
        self._log.record(Reading(sensor.id, self.name, time_s, revision, position, outcome, reason))
