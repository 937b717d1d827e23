"""Odometry and velocities between their ROS messages and plain numbers."""

import math

from geometry_msgs.msg import Twist, Vector3
from nav_msgs.msg import Odometry as OdometryMessage

from wsn_mission_planner.nodes.conversions.stamps import to_seconds, to_stamp
from wsn_mission_planner.onboard.motion import LEVEL, Odometry
from wsn_mission_planner.protocol.messages import XYZ


def odometry_from_message(message: OdometryMessage) -> Odometry:
    at, turn = message.pose.pose.position, message.pose.pose.orientation
    size = math.hypot(turn.x, turn.y, turn.z, turn.w)
    return Odometry(
        to_seconds(message.header.stamp),
        (at.x, at.y, at.z),
        (turn.x / size, turn.y / size, turn.z / size, turn.w / size) if size else LEVEL,
        twist_from_message(message.twist.twist),
    )


def fill_odometry(message: OdometryMessage, odometry: Odometry) -> None:
    """Overwrite a message, which costs a tenth of making one."""
    at, turn = message.pose.pose.position, message.pose.pose.orientation
    linear = message.twist.twist.linear
    message.header.stamp = to_stamp(odometry.time_s)
    at.x, at.y, at.z = map(float, odometry.position)
    turn.x, turn.y, turn.z, turn.w = odometry.attitude
    linear.x, linear.y, linear.z = odometry.velocity


def twist_to_message(velocity: XYZ) -> Twist:
    x, y, z = map(float, velocity)
    return Twist(linear=Vector3(x=x, y=y, z=z))


def twist_from_message(message: Twist) -> XYZ:
    return (message.linear.x, message.linear.y, message.linear.z)
