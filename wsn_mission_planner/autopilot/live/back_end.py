"""An autopilot behind the vehicle interface."""

import contextlib
from collections.abc import Callable, Sequence
from typing import Any

from wsn_mission_planner.autopilot.firmware import Firmware
from wsn_mission_planner.autopilot.link import Link, Task, VehicleError
from wsn_mission_planner.autopilot.live.commands import Commands
from wsn_mission_planner.autopilot.live.loaded_mission import without_repeats
from wsn_mission_planner.autopilot.live.mode_watch import ModeWatch
from wsn_mission_planner.autopilot.live.navigator import Leg, Navigator
from wsn_mission_planner.autopilot.live.telemetry import STALE_S, Telemetry, charge_of, unreadiness
from wsn_mission_planner.formats.exports.items import MissionPoint
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.model import InputError, Waypoint
from wsn_mission_planner.onboard.vehicle_interface import Onward, VehicleState
from wsn_mission_planner.protocol.messages import XY, XYZ, Vehicle

AWAITS_YES = "it waits for a yes to take off"
# No vehicle takes off with less of its battery, whether or not the plan has a limit.
LEAST_CHARGE = 0.3
# A drone that has no work yet, or cannot start, might later find someone beside it.
_YES_LASTS_S = 30.0
# Beyond the planned swap, a vehicle on the ground may be off or unready this long.
_RESTART_PATIENCE_S = 180.0
_REOPEN_PERIOD_S = 2.0


