"""Put one sortie on a vehicle, and prove that it is there."""

import logging
import math
from dataclasses import dataclass

from pymavlink.dialects.v20 import common as mavlink

from wsn_mission_planner.autopilot.fence_state import FENCE_MEANINGS, FenceState, fence_state
from wsn_mission_planner.autopilot.firmware import Firmware, firmware_of, is_armed
from wsn_mission_planner.autopilot.link import Link, Task, VehicleError
from wsn_mission_planner.autopilot.queries import place_of, read_parameters, request_messages
from wsn_mission_planner.autopilot.transfer import store
from wsn_mission_planner.formats.exports.mission import Mission
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.model import Origin, Point

_log = logging.getLogger("wsn_mission_planner")

_ON_THE_PAD_M = 10.0
_POSITION_REQUESTS = 5


@dataclass(frozen=True)
class Uploaded:
    """The vehicle that holds the mission, and what it makes of the geofence if one was sent."""

    system: int
    fence: FenceState | None


def find_disarmed(link: Link, timeout_s: float) -> Task[Firmware | None]:
    """Wait for the vehicle, refuse it if it is armed, and return its firmware if that is known."""
    yield from link.find_vehicle(timeout_s)
    _refuse_armed(link)
    # The answers also show a second vehicle with the same id sooner than heartbeats do.
    yield from request_messages(link, ["GLOBAL_POSITION_INT"], _POSITION_REQUESTS)
    link.refuse_duplicate()
    _refuse_armed(link)
    return firmware_of(link.latest["HEARTBEAT"])


def upload(link: Link, mission: Mission, *, fence: bool) -> Task[Uploaded]:
    """Replace the mission, and the geofence if asked, of the vehicle that `find_disarmed` found.

    Raises `VehicleError` unless the read-back agrees.
    """
    firmware, mark = firmware_of(link.latest["HEARTBEAT"]), link.texts.mark
    home = [mission.home] if firmware and firmware.has_home_item else []
    _warn_if_off_the_pad(link, mission.pad)
    try:
        if fence:
            yield from store(link, mission.fence.items, mavlink.MAV_MISSION_TYPE_FENCE)
        items = [*home, *mission.items]
        yield from store(link, items, mavlink.MAV_MISSION_TYPE_MISSION, first_compared=len(home))
    except VehicleError as error:
        link.refuse_duplicate()
        raise VehicleError(f"{error}. Do not fly: it may hold a part of the mission") from error
    state = None
    if fence:
        values = (yield from read_parameters(link, firmware, FENCE_MEANINGS)) if firmware else {}
        state = fence_state(firmware, values)
        farthest_m = max(_metres_between(mission.pad, item.place) for item in mission.placed_items)
        if conflict := state.conflict(farthest_m, mission.highest_m):
            _log.warning("the vehicle will not fly the whole sortie: %s", conflict)
    link.refuse_duplicate()
    if said := link.texts.since(mark):
        _log.warning("the vehicle says %s", said)
    return Uploaded(link.target[0], state)


def _refuse_armed(link: Link) -> None:
    if is_armed(link.latest["HEARTBEAT"]):
        raise VehicleError("the vehicle is armed, and might fly a new mission at once: disarm it")


def _warn_if_off_the_pad(link: Link, pad: Point) -> None:
    if (place := place_of(link)) is None:
        _log.warning(
            "the vehicle gives no position, so it could not be checked that it stands on the pad "
            "at %s,%s",
            *pad,
        )
    elif (away_m := _metres_between(pad, place)) > _ON_THE_PAD_M:
        _log.warning(
            "the vehicle stands %.0f m from the pad at %s,%s, where the mission starts and lands",
            away_m,
            *pad,
        )


def _metres_between(one: Point, other: Point) -> float:
    return math.hypot(*LocalFrame(Origin(*one)).to_local(*other))
