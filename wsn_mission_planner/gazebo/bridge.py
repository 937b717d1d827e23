"""The topics that cross between Gazebo and ROS, as `ros_gz_bridge` wants them listed."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import yaml

from wsn_mission_planner.formats.yaml_file import read_yaml
from wsn_mission_planner.model import InputError
from wsn_mission_planner.simulation.errors import Errors

TRUE_ODOMETRY = "true_odom"
# By the name that a message has on both sides: its ROS package, and the way that it goes.
_KINDS = {
    "Clock": ("rosgraph_msgs", "GZ_TO_ROS"),
    "Odometry": ("nav_msgs", "GZ_TO_ROS"),
    "Twist": ("geometry_msgs", "ROS_TO_GZ"),
}


@dataclass(frozen=True)
class BridgedTopic:
    """One entry of the bridge's list."""

    ros_name: str
    gazebo_name: str
    kind: str

    def entry(self) -> dict[str, str]:
        package, direction = _KINDS[self.kind]
        return {
            "ros_topic_name": self.ros_name,
            "gz_topic_name": self.gazebo_name,
            "ros_type_name": f"{package}/msg/{self.kind}",
            "gz_type_name": f"gz.msgs.{self.kind}",
            "direction": direction,
        }


def model_topic(drone: str, name: str = "") -> str:
    """Return one of a drone's topics in Gazebo or, without a name, their common start."""
    return f"/model/{drone}/{name}".rstrip("/")


def odometry_topic(errors: Errors) -> str:
    """Return where a drone's exact odometry goes. If its senses err, a node makes `odom` of it."""
    is_exact = not (errors.position_error or errors.height_error or errors.velocity_noise)
    return "odom" if is_exact else TRUE_ODOMETRY


def bridge_config(drones: Iterable[str], odometry: str = "odom") -> str:
    """Return the bridge's YAML. A drone's ROS names are relative, so a namespace moves them."""
    topics = [BridgedTopic("/clock", "/clock", "Clock")]
    for drone in drones:
        topics += [
            BridgedTopic(f"{drone}/{odometry}", model_topic(drone, "odometry"), "Odometry"),
            BridgedTopic(f"{drone}/cmd_vel", model_topic(drone, "cmd_vel"), "Twist"),
        ]
    return yaml.safe_dump([topic.entry() for topic in topics], sort_keys=False)


def read_bridge_config(path: Path) -> list[BridgedTopic]:
    """Read such a file. An entry that only `ros_gz_bridge` could carry is refused."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file of topics to bridge")
    entries = read_yaml(path)
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise InputError(f"{path}: expected a list of topics, as `wsn-mission world` writes it")
    topics = []
    for number, entry in enumerate(entries, 1):
        kind = str(entry.get("gz_type_name")).removeprefix("gz.msgs.")
        topic = BridgedTopic(
            str(entry.get("ros_topic_name")), str(entry.get("gz_topic_name")), kind
        )
        if kind not in _KINDS or topic.entry() != entry:
            raise InputError(
                f"{path}: entry {number} needs ros_gz_bridge; this bridge carries only clocks and "
                "odometry to ROS and twists to Gazebo, as `wsn-mission world` lists them"
            )
        topics.append(topic)
    return topics
