"""The world, the bridge and the running nodes agree on every topic. This needs no Gazebo."""

import xml.etree.ElementTree as ET

import pytest
import yaml
from geometry_msgs.msg import Twist
from rclpy.qos import ReliabilityPolicy
from rosgraph_msgs.msg import Clock

from wsn_mission_planner.bringup.node_specs import launch_config
from wsn_mission_planner.gazebo.mission import prepare_mission
from wsn_mission_planner.support.resources import resource_path

# From mappings.py of ros_gz_bridge 1.0.5.
GAZEBO_TYPES = {
    "rosgraph_msgs/msg/Clock": "gz.msgs.Clock",
    "nav_msgs/msg/Odometry": "gz.msgs.Odometry",
    "geometry_msgs/msg/Twist": "gz.msgs.Twist",
}


@pytest.fixture
def mission(tmp_path):
    config = launch_config("", {"drones": "2"})
    files, nodes = prepare_mission(resource_path("example_field.csv"), config, tmp_path)
    return ET.parse(files.world), yaml.safe_load(files.bridge.read_text()), nodes


def test_the_bridge_carries_what_the_world_offers(mission):
    world, bridge, _ = mission
    offered = [("/clock", "gz.msgs.Clock", "GZ_TO_ROS")]
    offered += [(topic.text, "gz.msgs.Odometry", "GZ_TO_ROS") for topic in world.iter("odom_topic")]
    for control in world.iterfind(".//plugin[velocityGain]"):
        topic = f"{control.findtext('robotNamespace')}/{control.findtext('commandSubTopic')}"
        offered.append((topic, "gz.msgs.Twist", "ROS_TO_GZ"))
    carried = [(e["gz_topic_name"], e["gz_type_name"], e["direction"]) for e in bridge]
    assert sorted(carried) == sorted(offered)
    assert len(carried) == 5
    for entry in bridge:
        assert entry["gz_type_name"] == GAZEBO_TYPES[entry["ros_type_name"]]
        assert entry["gz_topic_name"].split("/")[-2:-1] == entry["ros_topic_name"].split("/")[:1]


def test_the_nodes_use_what_the_bridge_carries_in_any_namespace(graph, mission):
    _, bridge, nodes = mission
    for node in nodes:
        if node.executable in ("collector", "watchdog"):
            graph.start(node, namespace="farm")
    for entry in bridge:
        name = entry["ros_topic_name"]
        topic, drone = (name if name[0] == "/" else f"/farm/{name}"), name.split("/")[0]
        users = {f"{drone}_collector"} if drone else {"watchdog"}
        find = graph.node.get_subscriptions_info_by_topic
        if entry["direction"] == "ROS_TO_GZ":
            users.add("watchdog")
            find = graph.node.get_publishers_info_by_topic
        ends = wait_for_ends(graph, find, topic, users)
        assert {end.topic_type for end in ends} == {entry["ros_type_name"]}
        if entry["direction"] == "ROS_TO_GZ":  # the bridge hears reliable publishers only
            assert {end.qos_profile.reliability for end in ends} == {ReliabilityPolicy.RELIABLE}


def wait_for_ends(graph, find, topic, users):
    graph.wait_for(lambda: users <= {end.node_name for end in find(topic)}, f"{users} on {topic}")
    return find(topic)


def test_the_watchdog_follows_a_last_command_with_a_stop(graph):
    graph.start("watchdog", drone_names=["scout"], use_sim_time=True)
    heard = graph.listen(Twist, "scout/cmd_vel")
    commands = graph.node.create_publisher(Twist, "scout/cmd_vel", 1)
    clock, now = graph.node.create_publisher(Clock, "/clock", 1), Clock()
    graph.wait_for(lambda: commands.get_subscription_count() == 2, "the watchdog")
    onwards = Twist()
    onwards.linear.x = 9.0

    def stopped():
        now.clock.sec += 1
        clock.publish(now)
        if now.clock.sec % 100 == 1:  # again, in case the watchdog had yet to find us
            commands.publish(onwards)
        return Twist() in heard

    graph.wait_for(stopped, "a zero twist")
    assert heard[0] == onwards
    graph.wait_for(lambda: "scout gets no more commands" in graph.log("watchdog"), "the warning")