class AutopilotBackEnd:
    """A `VehicleInterface` for a vehicle that its link has found. Call `poll` often.

    Unless `asks` is False, each take-off needs a call of `allow_take_off`.
    """

    def __init__(self, link: Link, firmware: Firmware, frame: LocalFrame, *, asks: bool) -> None:
        self.state: VehicleState | None = None
        self.veto = ""  # a reason of the caller's why the vehicle must not be commanded
        self.failed_check = ""  # and one why it must not take off
        self._link, self._asks, self._is_allowed = link, asks, False
        self._telemetry = Telemetry(link, frame)
        self._watch = ModeWatch(firmware, link.latest["HEARTBEAT"])
        commands = Commands(link, firmware, self._watch)
        self._navigator = Navigator(link, firmware, frame, self._telemetry, commands)
        self._task: Task[None] | None = None
        self._problem = ""
        self._pad_z_m = self._swap_s = self._speed_m_s = 0.0
        self._ready_s = self._allowed_s = link.clock()
        self._broken_s: float | None = None

    def allow_take_off(self) -> str:
        """Say yes to the next take-off. Return why that is refused, or nothing."""
        if self._watch.overruled:
            return f"{self._watch.overruled}: resume it first"
        if self._telemetry.airborne:
            return "it is in the air"
        if fault := self._unreadiness():
            return fault
        self._is_allowed, self._allowed_s, self._problem = True, self._link.clock(), ""
        return ""

    def resume(self) -> str:
        """Take command back from a pilot or a failsafe. Return why that is refused, or nothing."""
        telemetry = self._telemetry
        if telemetry.silence_s > STALE_S:
            return "its link is silent"
        if self._watch.overruled and telemetry.armed and telemetry.is_on_the_ground:
            return "it is armed on the ground: disarm it"
        if self._watch.overruled:
            self._watch.resume()
        self._problem = ""
        return ""

    def poll(self, on_state: Callable[[], None]) -> None:
        """Read the link and send what is due. `on_state` is called for each new `state`."""
        if self._navigator.leg is None and self._link.clock() - self._allowed_s > _YES_LASTS_S:
            self._is_allowed = False
        try:
            if self._is_connected():
                self._telemetry.request_streams()
                for message in self._link.messages():
                    self._hear(message, on_state)
                if self._telemetry.silence_s > STALE_S:
                    self._publish(on_state)
                self._work(None)
        except OSError:
            self._broken_s = self._link.clock()
        if self._broken_s is not None:
            self._publish(on_state)

    @property
    def has_arrived(self) -> bool:
        leg = self._navigator.leg
        return leg is not None and leg.arrived_s is not None

    def fit(self, vehicle: Vehicle) -> None:
        self._navigator.pad, self._swap_s = vehicle.pad, vehicle.swap_time_s
        self._speed_m_s, self._pad_z_m = vehicle.speed_m_s, vehicle.pad_z_m

    def stopping_point(self) -> tuple[XY, float]:
        return self._navigator.stopping_point()

    def awaited_for_take_off(self) -> str:
        return self._unreadiness() or ("" if self._may_take_off else AWAITS_YES)

    def take_off(self, top: XYZ, onward: Onward) -> None:
        point = self._point(Waypoint(*top, self._speed_m_s))
        self._follow(point, [point], onward)

    def go(self, waypoints: Sequence[Waypoint], onward: Onward) -> None:
        start, *rest = map(self._point, waypoints)
        self._follow(start, without_repeats(start, rest) or [start], onward)

    def limit_speed(self, speed_m_s: float) -> None:
        self._navigator.speed_limit_m_s = speed_m_s

    def land(self, pad: XYZ) -> None:
        if self.state is None or not self.state.airborne:
            self._let_go()  # a take-off is called off; an armed vehicle soon disarms by itself
            self._is_allowed = False
        else:
            above = Waypoint(*pad[:2], self.state.position[2], self._speed_m_s)
            self._follow(self._point(above), [], list)

    @property
    def _may_take_off(self) -> bool:
        return (self._is_allowed or not self._asks) and not self._problem

    def _point(self, waypoint: Waypoint) -> MissionPoint:
        height_m = waypoint.z - self._pad_z_m
        return MissionPoint(waypoint.x, waypoint.y, height_m, waypoint.speed_m_s, waypoint.hold_s)

    def _follow(self, start: MissionPoint, points: list[MissionPoint], onward: Onward) -> None:
        def onward_points() -> list[MissionPoint]:
            return [*map(self._point, onward())]

        leg = Leg(start, points, onward_points, self._telemetry.time_s)
        self._navigator.follow(leg)
        if leg.first is None and not self._telemetry.armed:
            self._let_go()  # rather than arm for a mission that is out of date
            self._navigator.follow(leg)

    def _is_connected(self) -> bool:
        if self._broken_s is not None and self._link.clock() - self._broken_s >= _REOPEN_PERIOD_S:
            self._broken_s = self._link.clock()
            with contextlib.suppress(InputError):
                self._link.reopen()
                self._broken_s = None
        return self._broken_s is None

    def _hear(self, message: Any, on_state: Callable[[], None]) -> None:
        telemetry, was_airborne = self._telemetry, self._telemetry.airborne
        is_heartbeat = message.get_type() == "HEARTBEAT"
        if is_heartbeat:
            self._watch.hear(message, is_touching_down=self._navigator.is_touching_down)
        has_moved = telemetry.hear(message)
        if telemetry.airborne != was_airborne:
            self._is_allowed, self._problem, self._ready_s = False, "", self._link.clock()
            if was_airborne:
                self._let_go()
        if has_moved and telemetry.airborne and telemetry.step_s > STALE_S:
            self._navigator.has_strayed = True
        if self._watch.overruled:
            self._let_go()
            self._is_allowed = False
        if has_moved:
            self._navigator.watch_arrival()
            self._publish(on_state)
        self._work(message)

    def _publish(self, on_state: Callable[[], None]) -> None:
        telemetry = self._telemetry
        if telemetry.position is None or "EXTENDED_SYS_STATE" not in self._link.latest:
            return
        if interruption := self._interruption():
            self._let_go()
        x, y, height_m = telemetry.position
        self.state = VehicleState(
            telemetry.time_s,
            (x, y, self._pad_z_m + (height_m if telemetry.airborne else 0.0)),
            telemetry.velocity,
            telemetry.airborne,
            interruption=interruption,
            problem=self._problem or self._lasting_unreadiness(),
        )
        on_state()

    def _interruption(self) -> str:
        telemetry = self._telemetry
        if reason := self._watch.overruled or self.veto:
            return reason
        if telemetry.silence_s > STALE_S:
            self._is_allowed = False  # nothing may take off when the link returns, minutes later
            if telemetry.armed or self._navigator.leg:
                return "its link is silent"
        return "its way must be found again" if self._navigator.has_strayed else ""

    def _unreadiness(self) -> str:
        if self._telemetry.silence_s > STALE_S:
            return "its link is silent"
        if self._link.duplicate.found:
            return f"another vehicle on its link is system {self._link.target[0]} too"
        if (charge := charge_of(self._link)) is not None and charge < LEAST_CHARGE:
            return f"its battery is under {LEAST_CHARGE:.0%}"
        return self.failed_check or unreadiness(self._link)

    def _lasting_unreadiness(self) -> str:
        """A battery swap restarts a vehicle, which is no reason to give its sensors away."""
        if self._telemetry.armed or not (fault := self._unreadiness()):
            self._ready_s = self._link.clock()
            return ""
        is_overdue = self._link.clock() - self._ready_s > self._swap_s + _RESTART_PATIENCE_S
        return fault if is_overdue or self.failed_check else ""

    def _let_go(self) -> None:
        self._task = None
        self._navigator.forget()

    def _work(self, message: Any) -> None:
        """Step the task in hand, or start the next."""
        try:
            if self._task:
                self._task.send(message)
            elif task := self._next_task():
                self._task = task
                next(task)
        except StopIteration:
            self._task, self._problem = None, ""
        except VehicleError as error:
            self._let_go()
            self._problem, self._is_allowed = str(error), False
            self._navigator.has_strayed = True  # so that the state machine commands anew

    def _next_task(self) -> Task[None] | None:
        telemetry, leg = self._telemetry, self._navigator.leg
        if telemetry.airborne:
            return None if self._navigator.has_strayed else self._navigator.next_task()
        if leg is None or leg.first is not None or telemetry.armed:
            return None
        if fault := self.awaited_for_take_off():
            self._problem = self._problem or f"its take-off was broken off, and {fault}"
            return None
        return self._navigator.load(leg)
