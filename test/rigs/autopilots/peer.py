"""A stand-in for ArduCopter or PX4 on loopback, for machines without their simulators.

It shares no code with the product, and keeps the habits seen in the genuine simulators:

- ArduCopter sends no position unasked, keeps its home as item 0, does not arm in AUTO, overwrites
  its mission in place, cuts holds to whole seconds, and stores 69 corners of a fence. It fails its
  own checks while a fence of polygons alone is on and empty.
- PX4 denies the first start after an upload, and changes to Hold when a mission ends.
- Both keep their item index when the mission is replaced, forget a mission's speed when they
  leave it, and disarm by themselves on the ground.
"""

import math
import struct
import time

from pymavlink.dialects.v20 import common as mav
from pyproj import Geod

from test.rigs.autopilots.radio import Radio

STEP_S = 0.1
_MODES = {
    "ardupilot": {"idle": 0, "mission": 3, "hold": 4},
    "px4": {"idle": 3 << 24 | 4 << 16, "mission": 4 << 24 | 4 << 16, "hold": 3 << 24 | 4 << 16},
}
_PARAMETERS = {
    "ardupilot": {
        "WPNAV_SPEED": 1000,
        "WPNAV_SPEED_UP": 250,
        "WPNAV_SPEED_DN": 150,
        "LAND_SPEED": 50,
        "WPNAV_ACCEL": 250,
        "RTL_ALT": 1500,
        "FENCE_ENABLE": 0,
        "FENCE_TYPE": 7,
        "FENCE_ACTION": 1,
        "FENCE_RADIUS": 300,
        "FENCE_ALT_MAX": 100,
    },
    "px4": {
        "MPC_XY_VEL_MAX": 12,
        "MPC_Z_V_AUTO_UP": 3,
        "MPC_Z_V_AUTO_DN": 1.5,
        "MPC_ACC_HOR": 3,
        "MPC_LAND_SPEED": 0.7,
        "RTL_RETURN_ALT": 30,
        "GF_ACTION": 2,
        "GF_MAX_HOR_DIST": 0,
        "GF_MAX_VER_DIST": 0,
    },
}
_ACCELERATION, _VERTICAL_M_S, _DEFAULT_M_S = 2.5, 2.5, 5.0
_HOME_OFF = 9  # 1e-7 degrees: a home is never quite where the vehicle was first seen
_FENCE_CORNERS = {"ardupilot": 69, "px4": 64}


