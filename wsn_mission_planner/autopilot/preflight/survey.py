"""Find the vehicle on a link: its kind, its place, its state and its parameters."""

import contextlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from wsn_mission_planner.autopilot.firmware import Firmware, firmware_of, is_armed, is_multicopter
from wsn_mission_planner.autopilot.link import Link, Task, VehicleError
from wsn_mission_planner.autopilot.live.telemetry import charge_of, unreadiness
from wsn_mission_planner.autopilot.queries import place_of, read_parameters, request_messages
from wsn_mission_planner.autopilot.transfer import UNITS_PER_DEGREE
from wsn_mission_planner.model import DroneSpec, InputError, Point
from wsn_mission_planner.model.values import refuse_repeats

_LINK = re.compile(r"([^=]+)=([^@]+)(?:@(\d{1,3}))?")
_SYSTEMS = range(1, 255)
_STATE = ("GLOBAL_POSITION_INT", "GPS_RAW_INT", "SYS_STATUS")
_ASK_AGAIN_S = 0.5


class NamedLink(NamedTuple):
    """Where a drone is heard, and its system id if the user gave one."""

    drone: str
    address: str
    system: int | None


@dataclass(frozen=True)
class Survey:
    """`pad` is where it stands or, if it is armed, its home. `parameters` are by their meaning."""

    link: NamedLink
    firmware: Firmware
    pad: Point
    is_armed: bool
    unreadiness: str
    satellites: int
    charge: float | None
    parameters: Mapping[str, float]


def named_links(texts: Iterable[str]) -> list[NamedLink]:
    """Parse texts such as `drone_1=udpin:127.0.0.1:14550` or `drone_2=/dev/ttyUSB0,57600@2`."""
    links = []
    for text in texts:
        match = _LINK.fullmatch(text)
        if not match or (match[3] and int(match[3]) not in _SYSTEMS):
            raise InputError(
                f"the link {text!r} must be DRONE=ADDRESS, or DRONE=ADDRESS@ID with a system id "
                "from 1 to 254"
            )
        system = int(match[3]) if match[3] else None
        links.append(NamedLink(DroneSpec(match[1]).name, match[2], system))
    if not links:
        raise InputError("give a link for each drone, as DRONE=ADDRESS: there is no default")
    refuse_repeats([link.drone for link in links], "the drone")
    if len({link.address for link in links}) < len(links):
        raise InputError(
            "each drone needs an address of its own: split a shared radio with a router"
        )
    return links


def find_multicopter(link: Link, timeout_s: float) -> Task[Firmware]:
    """Wait for the vehicle, and refuse one that cannot be flown."""
    yield from link.find_vehicle(timeout_s, how_to_choose="add @ID to its address")
    firmware = firmware_of(heartbeat := link.latest["HEARTBEAT"])
    if firmware is None or not is_multicopter(heartbeat):
        raise InputError(f"the vehicle on {link.address} is no ArduCopter or PX4 multicopter")
    return firmware


def survey(named: NamedLink, key: bytes | None, timeout_s: float) -> Survey:
    """Wait up to `timeout_s` for a heartbeat, and as long again for the vehicle to be ready."""
    try:
        with contextlib.closing(Link(named.address, named.system, key)) as link:
            return link.run(_survey(link, named, timeout_s))
    except (VehicleError, InputError) as error:
        raise type(error)(f"{named.drone}: {error}") from None


def _survey(link: Link, named: NamedLink, timeout_s: float) -> Task[Survey]:
    firmware = yield from find_multicopter(link, timeout_s)
    deadline_s = link.clock() + timeout_s
    while True:
        mark = link.texts.mark
        yield from request_messages(link, _STATE)
        armed = is_armed(link.latest["HEARTBEAT"])
        if armed or not unreadiness(link) or link.clock() >= deadline_s:
            break
        yield from link.pause(_ASK_AGAIN_S)
    pad = (yield from _home(link)) if armed else place_of(link)
    if pad is None:
        raise (yield from link.explained("it has no position, so it has no pad", mark))
    parameters = yield from read_parameters(link, firmware, firmware.parameters)
    link.refuse_duplicate()
    fault, said = "" if armed else unreadiness(link), link.texts.since(0)
    return Survey(
        link=named._replace(system=link.target[0]),
        firmware=firmware,
        pad=pad,
        is_armed=armed,
        unreadiness=f"{fault}; it says {said}" if fault and said else fault,
        satellites=getattr(link.latest.get("GPS_RAW_INT"), "satellites_visible", 0),
        charge=charge_of(link),
        parameters=parameters,
    )


def _home(link: Link) -> Task[Point | None]:
    yield from request_messages(link, ["HOME_POSITION"])
    home = link.latest.get("HOME_POSITION")
    return home and (home.latitude / UNITS_PER_DEGREE, home.longitude / UNITS_PER_DEGREE)
