"""TF in and out, against the genuine tf2."""

import math
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Point, Pose, PoseArray, Quaternion, TransformStamped, Vector3
from nav_msgs.msg import Odometry
from rclpy.time import Time
from std_msgs.msg import Header, String

from test.rigs.planner_client import Client, array
from wsn_mission_planner.msg import DroneStatus, KeepOutRing, MissionPlan, Zone
from wsn_mission_planner.nodes.common.qos import LATCHED
from wsn_mission_planner.nodes.conversions.stamps import to_header
from wsn_mission_planner.report.robot_description import fleet_urdf

FACING_NORTH = Quaternion(z=math.sqrt(0.5), w=math.sqrt(0.5))


@pytest.fixture
def tf2_ros():
    return pytest.importorskip("tf2_ros", reason="needs tf2, which only a ROS install has")


def barn_at_1000_500():
    transform = TransformStamped(header=Header(frame_id="map"), child_frame_id="barn")
    transform.transform.translation = Vector3(x=1000.0, y=500.0)
    transform.transform.rotation = FACING_NORTH
    return transform


def stops_of(plan):
    return sorted((round(stop.position.x), round(stop.position.y)) for stop in plan.stops)


def test_a_field_waits_for_its_transform_and_is_planned_in_the_planners_frame(tf2_ros, graph):
    client = Client(graph, method="direct")
    poses = [Pose(position=Point(x=100.0)), Pose(position=Point(y=300.0))]
    client.publish("sensor_poses", PoseArray(header=Header(frame_id="barn"), poses=poses))
    client.wait_for_health(DiagnosticStatus.ERROR, "unknown frame 'barn'")
    tf2_ros.StaticTransformBroadcaster(graph.node).sendTransform(barn_at_1000_500())
    assert stops_of(client.plan_of("S1", "S2")) == [(700, 500), (1000, 600)]
    client.wait_for_health(DiagnosticStatus.OK)


def test_the_first_service_call_in_another_frame_moves_sensors_and_zones(tf2_ros, graph):
    tf2_ros.StaticTransformBroadcaster(graph.node).sendTransform(barn_at_1000_500())
    client = Client(graph, method="direct", radius=10)
    ring = KeepOutRing(x=[50.0, 150.0, 150.0, 50.0], y=[-50.0, -50.0, 50.0, 50.0])
    places, pond = {"wet": (100, 0), "dry": (0, 300)}, [Zone(name="pond", rings=[ring])]
    plan = client.ask(field=array(places, header=Header(frame_id="barn"), zones=pond)).plan
    assert (stops_of(plan), [each.id for each in plan.unserved]) == ([(700, 500)], ["wet"])
    refused = client.ask(field=array(header=Header(frame_id="shed")))
    assert "unknown frame 'shed'" in refused.error_msg


def test_every_drone_gets_a_frame_and_a_link_from_its_odometry_or_its_status(tf2_ros, graph):
    graph.start("tf_publisher", namespace="farm")
    buffer, node = tf2_ros.Buffer(), graph.node
    listener = tf2_ros.TransformListener(buffer, node)
    descriptions = graph.listen(String, "farm/robot_description", LATCHED)
    node.create_publisher(MissionPlan, "farm/plan", LATCHED).publish(MissionPlan(drones=["a", "b"]))
    odometry = Odometry(header=to_header(5))
    odometry.pose.pose = Pose(position=Point(x=1.0, y=2.0, z=30.0), orientation=FACING_NORTH)
    status = DroneStatus(header=to_header(5), position=Point(x=7.0))
    for topic, message in (("farm/a/odom", odometry), ("farm/b/status", status)):
        publisher = node.create_publisher(type(message), topic, 1)
        node.create_timer(0.1, lambda p=publisher, m=message: p.publish(m))

    graph.wait_for(lambda: descriptions, "the robot description")
    links = [each.get("name") for each in ElementTree.fromstring(descriptions[0].data).iter("link")]
    assert links == ["map", "farm/a/base_link", "farm/b/base_link"]
    frames = [*links[1:], "farm/field"]
    graph.wait_for(lambda: all(buffer.can_transform("map", each, Time()) for each in frames))
    a, b = (buffer.lookup_transform("map", each, Time()).transform for each in links[1:])
    assert (a.translation.z, b.translation.x) == (30, 7)
    assert a.rotation.z == pytest.approx(FACING_NORTH.z)
    listener.unregister()


@pytest.mark.skipif(not shutil.which("check_urdf"), reason="needs check_urdf, of liburdfdom-tools")
def test_urdfdom_reads_the_description(tmp_path):
    (path := tmp_path / "fleet.urdf").write_text(fleet_urdf("map", ["a/base_link", "b/<&>"], 2.0))
    printed = subprocess.check_output(["check_urdf", path], text=True, stderr=subprocess.STDOUT)
    assert "root Link: map has 2 child(ren)" in printed
    assert "Error" not in printed
