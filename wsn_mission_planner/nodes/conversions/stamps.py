"""Times and points between ROS messages and plain numbers."""

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point
from std_msgs.msg import Header

FRAME = "map"


def to_stamp(time_s: float) -> Time:
    sec, nanosec = divmod(round(time_s * 1e9), 10**9)
    return Time(sec=sec, nanosec=nanosec)


def to_seconds(stamp: Time) -> float:
    return float(stamp.sec + stamp.nanosec / 1e9)


def to_header(time_s: float, frame_id: str = FRAME) -> Header:
    return Header(stamp=to_stamp(time_s), frame_id=frame_id)


def to_point(x: float, y: float, z: float = 0.0) -> Point:
    return Point(x=float(x), y=float(y), z=float(z))
