"""The planner and the field publisher as processes, seen by a client in this one."""

import itertools
import json
import math
import resource
import sys
from pathlib import Path as FilePath

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Point, Pose, PoseArray
from nav_msgs.msg import Path
from pyproj import Geod
from rcl_interfaces.srv import DescribeParameters, GetParameters
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from std_msgs.msg import Header
from std_srvs.srv import Trigger
from visualization_msgs.msg import Marker, MarkerArray

from test.rigs import zone_files
from test.rigs.planner_client import CORNERS, Client, array, planned, sensor
from wsn_mission_planner.model import Settings
from wsn_mission_planner.model.options import options_of
from wsn_mission_planner.msg import KeepOutRing, Route, Sensor, SensorArray, Zone
from wsn_mission_planner.nodes.common.qos import LATCHED
from wsn_mission_planner.srv import PlanMission

Codes = PlanMission.Response


def east_of(plan):
    return [stop.position.x for stop in plan.stops]


def test_a_late_client_gets_every_path_and_replans_many_times(graph):
    early = graph.node.create_publisher(SensorArray, "sensors", LATCHED)
    early.publish(array())
    client = Client(graph, radius=50, drones=5)
    plan = client.plan_of(*CORNERS)
    assert len(plan.routes) == 4

    visited = []
    for drone in plan.drones:
        path = client.latest(Path, f"{drone}/path")
        assert {each.header.frame_id for each in (path, *path.poses)} == {"map"}
        points = [(each.pose.position.x, each.pose.position.y) for each in path.poses]
        length_m = sum(itertools.starmap(math.dist, itertools.pairwise(points)))
        assert length_m == pytest.approx(sum(r.distance_m for r in plan.routes if r.drone == drone))
        visited += points
    assert all(min(math.dist(p, place) for p in visited) <= 50.001 for place in CORNERS.values())

    replan = graph.node.create_client(Trigger, "planner/replan")
    answers = [graph.ask(replan, Trigger.Request()) for _ in range(10)]
    answers += map(graph.result, [replan.call_async(Trigger.Request()) for _ in range(5)])
    assert all(answer.success for answer in answers)
    revision = plan.revision + 15 + graph.dropped_responses()
    assert client.plan_where(lambda last: last.revision == revision).stops == plan.stops

    client.process.terminate()
    graph.wait_for(lambda: client.process.poll() is not None, "the planner's end")
    assert client.process.returncode == 0
    assert "Traceback" not in graph.log("planner")


def test_latched_messages_from_before_the_start_apply_in_the_order_sent(graph):
    history = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    graph.node.create_publisher(SensorArray, "sensors", history).publish(array())
    updates = graph.node.create_publisher(Sensor, "sensor_updates", history)
    for update in (sensor("new", 9, 9), Sensor(id="a", removed=True), sensor("new", 900, 0)):
        updates.publish(update)
    client = Client(graph, method="direct")
    plan = client.plan_where(lambda plan: len(plan.stops) == 4 and 900 in east_of(plan))
    assert planned(plan) == ["b", "c", "d", "new"]


def test_every_kind_of_publisher_is_heard_and_bad_input_keeps_the_plan(graph):
    client = Client(graph)
    paths = graph.listen(Path, "drone_1/path")  # volatile, as a hurried subscriber is
    graph.wait_for(lambda: graph.node.count_publishers("drone_1/path"), "the topic")
    kinds = itertools.product(
        (ReliabilityPolicy.RELIABLE, ReliabilityPolicy.BEST_EFFORT),
        (DurabilityPolicy.VOLATILE, DurabilityPolicy.TRANSIENT_LOCAL),
    )
    for number, (reliability, durability) in enumerate(kinds):
        qos = QoSProfile(depth=1, reliability=reliability, durability=durability)
        publisher = graph.node.create_publisher(SensorArray, "sensors", qos)
        message = array({**CORNERS, f"kind{number}": (300, 100 * number)})
        repeat = graph.node.create_timer(0.1, lambda p=publisher, m=message: p.publish(m))
        client.plan_of(*CORNERS, f"kind{number}")
        graph.node.destroy_timer(repeat)
        graph.node.destroy_publisher(publisher)
    assert client.plans[-1].revision == client.plans[0].revision + 3
    graph.wait_for(lambda: paths, "a path")

    for message, words in (
        (array(header=Header(frame_id="odom")), "unknown frame 'odom'"),
        (SensorArray(), "no sensors"),
        (array({"a": (math.nan, 0)}), "x of sensor 'a'"),
        (SensorArray(sensors=[sensor("a", 0, 0), sensor("a", 1, 1)]), "used twice"),
        (SensorArray(sensors=[sensor("a", 0, 0, range=-1.0)]), "at least 0"),
        (SensorArray(sensors=[sensor("a", 5, 5), Sensor(id="b", latitude=47.0)]), "one kind"),
    ):
        client.publish("sensors", message)
        client.wait_for_health(DiagnosticStatus.ERROR, words)
        assert words in graph.log("planner")
    assert client.plans[-1].revision == client.plans[0].revision + 3

    poses = [Pose(position=Point(x=float(x), y=float(y))) for x, y in [(900, 0), (900, 500)]]
    client.publish("sensor_poses", PoseArray(poses=poses))
    client.plan_of("S1", "S2")
    client.wait_for_health(DiagnosticStatus.OK)
    history = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    client.publish("sensor_updates", sensor("new", 500, 0), history)
    client.publish("sensor_updates", Sensor(id="S1", removed=True))
    client.plan_of("S2", "new")


