"""The node that gives Gazebo's exact odometry the errors of a real drone's senses."""

from collections.abc import Sequence

from nav_msgs.msg import Odometry
from rclpy.node import Node

from wsn_mission_planner.gazebo.bridge import TRUE_ODOMETRY
from wsn_mission_planner.nodes.common.fixed_parameters import declare_all, declare_names
from wsn_mission_planner.nodes.common.qos import MEASURED, NEWEST
from wsn_mission_planner.nodes.common.running import quick_executor, run_node
from wsn_mission_planner.nodes.conversions.motion_messages import (
    fill_odometry,
    odometry_from_message,
)
from wsn_mission_planner.simulation.errors import Errors, Senses


class GazeboDrift(Node):
    """Republishes each `DRONE/true_odom` as `DRONE/odom`. Its parameters are the simulator's."""

    def __init__(self) -> None:
        super().__init__("gazebo_drift")
        errors = declare_all(self, Errors)
        for drone in declare_names(self, "drone_names", "The drones whose senses drift."):
            self._relay(drone, Senses(errors, drone))

    def _relay(self, drone: str, senses: Senses) -> None:
        measured = self.create_publisher(Odometry, f"{drone}/odom", NEWEST)

        def measure(message: Odometry) -> None:
            fill_odometry(message, senses.measure(odometry_from_message(message)))
            measured.publish(message)

        self.create_subscription(Odometry, f"{drone}/{TRUE_ODOMETRY}", measure, MEASURED)


def main(args: Sequence[str] | None = None) -> int:
    """Run the node."""
    return run_node(GazeboDrift, args, make_executor=quick_executor)
