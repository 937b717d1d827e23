"""The planner as a process, with input that jitters, satellite fixes, and a second planner."""

import math
import random

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Point, Pose, PoseArray
from pyproj import Geod
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import NavSatFix, NavSatStatus
from std_msgs.msg import Header

from test.rigs.planner_client import CORNERS, Client, array, planned, sensor
from wsn_mission_planner.bringup.node_specs import NodeSpec
from wsn_mission_planner.model import InputError
from wsn_mission_planner.nodes.conversions.fix_messages import field_from_fix


def fix(name="", latitude=47.0, east=4.0, shared=0.0, north=4.0, status=NavSatStatus.STATUS_FIX):
    return NavSatFix(
        header=Header(frame_id=name),
        status=NavSatStatus(status=status),
        latitude=latitude,
        longitude=8.0,
        position_covariance=[east, shared, 0.0, shared, north, 0.0, 0.0, 0.0, 100.0],
        position_covariance_type=NavSatFix.COVARIANCE_TYPE_KNOWN,
    )


def test_poses_that_jitter_in_any_order_give_one_plan(graph):
    client, rng, sent = Client(graph), random.Random(0), []

    def publish():
        places = rng.sample(list(CORNERS.values()), len(CORNERS))
        points = [Point(x=x + rng.uniform(-1, 1), y=y + rng.uniform(-1, 1)) for x, y in places]
        client.publish("sensor_poses", PoseArray(poses=[Pose(position=each) for each in points]))
        sent.append(len(client.plans))

    graph.node.create_timer(0.1, publish)
    graph.wait_for(lambda: sum(map(bool, sent)) > 10)
    client.publish("sensor_updates", sensor("last", 900, 0))
    last = client.plan_of("S1", "S2", "S3", "S4", "last")
    assert last.revision == client.plans[0].revision + 1


def test_the_position_error_is_the_long_axis_of_the_95_percent_ellipse():
    def error_m(message):
        return field_from_fix("a", message).sensors[0].position_error_m

    # Chi-squared with two degrees of freedom is 5.991 at 95%; the eigenvalues are 9 and 1.
    assert error_m(fix(east=5.0, shared=4.0, north=5.0)) == pytest.approx(3 * 5.991**0.5, 1e-4)
    assert error_m(NavSatFix(latitude=47.0, longitude=8.0)) is None
    assert error_m(fix(east=0.0, north=0.0)) is None
    for bad in (fix(east=-1.0), fix(north=math.inf), fix(latitude=math.nan), fix(latitude=91.0)):
        with pytest.raises(InputError):
            error_m(bad)


def test_sensors_are_planned_from_their_own_fixes(graph):
    client = Client(graph, origin=[47.0, 8.0], drones=1, min_quality=0, home="47,8")
    client.publish("sensor_fixes", fix("north", 47.01, east=25.0, north=25.0))
    own = graph.node.create_publisher(NavSatFix, "sensors/south/fix", qos_profile_sensor_data)
    graph.node.create_timer(0.1, lambda: own.publish(fix("gps", 46.99)))
    plan = client.plan_of("north", "south")
    north_m = Geod(ellps="WGS84").inv(8.0, 47.0, 8.0, 47.01)[2]
    (stop,) = (each.position for each in plan.stops if each.sensors == ["north"])
    assert math.dist((stop.x, stop.y), (0, north_m)) <= 100 - 5 * 2.4477

    client.publish("sensor_fixes", fix("north", 0.0, status=NavSatStatus.STATUS_NO_FIX))
    client.wait_for_health(DiagnosticStatus.WARN, "'north': its receiver has no position")
    assert client.plans[-1].revision == plan.revision


def test_a_second_planner_yields_and_withdraws_and_later_takes_over(graph):
    client = Client(graph)
    client.publish("sensors", array())
    client.plan_of(*CORNERS)
    graph.start(NodeSpec("planner", "second", {}), effort=0.02, drones=1)
    client.wait_for_health(DiagnosticStatus.ERROR, "another planner")
    client.wait_for_health(DiagnosticStatus.ERROR, "stands by", node="second")
    graph.wait_for(lambda: graph.node.count_publishers("plan") == 1, "the withdrawal")
    graph.wait_for(lambda: not graph.node.count_services("second/plan_mission"), "the withdrawal")
    answer = client.ask(updates=[sensor("e", 900, 0)])
    assert (len(answer.plan.drones), planned(answer.plan)) == (3, [*CORNERS, "e"])

    graph.stop("planner")
    plan = client.plan_where(lambda plan: plan.drones == ["drone_1"])
    assert plan.revision > answer.plan.revision
    client.wait_for_health(DiagnosticStatus.OK, node="second")
    assert "Traceback" not in graph.log("second")


def test_it_says_that_it_is_compiling(graph, tmp_path):
    graph.processes.environment["WSN_MISSION_CACHE"] = str(tmp_path)
    client = Client(graph)
    client.wait_for_health(DiagnosticStatus.OK, "compiling the search")
    client.publish("sensors", array())
    graph.wait_for(lambda: "got 4 sensors; compiling the search" in graph.log("planner"))
