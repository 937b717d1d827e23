"""The collector node: flies one drone's route on `odom` and `cmd_vel`, and reports each sensor."""

import math
import time
from collections.abc import Sequence

from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.clock import Clock, ClockType
from rclpy.duration import Duration
from rclpy.node import Node
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Bool

from wsn_mission_planner.model import DroneSpec
from wsn_mission_planner.model.options import Option
from wsn_mission_planner.nodes.common.fixed_parameters import declare, declare_all
from wsn_mission_planner.nodes.common.follower_topics import FollowerTopics, declare_radio
from wsn_mission_planner.nodes.common.qos import MEASURED, NEWEST
from wsn_mission_planner.nodes.common.running import quick_executor, run_node
from wsn_mission_planner.nodes.conversions.motion_messages import (
    odometry_from_message,
    twist_to_message,
)
from wsn_mission_planner.nodes.conversions.stamps import to_header, to_seconds
from wsn_mission_planner.onboard.follower import Follower
from wsn_mission_planner.onboard.motion import STILL
from wsn_mission_planner.onboard.odometry_check import STALE
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.velocity_control import VelocityControl
from wsn_mission_planner.protocol.messages import XYZ

_DRONE = Option("drone_1", "The drone's name, which is the prefix of its topics.", str)
_STAMPED = Option(False, "Publish cmd_vel as TwistStamped, not as Twist.", bool)
_ODOMETRY_FRAME = Option("", "The odometry's name for the route's frame, if it has another.", str)
_OTHER_CLOCK_S = 1e6
_WATCH_PERIOD_S = 0.1
_DEAF_WARNING_S = 30.0
_FAREWELL_S = 0.5


class Collector(Node):
    """Answers each odometry message with one command, which is what a lockstep waits for."""

    def __init__(self) -> None:
        super().__init__("collector")
        drone = DroneSpec(declare(self, "drone", _DRONE)).name
        tuning = declare_all(self, Tuning)
        self._control = VelocityControl(tuning)
        self._follower = Follower(drone, self._control, radio=declare_radio(self), tuning=tuning)
        self._topics = FollowerTopics(self, self._follower)
        self._on_simulated_time = self.get_parameter("use_sim_time").value
        self._stamps_commands = declare(self, "stamped_commands", _STAMPED)
        self._odometry_frame = declare(self, "odometry_frame", _ODOMETRY_FRAME)
        self._stamp, self._body_frame, self._is_stamp_stuck = None, "", False
        self._heard_s: float | None = None
        self._started_at_s = time.monotonic()
        command_type = TwistStamped if self._stamps_commands else Twist
        self._commands = self.create_publisher(command_type, f"{drone}/cmd_vel", NEWEST)
        self.create_subscription(Bool, f"{drone}/landed", self._on_landed, MEASURED)
        self.create_subscription(BatteryState, f"{drone}/battery", self._on_battery, MEASURED)
        self._odometry = self.create_subscription(
            Odometry, f"{drone}/odom", self._on_odometry, MEASURED
        )
        self.create_timer(
            _WATCH_PERIOD_S, self._watch, clock=Clock(clock_type=ClockType.STEADY_TIME)
        )

    def destroy_node(self) -> None:
        """Stop the drone, which would otherwise fly on with its last command."""
        self._command(STILL)
        self._commands.wait_for_all_acked(Duration(seconds=_FAREWELL_S))
        super().destroy_node()

    def _on_battery(self, message: BatteryState) -> None:
        self._follower.on_battery(message.percentage)

    def _on_landed(self, message: Bool) -> None:
        self._control.on_landed(message.data)

    def _on_odometry(self, message: Odometry) -> None:
        self._is_stamp_stuck = message.header.stamp == self._stamp
        if self._is_stamp_stuck:
            return  # a repeat: a second answer would put a lockstep one step ahead for good
        self._stamp, self._body_frame = message.header.stamp, message.child_frame_id
        odometry = odometry_from_message(message)
        fault = self._frame_fault(message.header.frame_id) or self._clock_fault(odometry.time_s)
        # On the wall clock, the drone's own stamps may be skewed against this computer's.
        self._heard_s = odometry.time_s if self._on_simulated_time and not fault else self._now_s()
        velocity = self._control.on_odometry(odometry, self._follower.step, fault)
        self._topics.publish_readings()
        self._command(velocity)
        self._topics.publish_status()

    def _frame_fault(self, frame_id: str) -> str:
        expected = self._odometry_frame or self._topics.route_frame_id
        if not (frame_id and expected) or frame_id.lstrip("/") == expected.lstrip("/"):
            return ""
        return (
            f"its odometry is in the frame {frame_id!r}, not {expected!r}; "
            "if both are the same, set odometry_frame"
        )

    def _clock_fault(self, stamp_s: float) -> str:
        """Stale odometry would go unnoticed if its stamps were far ahead of a simulated clock."""
        is_ahead = self._on_simulated_time and 0 < self._now_s() < stamp_s - _OTHER_CLOCK_S
        return "the stamps of its odometry are not on /clock" if is_ahead else ""

    def _watch(self) -> None:
        """Notice stale odometry, and keep the status coming while the clock stands."""
        if self._heard_s is None:
            if time.monotonic() - self._started_at_s > _DEAF_WARNING_S:
                self._started_at_s = math.inf
                self.get_logger().warning(f"no odometry yet on {self._odometry.topic_name}")
        elif (silent_s := self._now_s() - self._heard_s) > self._follower.tuning.odometry_timeout:
            reason = "the stamps of its odometry do not advance" if self._is_stamp_stuck else STALE
            self._command(self._control.on_stale_odometry(self._follower.step, silent_s, reason))
        self._topics.publish_status()

    def _command(self, velocity: XYZ) -> None:
        twist = twist_to_message(velocity)
        if not self._stamps_commands:
            self._commands.publish(twist)
            return
        in_map = self._follower.tuning.command_frame == "map"
        frame_id = self._topics.frame_id if in_map else self._body_frame
        self._commands.publish(TwistStamped(header=to_header(self._now_s(), frame_id), twist=twist))

    def _now_s(self) -> float:
        return to_seconds(self.get_clock().now().to_msg())


def main(args: Sequence[str] | None = None) -> int:
    return run_node(Collector, args, make_executor=quick_executor)
