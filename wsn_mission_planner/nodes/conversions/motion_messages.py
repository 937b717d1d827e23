"""Odometry and velocities between their ROS messages and plain numbers."""

import math

from geometry_msgs.msg import Twist, Vector3
from nav_msgs.msg import Odometry as OdometryMessage

from wsn_mission_planner.nodes.conversions.stamps import to_seconds, to_stamp
from wsn_mission_planner.onboard.motion import LEVEL, Odometry
from wsn_mission_planner.protocol.messages import XYZ

_X, _Y, _Z = 0, 7, 14  # on the diagonal of a covariance
# Stacks mark a variance that they do not know with -1 or a huge number.
_LARGEST_VARIANCE_M2 = 100.0


def odometry_from_message(message: OdometryMessage) -> Odometry:
    at, turn = message.pose.pose.position, message.pose.pose.orientation
    covariance = message.pose.covariance
    size = math.hypot(turn.x, turn.y, turn.z, turn.w)
    return Odometry(
        to_seconds(message.header.stamp),
        (at.x, at.y, at.z),
        (turn.x / size, turn.y / size, turn.z / size, turn.w / size) if size else LEVEL,
        twist_from_message(message.twist.twist),
        _sigma(max(covariance[_X], covariance[_Y])),
        _sigma(covariance[_Z]),
    )


def fill_odometry(message: OdometryMessage, odometry: Odometry) -> None:
    """Overwrite a message, which costs a tenth of making one."""
    at, turn = message.pose.pose.position, message.pose.pose.orientation
    linear = message.twist.twist.linear
    message.header.stamp = to_stamp(odometry.time_s)
    at.x, at.y, at.z = map(float, odometry.position)
    turn.x, turn.y, turn.z, turn.w = odometry.attitude
    linear.x, linear.y, linear.z = odometry.velocity
    covariance = message.pose.covariance
    covariance[_X] = covariance[_Y] = odometry.position_error_m**2
    covariance[_Z] = odometry.height_error_m**2


def twist_to_message(velocity: XYZ) -> Twist:
    x, y, z = map(float, velocity)
    return Twist(linear=Vector3(x=x, y=y, z=z))


def twist_from_message(message: Twist) -> XYZ:
    return (message.linear.x, message.linear.y, message.linear.z)


def _sigma(variance: float) -> float:
    return math.sqrt(variance) if 0 < variance <= _LARGEST_VARIANCE_M2 else 0.0
