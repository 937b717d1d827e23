"""Ask a vehicle for messages and parameters. Nothing here changes the vehicle."""

import struct
from collections.abc import Collection
from typing import Any

from pymavlink.dialects.v20 import common as mavlink

from wsn_mission_planner.autopilot.firmware import PX4, Firmware
from wsn_mission_planner.autopilot.link import TRIES, Link, Task
from wsn_mission_planner.autopilot.transfer import UNITS_PER_DEGREE
from wsn_mission_planner.model import Point

_BY_NAME = -1
_ROUNDS_WITHOUT_NEWS = 4


def message_id(kind: str) -> int:
    return int(getattr(mavlink, f"MAVLINK_MSG_ID_{kind}"))


def request_messages(link: Link, kinds: Collection[str], rounds: int = TRIES) -> Task[None]:
    """Bring these messages in `link.latest` up to date. ArduCopter sends none unasked."""
    missing = set(kinds)

    def send() -> None:
        for kind in sorted(missing):
            link.send_command(mavlink.MAV_CMD_REQUEST_MESSAGE, message_id(kind))

    def is_complete(message: Any) -> bool:
        missing.discard(message.get_type())
        return not missing or (len(kinds) == 1 and _is_refusal(message))

    yield from link.ask(send, is_complete, rounds)


def read_parameters(
    link: Link, firmware: Firmware, meanings: Collection[str]
) -> Task[dict[str, float]]:
    """Return the values by their meaning, in SI units. One that does not come is left out."""
    missing = {
        name: (meaning, factor)
        for meaning, (name, factor) in firmware.parameters.items()
        if meaning in meanings
    }
    values: dict[str, float] = {}

    def send() -> None:
        for name in missing:
            link.mav.param_request_read_send(*link.target, name.encode(), _BY_NAME)

    def is_complete(message: Any) -> bool:
        if message.get_type() == "PARAM_VALUE" and message.param_id in missing:
            meaning, factor = missing.pop(message.param_id)
            values[meaning] = round(_value(message, firmware) * factor, 4)
        return not missing

    # A vehicle that has answered some is on a poor link, and worth more patience.
    yield from link.ask(send, is_complete, _ROUNDS_WITHOUT_NEWS)
    if values and missing:
        yield from link.ask(send, is_complete)
    return values


def place_of(link: Link) -> Point | None:
    """Return the vehicle's last latitude and longitude, if it has had a fix."""
    fix = link.latest.get("GLOBAL_POSITION_INT")
    if fix is None or not (fix.lat or fix.lon):
        return None
    return fix.lat / UNITS_PER_DEGREE, fix.lon / UNITS_PER_DEGREE


def _is_refusal(message: Any) -> bool:
    return bool(
        message.get_type() == "COMMAND_ACK"
        and message.command == mavlink.MAV_CMD_REQUEST_MESSAGE
        and message.result in (mavlink.MAV_RESULT_DENIED, mavlink.MAV_RESULT_UNSUPPORTED)
    )


def _value(message: Any, firmware: Firmware) -> float:
    if firmware is PX4 and message.param_type == mavlink.MAV_PARAM_TYPE_INT32:
        # PX4 puts an integer's bytes in the float's place; ArduPilot converts it.
        return float(struct.unpack("<i", struct.pack("<f", message.param_value))[0])
    return float(message.param_value)
