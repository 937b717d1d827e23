"""A sortie as MAVLink mission items, which both autopilot formats and the upload share."""

import math
from dataclasses import dataclass
from enum import IntEnum

from wsn_mission_planner.formats.exports.fence import fence_outlines
from wsn_mission_planner.formats.exports.georeference import frame_of, places
from wsn_mission_planner.formats.exports.named_sortie import NamedSortie
from wsn_mission_planner.model import InputError, Plan, Point, Stop

# PX4 starts a hover's timer at this distance from the waypoint. ArduPilot Copter ignores it.
_ACCEPTANCE_RADIUS_M = 1.0
_GROUND_SPEED, _SAME_THROTTLE = 1.0, -1.0
_ANY_YAW = math.nan


class Command(IntEnum):
    """The values of MAV_CMD that a mission uses."""

    WAYPOINT = 16
    LAND = 21
    TAKE_OFF = 22
    CHANGE_SPEED = 178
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


@dataclass(frozen=True)
class Mission:
    """What an autopilot needs for one sortie. `fence` holds the outlines to keep out of."""

    sortie: NamedSortie
    pad: Point
    items: tuple[Item, ...]
    fence: tuple[tuple[Point, ...], ...]

    @property
    def home(self) -> Item:
        """The item that ArduPilot keeps before the mission, and overwrites with its own home."""
        return Item(Command.WAYPOINT, Frame.GLOBAL, place=self.pad)


def whole_hover_s(stop: Stop | None) -> int:
    """Return the hover rounded up: ArduPilot Copter would cut 2.9 s to 2 s."""
    return math.ceil(round(stop.hover_s, 9)) if stop else 0


def mission_of(plan: Plan, sortie: NamedSortie) -> Mission:
    """Return take-off, speed, each bend and stop, and a landing on the drone's own pad.

    There is no return-to-launch, which flies a straight line at a height of its own.
    """
    drone = sortie.drone
    if drone.altitude_m <= 0:
        raise InputError(
            f"{drone.name} is planned at altitude 0, the flat model, which cannot be flown: "
            "plan again with a height such as --altitude 30"
        )
    frame = frame_of(plan)
    pad, *path = places(frame, [drone.pad, *(point.position for point in sortie.waypoints)])
    at_pad = (0.0, 0.0, 0.0, _ANY_YAW)
    speed = (_GROUND_SPEED, drone.speed_m_s, _SAME_THROTTLE, 0.0)
    items = [
        Item(
            Command.WAYPOINT,
            Frame.ABOVE_HOME,
            (whole_hover_s(waypoint.stop), _ACCEPTANCE_RADIUS_M, 0.0, _ANY_YAW),
            place,
            drone.altitude_m,
        )
        for waypoint, place in zip(sortie.waypoints, path, strict=True)
    ]
    if not sortie.route.airborne:
        items[0] = Item(Command.TAKE_OFF, Frame.ABOVE_HOME, at_pad, pad, drone.altitude_m)
    items.insert(1, Item(Command.CHANGE_SPEED, Frame.NO_POSITION, speed))
    items.append(Item(Command.LAND, Frame.ABOVE_HOME, at_pad, pad))
    fence = tuple(tuple(places(frame, outline)) for outline in fence_outlines(plan, drone))
    return Mission(sortie, pad, tuple(items), fence)
