"""The tf_publisher node: each drone's frame on /tf, and the fleet on `robot_description`."""

import math
import time
from collections.abc import Sequence
from functools import partial

from geometry_msgs.msg import Pose, Transform, TransformStamped, Vector3
from nav_msgs.msg import Odometry
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.serialization import deserialize_message
from std_msgs.msg import Header, String

from wsn_mission_planner import msg
from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.options import Option
from wsn_mission_planner.nodes.common.fixed_parameters import declare
from wsn_mission_planner.nodes.common.parameters import FRAME_ID
from wsn_mission_planner.nodes.common.qos import EVERY, LATCHED, MEASURED
from wsn_mission_planner.nodes.common.running import run_node
from wsn_mission_planner.report.robot_description import fleet_urdf

_USE_ODOMETRY = Option(True, "Follow DRONE/odom; false: only DRONE/status, twice a second.", bool)
_MODEL_SIZE = Option(
    None,
    "Width of a drone in the robot description. Default: 4% of the first plan's width.",
    float,
    unit="m",
    minimum=0.01,
    maximum=10_000,
)
_SHARE_OF_PLAN, _TRUE_SIZE_M = 0.04, 0.6
_PERIOD_S = 1 / 30
_ODOMETRY_TIMEOUT_S = 1.0


class TfPublisher(Node):
    """It learns the drones from `plan`. Frames carry the namespace, because /tf is shared."""

    def __init__(self) -> None:
        try:
            from tf2_msgs.msg import TFMessage
        except ImportError:
            raise InputError("TF needs the ROS package tf2_msgs, which is not installed") from None
        # Its stamps are the drones' own, and following a fast /clock is costly.
        wall_clock = Parameter("use_sim_time", value=False)
        super().__init__("tf_publisher", parameter_overrides=[wall_clock])
        self._frame_id: str = declare(self, "frame_id", FRAME_ID).lstrip("/")
        self._use_odometry: bool = declare(self, "use_odometry", _USE_ODOMETRY)
        self._size_m: float | None = declare(self, "model_size", _MODEL_SIZE)
        self._message_type = TFMessage
        self._tf = self.create_publisher(TFMessage, "/tf", EVERY)
        self._description = self.create_publisher(String, "robot_description", LATCHED)
        self._frames: dict[str, str] = {}
        self._odometry: dict[str, bytes] = {}
        self._odometry_heard_s: dict[str, float] = {}
        # RViz and Foxglove accept a fixed frame only once some transform names it.
        field = self._transform("field", Header(), Pose())
        self.create_publisher(TFMessage, "/tf_static", LATCHED).publish(
            TFMessage(transforms=[field])
        )
        self.create_subscription(msg.MissionPlan, "plan", self._on_plan, LATCHED)
        self.create_timer(
            _PERIOD_S, self._send_odometry, clock=Clock(clock_type=ClockType.STEADY_TIME)
        )

    def _on_plan(self, plan: msg.MissionPlan) -> None:
        new = [drone for drone in plan.drones if drone not in self._frames]
        for drone in new:
            self._frames[drone] = self._in_namespace(f"{drone}/base_link")
            self.create_subscription(
                msg.DroneStatus, f"{drone}/status", partial(self._on_status, drone), MEASURED
            )
            if self._use_odometry:  # raw, since most are replaced before they are sent
                keep = partial(self._on_odometry, drone)
                self.create_subscription(Odometry, f"{drone}/odom", keep, MEASURED, raw=True)
        if new:
            self._size_m = self._size_m or max(_TRUE_SIZE_M, _SHARE_OF_PLAN * _width_m(plan))
            urdf = fleet_urdf(self._frame_id, list(self._frames.values()), self._size_m)
            self._description.publish(String(data=urdf))

    def _on_odometry(self, drone: str, data: bytes) -> None:
        self._odometry[drone], self._odometry_heard_s[drone] = data, time.monotonic()

    def _on_status(self, drone: str, status: msg.DroneStatus) -> None:
        if time.monotonic() > self._odometry_heard_s.get(drone, -math.inf) + _ODOMETRY_TIMEOUT_S:
            self._send([(drone, status.header, Pose(position=status.position))])

    def _send_odometry(self) -> None:
        latest = {
            name: deserialize_message(data, Odometry) for name, data in self._odometry.items()
        }
        self._odometry.clear()
        self._send([(name, each.header, each.pose.pose) for name, each in latest.items()])

    def _send(self, poses: Sequence[tuple[str, Header, Pose]]) -> None:
        transforms = [
            self._transform(f"{drone}/base_link", header, pose)
            for drone, header, pose in poses
            if _is_valid(pose)
        ]
        if transforms:
            self._tf.publish(self._message_type(transforms=transforms))

    def _transform(self, child: str, header: Header, pose: Pose) -> TransformStamped:
        at = pose.position
        return TransformStamped(
            header=Header(stamp=header.stamp, frame_id=self._frame_id),
            child_frame_id=self._in_namespace(child),
            transform=Transform(
                translation=Vector3(x=at.x, y=at.y, z=at.z), rotation=pose.orientation
            ),
        )

    def _in_namespace(self, frame: str) -> str:
        return f"{self.get_namespace()}/{frame}".lstrip("/")


def _is_valid(pose: Pose) -> bool:
    """tf2 logs an error in every listener for each transform that is not."""
    at, turn = pose.position, pose.orientation
    is_unit = abs(math.hypot(turn.x, turn.y, turn.z, turn.w) - 1) < 1e-3
    return is_unit and math.isfinite(at.x + at.y + at.z)


def _width_m(plan: msg.MissionPlan) -> float:
    xs, ys = (
        [s.position.x for s in plan.stops] or [0.0],
        [s.position.y for s in plan.stops] or [0.0],
    )
    return float(max(max(xs) - min(xs), max(ys) - min(ys)))


def main(args: Sequence[str] | None = None) -> int:
    return run_node(TfPublisher, args)
