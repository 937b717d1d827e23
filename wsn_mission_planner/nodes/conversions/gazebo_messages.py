"""Gazebo's messages, as dictionaries, to and from ROS's: the three kinds that a mission needs."""

from typing import Any

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock

from wsn_mission_planner.gazebo.transport import Message


def fill_clock(message: Clock, clock: Message) -> None:
    _fill_time(message.clock, clock.get("sim", {}))


def fill_odometry(message: Odometry, odometry: Message) -> None:
    header, pose, twist = (odometry.get(part, {}) for part in ("header", "pose", "twist"))
    frames = {entry["key"]: entry["value"][0] for entry in header.get("data", ())}
    _fill_time(message.header.stamp, header.get("stamp", {}))
    message.header.frame_id = frames.get("frame_id", "")
    message.child_frame_id = frames.get("child_frame_id", "")
    _fill(message.pose.pose.position, pose.get("position", {}), "xyz")
    _fill(message.pose.pose.orientation, pose.get("orientation", {}), "xyzw")
    _fill(message.twist.twist.linear, twist.get("linear", {}), "xyz")
    _fill(message.twist.twist.angular, twist.get("angular", {}), "xyz")


def twist_to_gazebo(message: Twist) -> Message:
    parts = {"linear": message.linear, "angular": message.angular}
    return {name: {"x": part.x, "y": part.y, "z": part.z} for name, part in parts.items()}


def _fill_time(stamp: Time, time: Message) -> None:
    stamp.sec, stamp.nanosec = time.get("sec", 0), time.get("nsec", 0)


def _fill(target: Any, fields: Message, names: str) -> None:
    for name in names:
        setattr(target, name, fields.get(name, 0.0))
