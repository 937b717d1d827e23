"""The node that carries a mission's topics to and from Gazebo where `ros_gz_bridge` is missing."""

from collections.abc import Sequence
from pathlib import Path

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rosgraph_msgs.msg import Clock

from wsn_mission_planner.gazebo.bridge import BridgedTopic, read_bridge_config
from wsn_mission_planner.gazebo.installation import find_gazebo
from wsn_mission_planner.gazebo.transport import Message, Transport
from wsn_mission_planner.model.options import Option
from wsn_mission_planner.nodes.common.fixed_parameters import declare
from wsn_mission_planner.nodes.common.running import quick_executor, run_node
from wsn_mission_planner.nodes.conversions import gazebo_messages

_CONFIG_FILE = Option("bridge.yaml", "The topics to carry, in the format of ros_gz_bridge.", str)
_QUEUE = QoSProfile(depth=10)  # as ros_gz_bridge has it
_TO_ROS = {
    "Clock": (Clock, gazebo_messages.fill_clock),
    "Odometry": (Odometry, gazebo_messages.fill_odometry),
}
_WATCH_PERIOD_S = 0.5


class GazeboBridge(Node):
    """It must run on the wall clock, since it is the one that publishes `/clock`."""

    def __init__(self) -> None:
        super().__init__("gazebo_bridge")
        topics = read_bridge_config(Path(declare(self, "config_file", _CONFIG_FILE)))
        self._gazebo = Transport(find_gazebo())
        for topic in topics:
            (self._carry_to_ros if topic.kind in _TO_ROS else self._carry_to_gazebo)(topic)
        self.create_timer(_WATCH_PERIOD_S, self._watch)

    def destroy_node(self) -> None:
        self._gazebo.close()
        super().destroy_node()

    def _carry_to_ros(self, topic: BridgedTopic) -> None:
        ros_type, fill = _TO_ROS[topic.kind]
        publisher, message = self.create_publisher(ros_type, topic.ros_name, _QUEUE), ros_type()

        def carry(heard: Message) -> None:
            fill(message, heard)
            publisher.publish(message)

        self._gazebo.subscribe(topic.gazebo_name, topic.kind, carry)

    def _carry_to_gazebo(self, topic: BridgedTopic) -> None:
        def carry(heard: Twist) -> None:
            twist = gazebo_messages.twist_to_gazebo(heard)
            self._gazebo.publish(topic.gazebo_name, topic.kind, twist)

        self.create_subscription(Twist, topic.ros_name, carry, _QUEUE)

    def _watch(self) -> None:
        if not self._gazebo.is_alive:
            raise RuntimeError("the process that runs Gazebo's bindings has ended")


def main(args: Sequence[str] | None = None) -> int:
    """Run the bridge."""
    return run_node(GazeboBridge, args, make_executor=quick_executor)
