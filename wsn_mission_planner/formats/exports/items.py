"""Waypoints as MAVLink mission items, for the exports, the upload and live flights alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from wsn_mission_planner.flight_model.routes import whole_seconds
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
_HEIGHT_DIGITS = 2
_SAME_SPEED = 0.01
# From 9 to 3 m/s this gives 26 m. PX4 was measured to need 20 m, and ArduCopter up to 50 m.
_BRAKING_M_S2, _BRAKING_LAG_S = 2.5, 2.0
_LEAST_DROP_M_S, _LEAST_EARLY_M, _MOST_OF_A_LEG = 1.0, 3.0, 0.6

_Params = tuple[float, float, float, float]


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
    params: _Params = (0.0, 0.0, 0.0, 0.0)
    place: Point = (0.0, 0.0)
    altitude_m: float = 0.0


class MissionPoint(NamedTuple):
    """A waypoint: its height above the pad, the speed of the leg to it, and its hold."""

    x: float
    y: float
    height_m: float
    speed_m_s: float
    hold_s: float = 0.0


def home_item(pad: Point) -> Item:
    """Return the item that ArduPilot keeps before the mission, and overwrites with its own home."""
    return Item(Command.WAYPOINT, Frame.GLOBAL, place=pad)


def speed_params(speed_m_s: float) -> _Params:
    """Return the parameters of a change of the speed over the ground."""
    return (_GROUND_SPEED, speed_m_s, _SAME_THROTTLE, 0.0)


def items_by_point(
    frame: LocalFrame, points: Sequence[MissionPoint], *, takes_off: bool, lands: bool
) -> list[list[Item]]:
    """Return the items of each point, a change of speed first, and then the item that ends it all.

    If it `takes_off`, the first point is the top of the climb. Unless it `lands` below the last
    point, it stays there. There is no return-to-launch, which flies straight through zones.
    """
    slowing = [_slowing_point(points, number) for number in range(len(points))]
    spots = [*points, *filter(None, slowing)]
    place_of = dict(zip(spots, places(frame, [spot[:2] for spot in spots]), strict=True))
    groups: list[list[Item]] = []
    speed_m_s = None

    def item(command: Command, point: MissionPoint, params: _Params = _NO_PARAMS) -> Item:
        height_m = 0.0 if command is Command.LAND else round(point.height_m, _HEIGHT_DIGITS)
        return Item(command, Frame.ABOVE_HOME, params, place_of[point], height_m)

    for number, point in enumerate(points):
        if takes_off and not groups:
            groups.append([item(Command.TAKE_OFF, point)])
            continue
        legs = [(point, point.speed_m_s)]
        if early := slowing[number]:
            legs = [(early, point.speed_m_s), (point, points[number + 1].speed_m_s)]
        groups.append([])
        for end, wanted_m_s in legs:
            if speed_m_s is None or abs(wanted_m_s - speed_m_s) > _SAME_SPEED * speed_m_s:
                speed_m_s = wanted_m_s
                change = Item(Command.CHANGE_SPEED, Frame.NO_POSITION, speed_params(speed_m_s))
                groups[-1].append(change)
            radius_m = _STOP_RADIUS_M if end.hold_s else _OWN_RADIUS
            params = (whole_seconds(end.hold_s), radius_m, 0.0, _ANY_YAW)
            groups[-1].append(item(Command.WAYPOINT, end, params))
    return [*groups, [item(Command.LAND if lands else Command.STAY, points[-1])]]


def _slowing_point(points: Sequence[MissionPoint], number: int) -> MissionPoint | None:
    """Return where to start slowing down, so as to pass a point at the next leg's lower speed.

    An autopilot begins a change of speed only after the waypoint that it follows.
    """
    if not 0 < number < len(points) - 1:
        return None
    start, end, next_m_s = points[number - 1], points[number], points[number + 1].speed_m_s
    drop_m_s, leg_m = end.speed_m_s - next_m_s, math.dist(start[:2], end[:2])
    braking_m = (end.speed_m_s + next_m_s) / 2 * (drop_m_s / _BRAKING_M_S2 + _BRAKING_LAG_S)
    early_m = min(braking_m, _MOST_OF_A_LEG * leg_m)
    if end.hold_s or drop_m_s < _LEAST_DROP_M_S or early_m < _LEAST_EARLY_M:
        return None
    x, y, height_m = (
        b + (a - b) * early_m / leg_m for a, b in zip(start[:3], end[:3], strict=True)
    )
    return MissionPoint(x, y, height_m, end.speed_m_s)
