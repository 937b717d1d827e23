"""One simulated drone's topics."""

import math
from collections.abc import Callable

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.node import Node
from sensor_msgs.msg import BatteryState

from wsn_mission_planner import msg
from wsn_mission_planner.model import InputError
from wsn_mission_planner.nodes.common.qos import NEWEST
from wsn_mission_planner.nodes.conversions.flight_messages import vehicle_from_message
from wsn_mission_planner.nodes.conversions.motion_messages import fill_odometry, twist_from_message
from wsn_mission_planner.nodes.conversions.stamps import FRAME, to_header
from wsn_mission_planner.onboard.route_check import check_vehicle
from wsn_mission_planner.protocol.messages import Hills
from wsn_mission_planner.simulation.errors import Errors
from wsn_mission_planner.simulation.multicopter import Dynamics, SimulatedDrone

_BATTERY_PERIOD_S = 1.0
_UNMEASURED = ("voltage", "temperature", "current", "charge", "capacity", "design_capacity")


class DroneTopics:
    """The drone appears with its first route, which says where its pad is and how it flies."""

    def __init__(
        self,
        node: Node,
        name: str,
        dynamics: Dynamics,
        errors: Errors,
        on_command: Callable[[str], None],
    ) -> None:
        self.body: SimulatedDrone | None = None
        self._node, self._name, self._dynamics, self._notify = node, name, dynamics, on_command
        self._errors = errors
        self._odometry = Odometry(child_frame_id=f"{name}/base_link")
        self._battery_due_s, self._charge = 0.0, 0.0
        self._odometry_topic = node.create_publisher(Odometry, f"{name}/odom", NEWEST)
        self._battery_topic = node.create_publisher(BatteryState, f"{name}/battery", NEWEST)
        self._commands = node.create_subscription(Twist, f"{name}/cmd_vel", self._on_twist, NEWEST)
        self._has_crashed = False

    @property
    def has_commander(self) -> bool:
        return bool(self._node.count_publishers(self._commands.topic_name))

    def publish(self, time_s: float) -> None:
        if (body := self.body) is None:
            return
        if body.crash and not self._has_crashed:
            self._has_crashed = True
            self._node.get_logger().error(f"{self._name} has crashed: it {body.crash}")
        if body.has_battery and (time_s >= self._battery_due_s or body.charge > self._charge):
            self._battery_due_s, self._charge = time_s + _BATTERY_PERIOD_S - 1e-6, body.charge
            self._battery_topic.publish(self._battery_state(body.charge, time_s))
        fill_odometry(self._odometry, body.odometry(time_s))
        self._odometry_topic.publish(self._odometry)

    def _battery_state(self, charge: float, time_s: float) -> BatteryState:
        return BatteryState(
            header=to_header(time_s, self._odometry.child_frame_id),
            percentage=charge,
            present=True,
            power_supply_status=BatteryState.POWER_SUPPLY_STATUS_DISCHARGING,
            **dict.fromkeys(_UNMEASURED, math.nan),
        )

    def _on_twist(self, message: Twist) -> None:
        if self.body:
            self.body.command(twist_from_message(message))
            self._notify(self._name)

    def on_route(self, message: msg.Route, hills: Hills | None) -> None:
        vehicle = vehicle_from_message(message.vehicle)
        try:
            check_vehicle(vehicle)
        except InputError as error:
            self._node.get_logger().error(f"refused the route of {self._name}: {error}")
            return
        self._odometry.header.frame_id = message.header.frame_id or FRAME
        self.body = self.body or SimulatedDrone(vehicle, self._dynamics, self._errors, self._name)
        self.body.refit(vehicle, hills.ground if hills else None)
