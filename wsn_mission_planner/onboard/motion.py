"""Odometry, and vectors between the map's frame and a drone's body frame."""

import math
from typing import NamedTuple

from wsn_mission_planner.protocol.messages import XYZ

Quaternion = tuple[float, float, float, float]  # x, y, z, w
LEVEL: Quaternion = (0.0, 0.0, 0.0, 1.0)
STILL: XYZ = (0.0, 0.0, 0.0)
_SPEED_NOISE_M_S = 1.0


class Odometry(NamedTuple):
    """One measurement. As in ROS, the pose is in the map and the velocity in the body frame."""

    time_s: float
    position: XYZ
    attitude: Quaternion = LEVEL
    velocity: XYZ = STILL


def speed_is_borne_out(odometry: Odometry, before: Odometry | None) -> bool:
    """Whether the drone has moved about as fast as it reports.

    An estimator that has just started may report anything: Gazebo's first speed is the distance
    from the world's origin, covered in a few steps.
    """
    moved_m_s = 0.0
    if before and odometry.time_s > before.time_s:
        moved_m = math.dist(odometry.position, before.position)
        moved_m_s = moved_m / (odometry.time_s - before.time_s)
    return math.hypot(*odometry.velocity) <= 2 * moved_m_s + _SPEED_NOISE_M_S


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


def clamp(value: float, limit: float) -> float:
    """Return `value` held within plus and minus `limit`."""
    return limit if value > limit else -limit if value < -limit else value