def test_parameters_are_described_and_change_at_run_time(graph):
    client = Client(graph, radios=5)
    client.publish("sensors", array())
    client.plan_of(*CORNERS)
    assert "did you mean 'radius'" in graph.log("planner")
    names = [*options_of(Settings), "origin", "no_fly", "journal", "auto_start", "drone_timeout"]
    request = DescribeParameters.Request(names=names)
    described = graph.call(DescribeParameters, "planner/describe_parameters", request).descriptors
    assert [each.name for each in described if each.description] == names
    assert described[names.index("drones")].integer_range[0].from_value == 1

    for name, value, words in (
        ("drones", 0, "out of range"),
        ("method", "magic", "unknown method"),
        ("radios", 5, "did you mean"),
        ("journal", "late.sqlite", "read-only"),
    ):
        result = client.set(name, value)
        assert (result.successful, words in result.reason) == (False, True), result

    assert client.set("drones", 1).successful
    client.plan_where(lambda plan: plan.drones == ["drone_1"])
    client.latest(Path, "drone_3/path", lambda path: not path.poses)
    markers = client.latest(
        MarkerArray, "markers", lambda all_: "drone_2/route" not in {m.ns for m in all_.markers}
    ).markers
    assert markers[0].action == Marker.DELETEALL
    assert {"drone_1/route", "sensors/unread"} <= {marker.ns for marker in markers}

    assert client.set("radius", 2000).successful
    client.plan_where(lambda plan: len(plan.stops) == 1)
    assert client.set("fleet.scout.speed", 20).successful
    client.plan_where(lambda plan: plan.drones == ["drone_1", "scout"])
    assert client.set("fleet_names", ["scout"]).successful
    client.plan_where(lambda plan: plan.drones == ["scout"])


def test_the_service_returns_the_plan_or_a_numbered_error(graph):
    client = Client(graph)
    assert client.ask().error_code == Codes.NO_FIELD
    dry = client.ask(field=array(), dry_run=True)
    assert (dry.error_code, dry.plan.revision, planned(dry.plan)) == (0, 0, sorted(CORNERS))
    assert client.ask().error_code == Codes.NO_FIELD

    def square(x, y, side):
        ring = KeepOutRing(x=[x, x + side, x + side, x], y=[y, y, y + side, y + side])
        return [Zone(name="pond", rings=[ring])]

    for request, code, words in (
        ({"field": array(), "settings": ["drones=0"]}, Codes.INVALID_SETTING, "at least 1"),
        ({"field": array(), "settings": ["drones"]}, Codes.INVALID_SETTING, "NAME=VALUE"),
        ({"updates": [sensor("", 1, 1)]}, Codes.INVALID_FIELD, "needs the sensor's id"),
        ({"field": array(zones=square(250.0, 150.0, 100.0))}, Codes.INFEASIBLE, "pond"),
    ):
        answer = client.ask(**request)
        assert (answer.error_code, words in answer.error_msg) == (code, True), answer.error_msg
    assert not client.plans

    settings = ["drones=1", "radius=10", "endurance=150", "home=300,200"]
    answer = client.ask(field=array(zones=square(-50.0, -50.0, 100.0)), settings=settings)
    assert [each.id for each in answer.plan.unserved] == ["a"]
    assert [route.drone for route in answer.plan.routes] == ["drone_1"] * 3
    assert client.plan_of("b", "c", "d").revision == answer.plan.revision
    request = GetParameters.Request(names=["endurance"])
    assert (
        graph.call(GetParameters, "planner/get_parameters", request).values[0].double_value == 150
    )
    answer = client.ask(clear_zones=True, settings=["endurance="])
    assert (planned(answer.plan), len(answer.plan.routes)) == (sorted(CORNERS), 1)


