"""ArduCopter's SITL and PX4's SIH, behind a radio, with a second link for a pilot who watches.

WSN_MISSION_ARDUPILOT and WSN_MISSION_PX4 name source trees in which they have been built. Both
listen on every interface, so they are started only where loopback is the only one.
"""

import fcntl
import os
import socket
import subprocess
import tempfile
import time
from pathlib import Path

from pymavlink.dialects.v20 import common as mavlink

from test.rigs.autopilots.radio import Radio, packets, udp_socket
from test.rigs.skipping import SkippedError
from wsn_mission_planner.autopilot.firmware import FIRMWARES, is_armed
from wsn_mission_planner.autopilot.link import Link
from wsn_mission_planner.autopilot.live.telemetry import unreadiness

VARIABLES = {"ardupilot": "WSN_MISSION_ARDUPILOT", "px4": "WSN_MISSION_PX4"}
SPEED_UPS = {"ardupilot": 10, "px4": 6}
_PROGRAMS = {"ardupilot": "build/sitl/bin/arducopter", "px4": "build/px4_sitl_default/bin/px4"}
# Batteries that outlast any test, and no logs. Nothing that affects the motion is changed.
_PARAMETERS = {
    "ardupilot": {"BATT_CAPACITY": 1_000_000, "LOG_BACKEND_TYPE": 0, "SIM_WIND_T": 1},
    "px4": {"SIM_BAT_DRAIN": 86_400, "SDLOG_MODE": -1},
}
# In place of PX4's own five links: one at half a radio's rate, as PX4 advises, and the pilot's.
_PX4_LINKS = """mavlink start -u {own} -o {radio} -r 2880
mavlink start -u {second} -o {pilot} -r 400000 -m custom
"""
_WATCHED_HZ = {33: 5, 245: 2, 1: 1, 24: 1}  # position, landed state, health, fix
_READY_S = 240


def tree_of(kind: str) -> Path:
    """Return a simulator's source tree, or raise `SkippedError` with what is missing."""
    if not (tree := os.environ.get(VARIABLES[kind])):
        raise SkippedError(
            f"needs {VARIABLES[kind]} to name a source tree with {_PROGRAMS[kind]} built"
        )
    if not (Path(tree) / _PROGRAMS[kind]).is_file():
        raise FileNotFoundError(f"{VARIABLES[kind]}: there is no {_PROGRAMS[kind]} in {tree}")
    if _interfaces_up() != ["lo"]:
        raise SkippedError("needs a network with only loopback, as `unshare -n` gives")
    return Path(tree)


def _interfaces_up() -> list[str]:
    get_flags = 0x8913  # SIOCGIFFLAGS; the lowest bit of the flags is IFF_UP
    with socket.socket() as any_socket:
        names = [name for _, name in socket.if_nameindex()]
        return [
            n
            for n in names
            if fcntl.ioctl(any_socket, get_flags, n.encode().ljust(40, b"\0"))[16] & 1
        ]


def _free_port() -> int:
    with udp_socket() as end:
        return end.getsockname()[1]


