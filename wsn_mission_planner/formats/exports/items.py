"""Waypoints as MAVLink mission items, for the exports, the upload and live flights alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from wsn_mission_planner.formats.exports.georeference import places
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.model import Point

# PX4 starts a hover's timer this near the waypoint. ArduCopter ignores the radius.
_STOP_RADIUS_M = 1.0
# Leaves a bend to the vehicle's own radius. With 1 m, PX4 crawls round it or misses it.
_OWN_RADIUS = 0.0
_GROUND_SPEED, _SAME_THROTTLE = 1.0, -1.0
_ANY_YAW = math.nan
_NO_PARAMS = (0.0, 0.0, 0.0, _ANY_YAW)
_SPEED_DIGITS = _HEIGHT_DIGITS = 2


class Command(IntEnum):
    """The values of MAV_CMD that a mission uses."""

    WAYPOINT = 16
    STAY = 17
    LAND = 21
    TAKE_OFF = 22
    CHANGE_SPEED = 178
    INCLUSION_VERTEX = 5001
    EXCLUSION_VERTEX = 5002


class Frame(IntEnum):
    """The values of MAV_FRAME that a mission uses."""

    GLOBAL = 0
    NO_POSITION = 2
    ABOVE_HOME = 3


@dataclass(frozen=True, slots=True)
class Item:
    """One mission item. `place` is a latitude and a longitude."""

    command: int
    frame: int
    params: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)
    place: Point = (0.0, 0.0)
    altitude_m: float = 0.0


class MissionPoint(NamedTuple):
    """A waypoint: its height above the pad, the speed of the leg to it, and its hold."""

    x: float
    y: float
    height_m: float
    speed_m_s: float
    hold_s: float = 0.0


def whole_seconds(hold_s: float) -> int:
    """Return a hold rounded up: ArduCopter would cut 2.9 s to 2 s."""
    return math.ceil(round(hold_s, 9))


def home_item(pad: Point) -> Item:
    """Return the item that ArduPilot keeps before the mission, and overwrites with its own home."""
    return Item(Command.WAYPOINT, Frame.GLOBAL, place=pad)


def speed_params(speed_m_s: float) -> tuple[float, float, float, float]:
    """Return the parameters of a change of the speed over the ground."""
    return (_GROUND_SPEED, speed_m_s, _SAME_THROTTLE, 0.0)


def items_by_point(
    frame: LocalFrame, points: Sequence[MissionPoint], *, takes_off: bool, lands: bool
) -> list[list[Item]]:
    """Return the items of each point, a change of speed first, and then the item that ends it all.

    If it `takes_off`, the first point is the top of the climb. Unless it `lands` below the last
    point, it stays there. There is no return-to-launch, which flies straight through zones.
    """
    groups: list[list[Item]] = []
    speed_m_s = None
    for point, place in zip(points, places(frame, [each[:2] for each in points]), strict=True):
        height_m = round(point.height_m, _HEIGHT_DIGITS)
        if takes_off and not groups:
            groups.append([Item(Command.TAKE_OFF, Frame.ABOVE_HOME, _NO_PARAMS, place, height_m)])
            continue
        groups.append([])
        if (wanted_m_s := round(point.speed_m_s, _SPEED_DIGITS) or point.speed_m_s) != speed_m_s:
            speed_m_s = wanted_m_s
            groups[-1].append(
                Item(Command.CHANGE_SPEED, Frame.NO_POSITION, speed_params(speed_m_s))
            )
        radius_m = _STOP_RADIUS_M if point.hold_s else _OWN_RADIUS
        params = (whole_seconds(point.hold_s), radius_m, 0.0, _ANY_YAW)
        groups[-1].append(Item(Command.WAYPOINT, Frame.ABOVE_HOME, params, place, height_m))
    command, height_m = (Command.LAND, 0.0) if lands else (Command.STAY, height_m)
    return [*groups, [Item(command, Frame.ABOVE_HOME, _NO_PARAMS, place, height_m)]]
