"""Odometry, and vectors between the map's frame and a drone's body frame."""

import math
from typing import NamedTuple

from wsn_mission_planner.protocol.messages import XY, XYZ

Quaternion = tuple[float, float, float, float]  # x, y, z, w
LEVEL: Quaternion = (0.0, 0.0, 0.0, 1.0)
STILL: XYZ = (0.0, 0.0, 0.0)
COMMAND_FRAMES = ("body", "heading", "map")


class Odometry(NamedTuple):
    """One measurement. As in ROS, the pose is in the map and the velocity in the body frame."""

    time_s: float
    position: XYZ
    attitude: Quaternion = LEVEL
    velocity: XYZ = STILL
    position_error_m: float = 0.0  # one sigma, from the covariance; 0: not known
    height_error_m: float = 0.0


def to_map(vector: XYZ, attitude: Quaternion) -> XYZ:
    """Return a vector of the body frame in the map's."""
    x, y, z, w = attitude
    a, b, c = vector
    tx, ty, tz = 2 * (y * c - z * b), 2 * (z * a - x * c), 2 * (x * b - y * a)
    return (
        a + w * tx + y * tz - z * ty,
        b + w * ty + z * tx - x * tz,
        c + w * tz + x * ty - y * tx,
    )


def to_body(vector: XYZ, attitude: Quaternion) -> XYZ:
    """Return a vector of the map's frame in the body's, roll and pitch included."""
    x, y, z, w = attitude
    return to_map(vector, (-x, -y, -z, w))


def heading_of(attitude: Quaternion) -> Quaternion:
    """Return an attitude without its roll and pitch."""
    x, y, z, w = attitude
    half_yaw = math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z)) / 2
    return (0.0, 0.0, math.sin(half_yaw), math.cos(half_yaw))


def command_attitude(attitude: Quaternion, frame: str) -> Quaternion:
    """Return the attitude of one of the `COMMAND_FRAMES`, given the drone's."""
    return attitude if frame == "body" else heading_of(attitude) if frame == "heading" else LEVEL


def to_command_frame(vector: XYZ, attitude: Quaternion, frame: str) -> XYZ:
    """Return a vector of the map's frame in one of the `COMMAND_FRAMES`."""
    return to_body(vector, command_attitude(attitude, frame))


def at_most(east: float, north: float, limit: float) -> XY:
    """Return a vector, shortened to `limit` if it is longer."""
    size = math.hypot(east, north)
    return (east, north) if size <= limit else (east * limit / size, north * limit / size)


def clamp(value: float, limit: float) -> float:
    """Return `value` held within plus and minus `limit`."""
    return limit if value > limit else -limit if value < -limit else value
