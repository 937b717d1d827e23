"""The few messages that a flight needs from a vehicle, and what they say."""

import math
import time
from typing import Any

from pymavlink.dialects.v20 import common as mavlink

from wsn_mission_planner.autopilot.firmware import is_armed
from wsn_mission_planner.autopilot.link import Link
from wsn_mission_planner.autopilot.queries import message_id, place_of
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.protocol.messages import XYZ

# With heartbeats and signatures, about 650 of the 5,760 bytes a second of a 57,600 baud radio.
STREAMS_HZ = {
    "GLOBAL_POSITION_INT": 5,
    "MISSION_CURRENT": 3,
    "EXTENDED_SYS_STATE": 2,
    "SYS_STATUS": 1,
    "GPS_RAW_INT": 1,
}
# A position older than this is not acted on.
STALE_S = 3.0
_OFF_THE_GROUND = (
    mavlink.MAV_LANDED_STATE_IN_AIR,
    mavlink.MAV_LANDED_STATE_TAKEOFF,
    mavlink.MAV_LANDED_STATE_LANDING,
)
_OFF_THE_GROUND_M = 2.0
# A vehicle's clock that steps back further than this has restarted; less is a late packet.
_RESTART_S = 5.0


class Telemetry:
    """Positions are in the route's frame, with heights above the vehicle's home.

    `time_s` starts at this computer's time, runs on the vehicle's clock, and never steps back.
    """

    def __init__(self, link: Link, frame: LocalFrame) -> None:
        self.time_s = time.time()
        self.step_s = 0.0  # between the last two positions
        self.position: XYZ | None = None
        self.velocity: XYZ = (0.0, 0.0, 0.0)
        self.airborne = False
        self._link, self._frame = link, frame
        self._boot_s: float | None = None
        self._position_heard_s = self._requested_s = -math.inf
        self._missing = set(STREAMS_HZ)

    @property
    def silence_s(self) -> float:
        """The time since the last position, on the link's clock."""
        return self._link.clock() - self._position_heard_s

    @property
    def armed(self) -> bool:
        return is_armed(self._link.latest["HEARTBEAT"])

    @property
    def is_on_the_ground(self) -> bool:
        """Whether the vehicle says so. It may still be armed, and then counts as `airborne`."""
        state = self._link.latest.get("EXTENDED_SYS_STATE")
        return state is not None and state.landed_state == mavlink.MAV_LANDED_STATE_ON_GROUND

    def request_streams(self) -> None:
        """Ask for each message that has not come lately. A restart makes a vehicle forget them."""
        if self._link.clock() - self._requested_s < STALE_S:
            return
        self._requested_s = self._link.clock()
        for kind in sorted(self._missing):
            interval_us = 1e6 / STREAMS_HZ[kind]
            self._link.send_command(
                mavlink.MAV_CMD_SET_MESSAGE_INTERVAL, message_id(kind), interval_us
            )
        self._missing = set(STREAMS_HZ)

    def hear(self, message: Any) -> bool:
        """Take a message, and return whether it gave a new position."""
        kind = message.get_type()
        if self._requested_s > -math.inf:
            self._missing.discard(kind)
        if kind == "HEARTBEAT" and not self.armed:
            self.airborne = False
        elif kind == "EXTENDED_SYS_STATE":
            self.airborne |= self.armed and message.landed_state in _OFF_THE_GROUND
        return kind == "GLOBAL_POSITION_INT" and self._hear_position(message)

    def _hear_position(self, message: Any) -> bool:
        if (place := place_of(self._link)) is None:
            return False
        boot_s = message.time_boot_ms / 1e3
        step_s = 0.0 if self._boot_s is None else boot_s - self._boot_s
        if step_s < -_RESTART_S:
            step_s = max(self.silence_s, boot_s)
        elif step_s <= 0 and self._boot_s is not None:
            return False
        self.time_s, self.step_s = self.time_s + step_s, step_s
        self._boot_s, self._position_heard_s = boot_s, self._link.clock()
        self.position = (*self._frame.to_local(*place), message.relative_alt / 1e3)
        self.velocity = (message.vy / 100, message.vx / 100, -message.vz / 100)
        is_high = self.position[2] > _OFF_THE_GROUND_M and not self.is_on_the_ground
        self.airborne |= self.armed and is_high
        return True


def charge_of(link: Link) -> float | None:
    """Return the share of the battery that is left, if the vehicle measures it."""
    status = link.latest.get("SYS_STATUS")
    is_known = status is not None and 0 <= status.battery_remaining <= 100
    return link.latest["SYS_STATUS"].battery_remaining / 100 if is_known else None


def unreadiness(link: Link) -> str:
    """Say why a vehicle on the ground is not fit to take off; empty if it is."""
    fix, status = link.latest.get("GPS_RAW_INT"), link.latest.get("SYS_STATUS")
    if fix is None or fix.fix_type < mavlink.GPS_FIX_TYPE_3D_FIX or place_of(link) is None:
        return "it has no 3-D fix"
    if status is None:
        return "it does not report its health"
    bit = mavlink.MAV_SYS_STATUS_PREARM_CHECK
    is_checked = (
        status.onboard_control_sensors_present | status.onboard_control_sensors_enabled
    ) & bit
    if is_checked and not status.onboard_control_sensors_health & bit:
        return "its own checks before arming fail"
    return ""
