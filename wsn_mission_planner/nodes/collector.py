"""The collector node: flies one drone's route on `odom` and `cmd_vel`, and reports each sensor."""

import math
import time
from collections.abc import Sequence

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.clock import Clock, ClockType
from rclpy.duration import Duration
from rclpy.node import Node
from sensor_msgs.msg import BatteryState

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
from wsn_mission_planner.nodes.conversions.stamps import to_seconds
from wsn_mission_planner.onboard.follower import Follower
from wsn_mission_planner.onboard.motion import STILL
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.velocity_control import VelocityControl
from wsn_mission_planner.protocol.messages import XYZ

_DRONE = Option("drone_1", "The drone's name, which is the prefix of its topics.", str)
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
        self._stamp = None
        self._heard_s: float | None = None
        self._started_at_s = time.monotonic()
        self._commands = self.create_publisher(Twist, f"{drone}/cmd_vel", NEWEST)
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

    def _on_odometry(self, message: Odometry) -> None:
        if message.header.stamp == self._stamp:
            return  # a repeat: a second answer would put a lockstep one step ahead for good
        self._stamp = message.header.stamp
        odometry = odometry_from_message(message)
        # On the wall clock, the drone's own stamps may be skewed against this computer's.
        self._heard_s = odometry.time_s if self._on_simulated_time else self._now_s()
        velocity = self._control.on_odometry(odometry, self._follower.step)
        self._topics.publish_readings()
        self._command(velocity)
        self._topics.publish_status()

    def _watch(self) -> None:
        """Notice stale odometry, and keep the status coming while the clock stands."""
        if self._heard_s is None:
            if time.monotonic() - self._started_at_s > _DEAF_WARNING_S:
                self._started_at_s = math.inf
                self.get_logger().warning(f"no odometry yet on {self._odometry.topic_name}")
        elif self._now_s() - self._heard_s > self._follower.tuning.odometry_timeout:
            self._command(self._control.on_stale_odometry(self._follower.step))
        self._topics.publish_status()

    def _command(self, velocity: XYZ) -> None:
        self._commands.publish(twist_to_message(velocity))

    def _now_s(self) -> float:
        return to_seconds(self.get_clock().now().to_msg())


def main(args: Sequence[str] | None = None) -> int:
    return run_node(Collector, args, make_executor=quick_executor)