def test_a_geographic_file_is_planned_round_its_zones_and_takes_geographic_updates(graph, tmp_path):
    (field := tmp_path / "field.csv").write_text("name;Lat;Lon\nwest;47,0;8,0\neast;47,0;8,01\n")
    ring = [[8.004, 46.999], [8.006, 46.999], [8.006, 47.001], [8.004, 47.001], [8.004, 46.999]]
    (zones := tmp_path / "zones.geojson").write_text(
        json.dumps({"type": "Polygon", "coordinates": [ring]})
    )
    graph.start("field_publisher", field=str(field))
    here = [47.0, 8.0]
    client = Client(graph, drones=1, method="direct", origin=here, home="47,8", no_fly=str(zones))
    plan = client.plan_of("west", "east")
    straight_m = Geod(ellps="WGS84").inv(8.0, 47.0, 8.01, 47.0)[2]
    assert list(plan.origin) == here
    assert max(stop.position.x for stop in plan.stops) == pytest.approx(straight_m, abs=0.1)
    assert plan.distance_m > 2 * straight_m + 50

    zones.unlink()
    client.publish("sensor_updates", Sensor(id="north", latitude=47.002, longitude=8.0))
    plan = client.plan_of("west", "east", "north")
    assert max(stop.position.y for stop in plan.stops) == pytest.approx(222.3, abs=0.2)
    assert "no_fly" not in graph.log("planner")
    assert not client.set("field", str(tmp_path / "absent.csv"), "field_publisher").successful
    field.write_text("name,lat,lon\nsouth,46.998,8.0\n")
    assert client.set("field", str(field), "field_publisher").successful
    assert list(client.plan_of("south").origin) == here


def test_zone_files_a_boundary_and_their_doubts_reach_the_drone_and_diagnostics(graph, tmp_path):
    def file(name, *features):
        (tmp_path / name).write_text(zone_files.collection(*features))
        return str(tmp_path / name)

    def box(x, y, half_m):
        return [
            (x + dx * half_m, y + dy * half_m) for dx, dy in ((-1, -1), (1, -1), (1, 1), (-1, 1))
        ]

    (field := tmp_path / "field.csv").write_bytes(
        "id,x,y\nnear,500,0\nMühle,0,900".encode("cp1252")
    )
    mast = file("mast.json", zone_files.feature([250, 0], "Point", name="mast"))
    far = file("far.json", zone_files.feature([box(30_000, 0, 500)], name="far"))
    graph.start("field_publisher", field=str(field))
    client = Client(graph, drones=1, home="0,0", no_fly=[mast, far])
    warnings = " ".join(client.plan_of("near", "Mühle").warnings)
    assert all(words in warnings for words in ("not UTF-8", "without a radius", "left out"))
    client.wait_for_health(DiagnosticStatus.WARN, "'mast': a point without a radius")

    # A new sensor lies in a zone that was too far away to be read.
    answer = client.ask(updates=[sensor("distant", 30_000, 0)], dry_run=True)
    assert ["'far'" in each.reason for each in answer.plan.unserved] == [True]

    farm = file("farm.json", zone_files.feature([box(0, 0, 600)]))
    assert client.set("keep_in", farm).successful
    client.plan_where(lambda plan: [each.id for each in plan.unserved] == ["Mühle"])
    xs, ys = zip(*box(0, 0, 300), strict=True)
    yard = Zone(name="yard", rings=[KeepOutRing(x=list(map(float, xs)), y=list(map(float, ys)))])
    assert len(client.ask(field=SensorArray(keep_in=[yard])).plan.unserved) == 2

    def holes_reach_m(route):
        return [round(max(ring.x)) for each in route.keep_outs for ring in each.rings[1:]]

    client.latest(Route, "drone_1/route", lambda route: holes_reach_m(route) == [300])


def test_a_journal_that_cannot_grow_keeps_the_plan_and_says_why(graph, tmp_path):
    client = Client(graph, journal=str(tmp_path / "mission.sqlite"))
    first = client.ask(field=array()).plan
    _, most = resource.getrlimit(resource.RLIMIT_FSIZE)
    written = (tmp_path / "mission.sqlite-wal").stat().st_size
    resource.prlimit(client.process.pid, resource.RLIMIT_FSIZE, (written, most))
    assert client.ask(settings=["drones=2"]).error_code == Codes.JOURNAL_FAILED
    client.publish("sensor_updates", sensor("new", 900, 0))
    client.wait_for_health(DiagnosticStatus.ERROR, "cannot write the journal")
    assert client.plan_of(*CORNERS).revision == first.revision
    resource.prlimit(client.process.pid, resource.RLIMIT_FSIZE, (most, most))
    assert len(client.plan_of(*CORNERS, "new").drones) == 3
    client.wait_for_health(DiagnosticStatus.OK)


@pytest.mark.parametrize(
    ("node", "parameters", "words"),
    [
        ("planner", {"method": "magic"}, "unknown method"),
        ("field_publisher", {"field": "absent.csv"}, "absent.csv"),
    ],
)
def test_a_node_that_cannot_start_says_why_and_exits_with_2(graph, node, parameters, words):
    process = graph.start(node, **parameters)
    graph.wait_for(process.poll)
    assert (process.returncode, words in graph.log(node)) == (2, True)
    assert "Traceback" not in graph.log(node)


def test_the_documented_client_and_collector_fly_a_mission(graph):
    examples = FilePath(__file__).parents[2] / "docs" / "examples"
    graph.start("planner", effort=0.02, auto_start=False)
    graph.processes.run("collector", [sys.executable, str(examples / "own_collector.py")])
    client = graph.processes.run("client", [sys.executable, str(examples / "mission_client.py")])
    graph.wait_for(lambda: client.poll() is not None, "the client's end")
    assert client.returncode == 0
    assert "read: gate well barn" in graph.log("client")