class Peer:
    """One vehicle. Each `pump` is `STEP_S` of its time. `heard` is all that reached it."""

    is_genuine = False

    def __init__(self, kind, place, system=1, *, parameters=None, key=None):
        self.kind, self.radio = kind, Radio(system)
        self.parameters = {**_PARAMETERS[kind], **(parameters or {})}
        self.track, self.flights, self.heard = [], [], []
        self.time_s, self.charge, self.fix_type, self.refuses_to_arm = 0.0, 100, 3, ""
        self.position, self.velocity = [0.0, 0.0, 0.0], [0.0, 0.0, 0.0]
        self.lists = {mav.MAV_MISSION_TYPE_MISSION: [], mav.MAV_MISSION_TYPE_FENCE: []}
        self.out = mav.MAVLink(self.radio, system, 1)
        self.out.robust_parsing = True
        self.out.signing.secret_key, self.out.signing.sign_outgoing = key, bool(key)
        self.out.signing.timestamp = int((time.time() - 1_420_070_400) * 1e5)
        self._place, self._modes, self._is_px4 = place, _MODES[kind], kind == "px4"
        self.mode, self._armed_s, self._speed_m_s = self._modes["idle"], None, _DEFAULT_M_S
        self._index, self._held_s, self._idle_s, self._denies_start = 0, 0.0, 0.0, False
        self._upload, self._last_stored = None, None
        self._periods_s = {
            0: 1.0,
            **({33: 0.2, 1: 1, 24: 1, 42: 1, 245: 1} if self._is_px4 else {}),
        }
        self._sent_s = {}
        east = Geod(ellps="WGS84").fwd(place[1], place[0], 90, 1000)
        north = Geod(ellps="WGS84").fwd(place[1], place[0], 0, 1000)
        self._per_m = ((north[1] - place[0]) / 1000, (east[0] - place[1]) / 1000)

    is_ready = True
    is_paused = False  # it talks, and does not move

    @property
    def is_armed(self):
        return self._armed_s is not None

    @property
    def place(self):
        (north, east), (x, y, _) = self._per_m, self.position
        return self._place[0] + y * north, self._place[1] + x * east

    def close(self):
        self.radio.socket.close()

    def choose_mode(self, mode):
        if mode != self.mode:
            self.mode, self._speed_m_s, self._held_s = mode, _DEFAULT_M_S, 0.0
        self._send(0)

    def answer(self):
        """Deal with what has come, while no time passes."""
        for data in self.radio.from_station():
            for message in self.out.parse_buffer(data) or ():
                if getattr(message, "target_system", None) == self.out.srcSystem:
                    self.heard.append(message)
                    getattr(self, f"_on_{message.get_type().lower()}", lambda _: None)(message)

    def pump(self):
        self.answer()
        self.time_s += STEP_S
        if not self.is_paused:
            self._move(self._goal())
        self.track.append((self.time_s, *self.place, self.position[2]))
        self._idle_s = self._idle_s + STEP_S if self.is_armed and self.position[2] == 0 else 0.0
        if self._idle_s > 10:
            self._disarm()
        for message_id, period_s in self._periods_s.items():
            if self.time_s - self._sent_s.get(message_id, -9) >= period_s - 1e-6:
                self._sent_s[message_id] = self.time_s
                self._send(message_id)

    # Flight

    def _goal(self):
        """Return where the mission leads now, or None to stand still."""
        items = self.lists[mav.MAV_MISSION_TYPE_MISSION]
        self._index = max(self._index, 0 if self._is_px4 else 1)
        if not self.is_armed or self.mode != self._modes["mission"] or self._index >= len(items):
            return None
        item = items[self._index]
        if item.command == mav.MAV_CMD_DO_CHANGE_SPEED:
            self._speed_m_s = item.param2
            return self._advance()
        x = (item.y / 1e7 - self._place[1]) / self._per_m[1]
        goal = [x, (item.x / 1e7 - self._place[0]) / self._per_m[0], item.z]
        if item.command == mav.MAV_CMD_NAV_TAKEOFF:
            goal[:2] = self.position[:2]
        elif self.position[2] == 0 and item.command != mav.MAV_CMD_NAV_LAND:
            return None
        is_bend = item.command == mav.MAV_CMD_NAV_WAYPOINT and not item.param1
        if item.command == mav.MAV_CMD_NAV_LAND and self.position[2] == 0:
            if self._is_px4:
                self.choose_mode(self._modes["hold"])
            self._disarm()
        elif item.command in (16, 22) and math.dist(goal, self.position) < (
            1.5 if is_bend else 0.3
        ):
            self._held_s += STEP_S
            if self._held_s > int(item.param1):
                return self._advance()
        return goal

    def _advance(self):
        self._index, self._held_s = self._index + 1, 0.0
        self._send(42)
        return self._goal()

    def _move(self, goal):
        wanted = [0.0, 0.0, 0.0]
        if goal and (away_m := math.dist(goal, self.position)) > 0:
            way = [(b - a) / away_m for a, b in zip(self.position, goal, strict=True)]
            least_m_s = 0.4 if goal[2] == 0 else 0.0
            speed = min(math.sqrt(1.6 * _ACCELERATION * away_m), max(1.5 * away_m, least_m_s))
            speed = min(speed, self._speed_m_s, _VERTICAL_M_S / max(abs(way[2]), 1e-9))
            wanted = [speed * each for each in way]
        change = math.dist(wanted, self.velocity)
        share = min(1.0, _ACCELERATION * STEP_S / change) if change else 0.0
        self.velocity = [v + (w - v) * share for v, w in zip(self.velocity, wanted, strict=True)]
        self.position = [p + v * STEP_S for p, v in zip(self.position, self.velocity, strict=True)]
        if self.position[2] <= 0:
            self.position[2], self.velocity = 0.0, [0.0, 0.0, 0.0]

    def _disarm(self):
        self.flights.append((self._armed_s, self.time_s))
        self._armed_s = None
        self._send(0)

    # Messages

    def _send(self, message_id):
        out, (east, north, up) = self.out, self.velocity
        degrees = [round(each * 1e7) if self.fix_type >= 3 else 0 for each in self.place]
        if message_id == 0:
            autopilot = mav.MAV_AUTOPILOT_PX4 if self._is_px4 else mav.MAV_AUTOPILOT_ARDUPILOTMEGA
            out.heartbeat_send(2, autopilot, 1 + 128 * self.is_armed, self.mode, 3 + self.is_armed)
        elif message_id == 33:
            height_mm, speeds = round(self.position[2] * 1e3), (north, east, -up)
            out.global_position_int_send(
                round(self.time_s * 1e3),
                *degrees,
                0,
                height_mm,
                *(round(v * 100) for v in speeds),
                0,
            )
        elif message_id == 242:
            home = [round(each * 1e7) + _HOME_OFF for each in self._place]
            out.home_position_send(*home, 0, 0, 0, 0, [1, 0, 0, 0], 0, 0, 0)
        elif message_id == 1:
            bit = mav.MAV_SYS_STATUS_PREARM_CHECK
            fence = [self.parameters.get(name) for name in ("FENCE_ENABLE", "FENCE_TYPE")]
            is_fit = fence != [1, 4] or bool(self.lists[mav.MAV_MISSION_TYPE_FENCE])
            out.sys_status_send(bit, bit, bit * is_fit, 0, 12_600, 0, self.charge, 0, 0, 0, 0, 0, 0)
        elif message_id == 24:
            out.gps_raw_int_send(0, self.fix_type, *degrees, 0, 100, 100, 0, 0, 12)
        elif message_id == 42:
            out.mission_current_send(self._index)
        elif message_id == 245:
            out.extended_sys_state_send(0, 2 if self.position[2] > 0 else 1)

    def _on_command_long(self, message):
        result, command = mav.MAV_RESULT_ACCEPTED, message.command
        if command == mav.MAV_CMD_REQUEST_MESSAGE:
            self._send(int(message.param1))
        elif command == mav.MAV_CMD_SET_MESSAGE_INTERVAL:
            self._periods_s[int(message.param1)] = message.param2 / 1e6
        elif command == mav.MAV_CMD_DO_SET_MODE:
            main, sub = int(message.param2), int(message.param3)
            self.choose_mode(main << 16 | sub << 24 if self._is_px4 else main)
        elif command == mav.MAV_CMD_DO_CHANGE_SPEED:
            self._speed_m_s = message.param2
        elif command == mav.MAV_CMD_COMPONENT_ARM_DISARM and message.param1 == 1:
            in_auto = not self._is_px4 and self.mode == self._modes["mission"]
            if reason := self.refuses_to_arm or ("Arm: Auto mode not armable" * in_auto):
                self.out.statustext_send(mav.MAV_SEVERITY_CRITICAL, reason.encode())
                result = mav.MAV_RESULT_FAILED
            elif not self.is_armed:
                self._armed_s = self.time_s
        elif command == mav.MAV_CMD_MISSION_START and not self._denies_start:
            self.choose_mode(self._modes["mission"])
        else:
            result, self._denies_start = mav.MAV_RESULT_DENIED, False
        self.out.command_ack_send(command, result)

    def _on_param_request_read(self, message):
        if (value := self.parameters.get(message.param_id)) is not None:
            kind = mav.MAV_PARAM_TYPE_REAL32
            if message.param_id == "GF_ACTION":
                kind, (value,) = (
                    mav.MAV_PARAM_TYPE_INT32,
                    struct.unpack("f", struct.pack("i", value)),
                )
            self.out.param_value_send(message.param_id.encode(), value, kind, 1, 0)

    def _on_mission_set_current(self, message):
        if message.seq < len(self.lists[mav.MAV_MISSION_TYPE_MISSION]):
            self._index, self._held_s = message.seq, 0.0
            self._send(42)

    def _on_mission_count(self, message):
        self._upload, self._last_stored = (message.mission_type, message.count, []), None
        self.out.mission_request_int_send(255, 0, 0, message.mission_type)

    def _on_mission_item_int(self, item):
        if self._upload is None:
            again = self._is_px4 and item.seq == self._last_stored
            result = mav.MAV_MISSION_ACCEPTED if again else mav.MAV_MISSION_ERROR
            self.out.mission_ack_send(255, 0, result, item.mission_type)
            return
        kind, count, items = self._upload
        if item.seq == len(items):
            items.append(item)
            if not self._is_px4 and kind == mav.MAV_MISSION_TYPE_MISSION:
                self.lists[kind] = [*items, *self.lists[kind][len(items) : count]]
        if len(items) < count:
            self.out.mission_request_int_send(255, 0, len(items), kind)
            return
        self._upload, self._last_stored, self._denies_start = None, item.seq, self._is_px4
        if kind == mav.MAV_MISSION_TYPE_FENCE and count > _FENCE_CORNERS[self.kind]:
            self.out.mission_ack_send(255, 0, mav.MAV_MISSION_ERROR, kind)
            self.out.statustext_send(mav.MAV_SEVERITY_WARNING, b"Fence exceeds storage size")
        else:
            self.lists[kind] = items
            self.out.mission_ack_send(255, 0, mav.MAV_MISSION_ACCEPTED, kind)

    def _on_mission_request_list(self, message):
        kind = message.mission_type
        self.out.mission_count_send(255, 0, len(self.lists[kind]), kind)

    def _on_mission_request_int(self, message):
        if message.seq < len(items := self.lists[message.mission_type]):
            item = items[message.seq]
            fields = [getattr(item, name) for name in item.fieldnames[2:]]
            self.out.mission_item_int_send(255, 0, *fields)
