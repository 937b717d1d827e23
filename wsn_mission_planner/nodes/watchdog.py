"""The node that stops a drone in Gazebo when its velocity commands cease."""

from collections.abc import Sequence
from functools import partial

from geometry_msgs.msg import Twist
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from wsn_mission_planner.gazebo.watchdog import CHECK_PERIOD_S, Watchdog
from wsn_mission_planner.nodes.common.qos import NEWEST
from wsn_mission_planner.nodes.common.running import run_node

_STILL = Twist()


class WatchdogNode(Node):
    """Listens on each drone's `cmd_vel`, and publishes a zero twist there after a silence."""

    def __init__(self) -> None:
        super().__init__("watchdog")
        described = ParameterDescriptor(description="The drones to watch.", read_only=True)
        drones = self.declare_parameter("drone_names", ["drone_1"], described).value
        self._watchdog = Watchdog(drones)
        self._commands = {}
        for drone in drones:
            topic = f"{drone}/cmd_vel"
            self._commands[drone] = self.create_publisher(Twist, topic, NEWEST)
            self.create_subscription(Twist, topic, partial(self._hear, drone), NEWEST)
        self.create_timer(CHECK_PERIOD_S, self._check)

    def _hear(self, drone: str, command: Twist) -> None:
        self._watchdog.hear(drone, moving=command != _STILL)

    def _check(self) -> None:
        for drone in self._watchdog.check():
            self._commands[drone].publish(_STILL)
            self.get_logger().warning(f"{drone} gets no more commands: it is held where it is")


def main(args: Sequence[str] | None = None) -> int:
    """Run the watchdog."""
    return run_node(WatchdogNode, args)
