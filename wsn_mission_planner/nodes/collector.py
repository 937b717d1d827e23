"""The collector node: flies one drone's route on `odom` and `cmd_vel`, and reports each sensor."""

import math
import pkgutil
import time
from collections.abc import Sequence

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.clock import Clock, ClockType
from rclpy.duration import Duration
from rclpy.node import Node
from sensor_msgs.msg import BatteryState

from wsn_mission_planner import msg
from wsn_mission_planner.model import DroneSpec, InputError
from wsn_mission_planner.model.options import Option
from wsn_mission_planner.nodes.common.fixed_parameters import declare, declare_all, declare_names
from wsn_mission_planner.nodes.common.qos import EVERY, LATCHED, MEASURED, NEWEST
from wsn_mission_planner.nodes.common.running import quick_executor, run_node
from wsn_mission_planner.nodes.conversions import flight_messages as flight
from wsn_mission_planner.nodes.conversions.motion_messages import (
    odometry_from_message,
    twist_to_message,
)
from wsn_mission_planner.nodes.conversions.stamps import FRAME, to_seconds
from wsn_mission_planner.onboard.follower import Follower
from wsn_mission_planner.onboard.motion import STILL
from wsn_mission_planner.onboard.radio import Radio, SimulatedRadio
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.protocol.messages import STATUS_PERIOD_S, XYZ, Outcome

_DRONE = Option("drone_1", "The drone's name, which is the prefix of its topics.", str)
_RADIO = Option(
    "", "MODULE:NAME of a callable that takes this node and returns a Radio. Empty: simulated.", str
)
_WATCH_PERIOD_S = 0.1
_DEAF_WARNING_S = 30.0
_FAREWELL_S = 0.5


class Collector(Node):
    """Answers each odometry message with one command, which is what a lockstep waits for."""

    def __init__(self) -> None:
        super().__init__("collector")
        drone = DroneSpec(declare(self, "drone", _DRONE)).name
        self._follower = Follower(drone, radio=self._radio(), tuning=declare_all(self, Tuning))
        self._on_simulated_time = self.get_parameter("use_sim_time").value
        self._frame_id, self._problem = FRAME, ""
        self._stamp = None
        self._heard_s: float | None = None
        self._told_at_s = self._started_at_s = time.monotonic()
        self._commands = self.create_publisher(Twist, f"{drone}/cmd_vel", NEWEST)
        self._statuses = self.create_publisher(msg.DroneStatus, f"{drone}/status", NEWEST)
        self._readings = self.create_publisher(msg.Collection, "collected", EVERY)
        self.create_subscription(msg.Receipt, f"{drone}/receipt", self._on_receipt, LATCHED)
        self.create_subscription(msg.Route, f"{drone}/route", self._on_route, LATCHED)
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

    def _radio(self) -> Radio:
        silent = declare_names(self, "silent_sensors", "Ids that never answer the simulated radio.")
        if not (name := declare(self, "radio", _RADIO)):
            return SimulatedRadio(silent)
        try:
            make_radio = pkgutil.resolve_name(name)
        except (ImportError, AttributeError, ValueError) as error:
            raise InputError(f"radio {name!r} cannot be loaded: {error}") from None
        radio: Radio = make_radio(self)
        return radio

    def _on_route(self, message: msg.Route) -> None:
        try:
            self._follower.on_route(flight.route_from_message(message))
        except InputError as error:
            self.get_logger().error(f"refused route {message.revision}: {error}")
        else:
            self._frame_id = message.header.frame_id or FRAME

    def _on_receipt(self, message: msg.Receipt) -> None:
        self._follower.on_receipt(flight.receipt_from_message(message))

    def _on_battery(self, message: BatteryState) -> None:
        self._follower.on_battery(message.percentage)

    def _on_odometry(self, message: Odometry) -> None:
        if message.header.stamp == self._stamp:
            return  # a repeat: a second answer would put a lockstep one step ahead for good
        self._stamp = message.header.stamp
        odometry = odometry_from_message(message)
        # On the wall clock, the drone's own stamps may be skewed against this computer's.
        self._heard_s = odometry.time_s if self._on_simulated_time else self._now_s()
        velocity = self._follower.on_odometry(odometry)
        for reading in self._follower.take_readings():
            self._readings.publish(flight.reading_to_message(reading, self._frame_id))
            if reading.outcome is not Outcome.READ:
                self.get_logger().warning(f"gave up {reading.sensor_id!r}: {reading.reason}")
        self._command(velocity)
        self._tell()

    def _watch(self) -> None:
        """Notice stale odometry, and keep the status coming while the clock stands."""
        if self._heard_s is None:
            if time.monotonic() - self._started_at_s > _DEAF_WARNING_S:
                self._started_at_s = math.inf
                self.get_logger().warning(f"no odometry yet on {self._odometry.topic_name}")
        elif self._now_s() - self._heard_s > self._follower.tuning.odometry_timeout:
            self._command(self._follower.on_stale_odometry())
        self._tell(even_if_not_due=time.monotonic() - self._told_at_s >= STATUS_PERIOD_S)

    def _tell(self, *, even_if_not_due: bool = False) -> None:
        if status := self._follower.take_status(even_if_not_due=even_if_not_due):
            self._told_at_s = time.monotonic()
            self._statuses.publish(flight.status_to_message(status, self._frame_id))
            if status.problem and status.problem != self._problem:
                self.get_logger().warning(f"{status.phase.name.lower()}: {status.problem}")
            self._problem = status.problem

    def _command(self, velocity: XYZ) -> None:
        self._commands.publish(twist_to_message(velocity))

    def _now_s(self) -> float:
        return to_seconds(self.get_clock().now().to_msg())


def main(args: Sequence[str] | None = None) -> int:
    return run_node(Collector, args, make_executor=quick_executor)