class Simulator:
    """One vehicle. Call `pump` often. `track` is time, latitude, longitude and height."""

    is_genuine = True

    def __init__(self, kind, place, system=1, *, speed_up=None, parameters=None):
        tree, self.kind, self.firmware = tree_of(kind), kind, FIRMWARES[kind]
        self.speed_up = speed_up or SPEED_UPS[kind]
        self.radio, self._air, self._vehicle = Radio(system), udp_socket(), None
        self.track, self.flights, self.texts = [], [], []
        self.time_s, self._armed_s, self._asked_s = 0.0, None, 0.0
        self._folder = tempfile.TemporaryDirectory(prefix="wsn-simulator-")
        ports = {"radio": self._air.getsockname()[1], "pilot": _free_port()}
        self.pilot = Link(f"udpin:127.0.0.1:{ports['pilot']}")
        prepare = self._arducopter if kind == "ardupilot" else self._px4
        parameters = {**_PARAMETERS[kind], **(parameters or {})}
        command, environment = prepare(tree, place, system, ports, parameters)
        with (Path(self._folder.name) / "output.log").open("wb") as log:
            self._process = subprocess.Popen(
                command,
                cwd=self._folder.name,
                env={**os.environ, **environment},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    def _arducopter(self, tree, place, system, ports, parameters):
        own = Path(self._folder.name) / "own.parm"
        own.write_text("".join(f"{name} {value}\n" for name, value in parameters.items()))
        command = [tree / _PROGRAMS["ardupilot"], "--model", "+", "-w", "-I", system]
        command += ["--sysid", system, "--speedup", self.speed_up]
        command += ["--home", f"{place[0]},{place[1]},400,0"]
        command += ["--defaults", f"{tree}/Tools/autotest/default_params/copter.parm,{own}"]
        command += ["--serial0", f"udpclient:127.0.0.1:{ports['pilot']}"]
        command += ["--serial1", f"udpclient:127.0.0.1:{ports['radio']}"]
        return [str(part) for part in command], {}

    def _px4(self, tree, place, system, ports, parameters):
        folder, build = Path(self._folder.name), (tree / _PROGRAMS["px4"]).parent.parent
        links = _PX4_LINKS.format(own=_free_port(), second=_free_port(), **ports)
        (folder / "px4-rc.mavlink").write_text(links)
        environment = {
            "PATH": f"{folder}:{os.environ['PATH']}",
            "PX4_SYS_AUTOSTART": "10040",
            "PX4_SIM_SPEED_FACTOR": str(self.speed_up),
            "PX4_HOME_LAT": str(place[0]),
            "PX4_HOME_LON": str(place[1]),
            "PX4_HOME_ALT": "400",
            **{f"PX4_PARAM_{name}": str(value) for name, value in parameters.items()},
        }
        command = [build / "bin/px4", "-d", "-i", system - 1, "-w", folder, build / "etc"]
        return [str(part) for part in command], environment

    @property
    def is_ready(self) -> bool:
        """Whether it has a fix and has passed its own checks."""
        return not unreadiness(self.pilot)

    @property
    def mode(self) -> int:
        return self.pilot.latest["HEARTBEAT"].custom_mode

    @property
    def is_armed(self) -> bool:
        return self._armed_s is not None

    def pump(self) -> None:
        """Carry packets both ways, and write down what the pilot sees."""
        for data, self._vehicle in packets(self._air):  # noqa: B020
            self.radio.write(data)
        for data in self.radio.from_station():
            if self._vehicle:
                self._air.sendto(data, self._vehicle)
        for message in self.pilot.messages():
            self.note(message)
        if self.pilot.latest and not self.track and time.monotonic() > self._asked_s + 0.5:
            self._asked_s = time.monotonic()
            for message_id, rate_hz in _WATCHED_HZ.items():
                self.pilot.send_command(
                    mavlink.MAV_CMD_SET_MESSAGE_INTERVAL, message_id, 1e6 / rate_hz
                )

    def note(self, message) -> None:
        kind = message.get_type()
        if kind == "GLOBAL_POSITION_INT" and message.lat:
            self.time_s = message.time_boot_ms / 1e3
            place = (message.lat / 1e7, message.lon / 1e7)
            self.track.append((self.time_s, *place, message.relative_alt / 1e3))
        elif kind == "STATUSTEXT":
            self.texts.append((self.time_s, message.text))
        elif kind == "HEARTBEAT" and is_armed(message) != self.is_armed:
            if self.is_armed:
                self.flights.append((self._armed_s, self.time_s))
            self._armed_s = None if self.is_armed else self.time_s

    def choose_mode(self, mode: int) -> None:
        """Change the mode as the pilot would."""
        self.pilot.send_command(mavlink.MAV_CMD_DO_SET_MODE, *self.firmware.mode_params(mode))

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        for each in (self.pilot, self._air, self.radio.socket):
            each.close()
        self._folder.cleanup()


def wait_until_ready(vehicles, *, only_for_a_fix=False) -> None:
    deadline_s = time.monotonic() + _READY_S
    while not all(each.is_ready or (only_for_a_fix and each.track) for each in vehicles):
        assert time.monotonic() < deadline_s, "a simulator did not get ready"
        time.sleep(0.01)
        for vehicle in vehicles:
            vehicle.pump()
