"""MAVLink's mission protocol: write a list of items, and read it back."""

import contextlib
from collections.abc import Sequence
from functools import partial
from typing import Any

from pymavlink.dialects.v20 import common as mavlink

from wsn_mission_planner.autopilot.comparison import first_difference
from wsn_mission_planner.autopilot.link import TRIES, Link, Task, VehicleError
from wsn_mission_planner.formats.exports.georeference import DEGREE_DIGITS
from wsn_mission_planner.formats.exports.items import Item

UNITS_PER_DEGREE = 10**DEGREE_DIGITS
_ATTEMPTS = 3
_REQUESTS = ("MISSION_REQUEST_INT", "MISSION_REQUEST")
_PASSING_FAULTS = (mavlink.MAV_MISSION_ERROR, mavlink.MAV_MISSION_OPERATION_CANCELLED)


class BrokenTransferError(VehicleError):
    """A transfer went wrong in a way that starting afresh may cure."""


def store(
    link: Link, items: Sequence[Item], kind: int, *, first_compared: int = 0, in_haste: bool = False
) -> Task[None]:
    """Replace the vehicle's items of one MAV_MISSION_TYPE, and compare what it then holds.

    `in_haste` takes the vehicle's acknowledgement instead. An error quotes the vehicle's reason.
    """
    mark = link.texts.mark
    try:
        for _ in range(_ATTEMPTS):
            try:
                if (yield from _write_items(link, items, kind)) and in_haste:
                    return
                held = yield from _read_back(link, kind)
                fault = first_difference(items, held, start=first_compared)
            except BrokenTransferError as error:
                fault = str(error)
            if fault is None:
                return
            yield from link.pause(link.pace.wait_s)  # lets the answers to this attempt pass
        raise VehicleError(f"after {_ATTEMPTS} attempts, {fault}")
    except VehicleError as error:
        raise (yield from link.explained(str(error), mark)) from None


def _read_back(link: Link, kind: int) -> Task[list[Item]]:
    """A read that breaks off casts no doubt on what was written, so only the read starts again."""
    for _ in range(_ATTEMPTS - 1):
        with contextlib.suppress(BrokenTransferError):
            return (yield from _read_items(link, kind))
    return (yield from _read_items(link, kind))


def _write_items(link: Link, items: Sequence[Item], kind: int) -> Task[bool]:
    """Offer the items, and send each as the vehicle asks. Return whether it acknowledged them."""
    send = partial(link.mav.mission_count_send, *link.target, len(items), kind)
    unsent, last_sent = set(range(len(items))), None

    def is_answer(message: Any) -> bool:
        if _is(message, kind, *_REQUESTS):
            # PX4 asks again after 0.25 s, which a radio may take. Copies go at our own pace.
            return bool(message.seq < len(items) and message.seq != last_sent)
        if not _is(message, kind, "MISSION_ACK"):
            return False
        if message.type == mavlink.MAV_MISSION_ACCEPTED:
            return not unsent  # an early one is left over from another transfer
        # ArduPilot says so of an item that came twice, and carries on.
        return bool(message.type != mavlink.MAV_MISSION_INVALID_SEQUENCE)

    # Bounded, in case the vehicle keeps asking for an item that never gets through.
    for _ in range(TRIES * (len(items) + 1)):
        answer = yield from link.ask(send, is_answer)
        if answer is None:
            break
        if answer.get_type() == "MISSION_ACK":
            _check_result(answer.type)
            return True
        unsent.discard(last_sent := answer.seq)
        send = partial(_send_item, link, answer.seq, items[answer.seq], kind)
    # With everything sent, it may be just the acknowledgement that was lost: the read-back tells.
    if unsent:
        sent = len(items) - len(unsent)
        raise BrokenTransferError(f"the vehicle took only {sent} of {len(items)} items")
    return False


def _read_items(link: Link, kind: int) -> Task[list[Item]]:
    send = partial(link.mav.mission_request_list_send, *link.target, kind)
    listed = yield from link.ask(send, lambda message: _is(message, kind, "MISSION_COUNT"))
    if listed is None:
        raise BrokenTransferError("the vehicle did not answer when asked what it holds")
    items = []
    for index in range(listed.count):
        items.append((yield from _read_item(link, index, kind)))
    link.mav.mission_ack_send(*link.target, mavlink.MAV_MISSION_ACCEPTED, kind)
    return items


def _is(message: Any, kind: int, *types: str) -> bool:
    return message.get_type() in types and message.mission_type == kind


def _check_result(result: int) -> None:
    if result != mavlink.MAV_MISSION_ACCEPTED:
        known = mavlink.enums["MAV_MISSION_RESULT"].get(result)
        reason = f"{known.name}: {known.description.rstrip('.')}" if known else f"code {result}"
        error = BrokenTransferError if result in _PASSING_FAULTS else VehicleError
        raise error(f"the vehicle refused ({reason})")


def _send_item(link: Link, index: int, item: Item, kind: int) -> None:
    is_current, autocontinue = index == 0, True
    link.mav.mission_item_int_send(
        *link.target,
        index,
        item.frame,
        item.command,
        is_current,
        autocontinue,
        *item.params,
        *(round(degrees * UNITS_PER_DEGREE) for degrees in item.place),
        item.altitude_m,
        kind,
    )


def _read_item(link: Link, index: int, kind: int) -> Task[Item]:
    send = partial(link.mav.mission_request_int_send, *link.target, index, kind)
    held = yield from link.ask(
        send, lambda item: _is(item, kind, "MISSION_ITEM_INT") and item.seq == index
    )
    if held is None:
        raise BrokenTransferError(f"the vehicle did not return item {index}")
    params = (held.param1, held.param2, held.param3, held.param4)
    place = (held.x / UNITS_PER_DEGREE, held.y / UNITS_PER_DEGREE)
    return Item(held.command, held.frame, params, place, held.z)
