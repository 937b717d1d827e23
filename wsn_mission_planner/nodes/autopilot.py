"""The autopilot node: flies one drone's route on ArduCopter or PX4, and reports each sensor."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from nav_msgs.msg import Odometry
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from std_srvs.srv import Trigger

from wsn_mission_planner import msg
from wsn_mission_planner.autopilot.link import Link, VehicleError
from wsn_mission_planner.autopilot.live.back_end import AutopilotBackEnd
from wsn_mission_planner.autopilot.live.options import FlightOptions
from wsn_mission_planner.autopilot.live.telemetry import charge_of
from wsn_mission_planner.autopilot.preflight.survey import find_multicopter
from wsn_mission_planner.autopilot.signing import read_key
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.model import DroneSpec, FieldOptions, InputError, Origin
from wsn_mission_planner.model.options import Option, options_of
from wsn_mission_planner.nodes.common.fixed_parameters import declare, declare_all
from wsn_mission_planner.nodes.common.follower_topics import FollowerTopics, declare_radio
from wsn_mission_planner.nodes.common.qos import LATCHED, NEWEST
from wsn_mission_planner.nodes.common.running import quick_executor, run_node
from wsn_mission_planner.onboard.follower import Follower

_DRONE = Option("drone_1", "The drone's name, which is the prefix of its topics.", str)
_LINK = Option("", "The vehicle's address, such as udpin:HOST:PORT or /dev/ttyUSB0,57600.", str)
_SYSTEM = Option(0, "Its MAVLink system id; 0: the only one heard.", int, minimum=0, maximum=254)
_SIGNING_KEY = Option("", "File with the MAVLink 2 signing key. Empty: no signing.", str)
_FAILED_CHECK = Option("", "Why it must not take off. Empty: it may.", str)
_HEARTBEAT_PATIENCE_S = 60.0
_POLL_S = 0.01
_SAME_ORIGIN_DEGREES = 1e-6


class Autopilot(Node):
    """Wires a follower with the MAVLink back end to ROS."""

    def __init__(self) -> None:
        super().__init__("autopilot")
        drone = DroneSpec(declare(self, "drone", _DRONE)).name
        options, radio = declare_all(self, FlightOptions), declare_radio(self)
        if (origin := declare(self, "origin", options_of(FieldOptions)["origin"])) is None:
            raise InputError("origin is needed: the latitude and longitude of the plan's 0,0")
        key_file, system = (
            declare(self, "signing_key", _SIGNING_KEY),
            declare(self, "system", _SYSTEM),
        )
        key = read_key(key_file) if key_file else None
        self._link = link = Link(declare(self, "link", _LINK) or "", system or None, key)
        try:
            firmware = link.run(find_multicopter(link, _HEARTBEAT_PATIENCE_S))
        except VehicleError as error:
            raise InputError(f"{link.address}: {error}") from None
        self.get_logger().info(f"{drone} is {firmware.title}, system {link.target[0]}")
        frame = LocalFrame(Origin(*origin))
        self._back_end = back_end = AutopilotBackEnd(link, firmware, frame, asks=options.ask)
        back_end.failed_check = declare(self, "failed_check", _FAILED_CHECK) or ""
        self._follower = Follower(drone, back_end, radio=radio, tuning=options.tuning)
        self._topics = FollowerTopics(self, self._follower)
        self._was_held = False
        self._odometry = self.create_publisher(Odometry, f"{drone}/odom", NEWEST)
        self._published_s = 0.0
        self.create_subscription(msg.Route, f"{drone}/route", self._on_route, LATCHED)
        self._origin, back_end.veto = origin, "it waits for the plan"
        self.create_subscription(msg.MissionPlan, "plan", self._on_plan, LATCHED)
        for name, act in (("allow_take_off", back_end.allow_take_off), ("resume", back_end.resume)):
            self.create_service(Trigger, f"{drone}/{name}", partial(_answer, act))
        self.create_timer(_POLL_S, self._poll, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def destroy_node(self) -> None:
        """Leave the vehicle as it is: it flies the mission that it holds, and lands."""
        self._link.close()
        super().destroy_node()

    def _poll(self) -> None:
        self._back_end.poll(self._on_state)
        self._topics.publish_readings()
        self._topics.publish_status()
        self._publish_odometry()

    def _on_state(self) -> None:
        if (charge := charge_of(self._link)) is not None:
            self._follower.on_battery(charge)
        self._follower.step()

    def _on_plan(self, plan: msg.MissionPlan) -> None:
        """A route says nothing of its place on Earth, and one from another origin leads astray."""
        is_ours = not plan.origin or math.dist(plan.origin, self._origin) <= _SAME_ORIGIN_DEGREES
        theirs = ",".join(map(str, plan.origin))
        self._back_end.veto = "" if is_ours else f"the plan's origin, {theirs}, is not its own"

    def _on_route(self, route: msg.Route) -> None:
        """A goal of `collect` releases a held route, which is the yes for the first take-off."""
        if self._was_held and route.released and (refusal := self._back_end.allow_take_off()):
            self.get_logger().info(f"the release is no yes to a take-off: {refusal}")
        self._was_held = not route.released

    def _publish_odometry(self) -> None:
        """For RViz and TF. The attitude is not asked of the vehicle, so the body is the map."""
        state = self._back_end.state
        if state is None or state.time_s == self._published_s:
            return
        self._published_s, message = state.time_s, Odometry()
        message.header.stamp = self.get_clock().now().to_msg()
        message.header.frame_id = self._topics.frame_id
        message.child_frame_id = f"{self._follower.name}/base_link"
        position, velocity = message.pose.pose.position, message.twist.twist.linear
        position.x, position.y, position.z = map(float, state.position)
        velocity.x, velocity.y, velocity.z = map(float, state.velocity)
        self._odometry.publish(message)


def _answer(
    act: Callable[[], str], _: Trigger.Request, answer: Trigger.Response
) -> Trigger.Response:
    answer.message = act()
    answer.success = not answer.message
    return answer


def main(args: Sequence[str] | None = None) -> int:
    return run_node(Autopilot, args, make_executor=quick_executor)
