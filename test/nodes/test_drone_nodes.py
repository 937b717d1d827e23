"""The collector and the simulator as processes, with the test in the planner's place."""

import math
import signal
from dataclasses import replace

import pytest
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import DescribeParameters, ListParameters, SetParameters
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState

from wsn_mission_planner import msg
from wsn_mission_planner.bringup.node_specs import collector_node
from wsn_mission_planner.nodes.common.qos import LATCHED, NEWEST
from wsn_mission_planner.nodes.conversions.flight_messages import route_to_message
from wsn_mission_planner.nodes.conversions.stamps import to_header, to_point, to_seconds, to_stamp
from wsn_mission_planner.protocol.messages import (
    DroneRoute,
    Phase,
    RouteSensor,
    RouteStop,
    Sortie,
    Vehicle,
)

VEHICLE = Vehicle(20.0, -10.0, 10.0, 9.0, 3.0, 3.0, swap_time_s=5.0, endurance_s=100.0, reserve=0.2)
RADIO = """
class Radio:
    def __init__(self, node): pass
    def start(self, sensor_id): self.polls = 0
    def poll(self, sensor_id):
        self.polls += 1
        return None if self.polls < 3 else sensor_id != "b"
"""


def sortie(name, x, y):
    return Sortie((RouteStop(name, x, y, (RouteSensor(name, x, y, 30.0, 2.0),)),))


ROUTE = DroneRoute(1, VEHICLE, (sortie("a", 90.0, 0.0), sortie("b", 0.0, 60.0)))


def send(graph, route, drone="drone_1"):
    receipts = graph.node.create_publisher(msg.Receipt, f"{drone}/receipt", LATCHED)
    receipts.publish(msg.Receipt(revision=route.revision))
    routes = graph.node.create_publisher(msg.Route, f"{drone}/route", LATCHED)
    routes.publish(route_to_message(route, to_header(0)))
    return routes


def test_in_a_namespace_a_drone_flies_two_sorties_with_a_radio_of_the_users(graph, tmp_path):
    (tmp_path / "my_radio.py").write_text(RADIO)
    graph.processes.environment["PYTHONPATH"] = ":".join(
        filter(None, [str(tmp_path), graph.processes.environment.get("PYTHONPATH")])
    )
    statuses = graph.listen(msg.DroneStatus, "farm/scout/status")
    batteries = graph.listen(BatteryState, "farm/scout/battery")
    graph.start("simulator", namespace="farm", drone_names=["scout"], real_time_factor=0)
    scout = collector_node("scout", use_sim_time=True, radio="my_radio:Radio", retries=1)
    graph.start(scout, namespace="farm")
    send(graph, replace(ROUTE, released=False), "farm/scout")
    graph.wait_for(lambda: statuses and batteries, "both nodes to hear of this one")
    send(graph, replace(ROUTE, revision=2), "farm/scout")

    graph.wait_for(lambda: statuses and statuses[-1].phase == Phase.LANDED, "the landing")
    last = statuses[-1]
    assert [(each.sensor_id, each.reason) for each in last.unacknowledged] == [
        ("a", ""),
        ("b", "it did not answer in 2 attempts"),
    ]
    assert math.dist((last.position.x, last.position.y, last.position.z), (20, -10, 0)) < 0.5
    graph.wait_for(lambda: batteries and batteries[-1].percentage == 1, "a fresh battery")
    assert 0.6 < min(battery.percentage for battery in batteries) < 0.9


class OwnStack:
    """An integrator's clock and odometry, of a drone that hangs at its flight level."""

    def __init__(self, graph):
        self.clock = graph.node.create_publisher(Clock, "/clock", NEWEST)
        self.odometry = graph.node.create_publisher(Odometry, "drone_1/odom", NEWEST)
        self.commands = graph.listen(Twist, "drone_1/cmd_vel")
        self.statuses = graph.listen(msg.DroneStatus, "drone_1/status")
        self.time_s, self.blind = 0.0, False
        self.timer = graph.node.create_timer(0.02, self.tick)

    def tick(self):
        self.time_s += 0.05
        self.clock.publish(Clock(clock=to_stamp(self.time_s)))
        if not self.blind:
            message = Odometry(header=to_header(self.time_s))
            message.pose.pose.position = to_point(40, 0, 10)
            self.odometry.publish(message)

    def is_told_to_move(self):
        return self.commands and self.commands[-1].linear.x > 0.5


def test_a_collector_refuses_a_bad_route_holds_when_blind_and_stops_its_drone_on_exit(graph):
    stack = OwnStack(graph)
    collector = graph.start(collector_node("drone_1", use_sim_time=True))
    unlimited = replace(VEHICLE, endurance_s=0.0)
    routes = send(graph, replace(ROUTE, vehicle=unlimited))
    graph.wait_for(stack.is_told_to_move, "a command")

    broken = replace(ROUTE, revision=2, vehicle=replace(unlimited, speed_m_s=0.0))
    routes.publish(route_to_message(broken, to_header(0)))
    graph.wait_for(lambda: "refused route 2: speed_m_s" in graph.log("drone_1_collector"))

    graph.wait_for(lambda: stack.statuses, "a status")
    stack.blind = True
    graph.wait_for(lambda: stack.statuses[-1].phase == Phase.HOLDING, "a hold")
    graph.wait_for(lambda: stack.commands[-1] == Twist(), "a zero twist")
    stack.blind = False
    graph.wait_for(stack.is_told_to_move, "it to resume")

    stack.timer.cancel()  # a paused world: the statuses go on, with the same stamp
    graph.wait_for(
        lambda: len({to_seconds(each.header.stamp) for each in stack.statuses[-3:]}) == 1
    )
    assert stack.statuses[-1].revision == 1

    stack.timer.reset()
    count = len(stack.commands)
    graph.wait_for(lambda: len(stack.commands) > count and stack.is_told_to_move())
    graph.stop("drone_1_collector")
    graph.wait_for(lambda: stack.commands[-1] == Twist(), "the last, zero twist")
    assert collector.returncode == 0


def test_the_clock_stands_at_pause_at_and_goes_on_when_that_changes(graph):
    def pause_at(value):
        change = Parameter("pause_at", value=value).to_parameter_msg()
        request = SetParameters.Request(parameters=[change])
        return graph.call(SetParameters, "simulator/set_parameters", request).results[0]

    ticks = graph.listen(Clock, "/clock")
    graph.start("simulator", pause_at=0)
    refused = pause_at(-1)
    assert (refused.successful, "at least 0" in refused.reason) == (False, True)
    assert pause_at(0.48).successful
    graph.wait_for(lambda: ticks and to_seconds(ticks[-1].clock) > 0.48, "the clock")
    assert not pause_at("soon").successful
    assert to_seconds(ticks[-1].clock) == pytest.approx(0.5)
    assert pause_at("").successful
    graph.wait_for(lambda: to_seconds(ticks[-1].clock) > 1, "the clock")


def test_every_parameter_is_described(graph):
    graph.start("collector")
    graph.start("simulator")
    for node in ("collector", "simulator"):
        names = graph.call(ListParameters, f"{node}/list_parameters").result.names
        ours = [
            name for name in names if name not in ("use_sim_time", "start_type_description_service")
        ]
        request = DescribeParameters.Request(names=ours)
        described = graph.call(DescribeParameters, f"{node}/describe_parameters", request)
        assert len(described.descriptors) >= 6
        assert all(each.description for each in described.descriptors)


@pytest.mark.parametrize(
    ("node", "parameters", "cause"),
    [("collector", {"radio": "no.such:Radio"}, "no.such"), ("simulator", {"lag": -1}, "lag")],
)
def test_a_bad_parameter_ends_a_node_with_one_message(graph, node, parameters, cause):
    process = graph.start(node, **parameters)
    assert graph.wait_for(process.poll) == 2
    assert cause in graph.log(node)
    assert "Traceback" not in graph.log(node)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM], ids=str)
def test_a_node_ends_cleanly_however_often_it_is_told_to(graph, how):
    """On Ctrl-C a node gets one signal from the terminal, and another from `ros2 launch`."""
    clocks = graph.listen(Clock, "/clock", NEWEST)
    process = graph.start("simulator")
    graph.wait_for(lambda: clocks)

    while process.poll() is None:
        process.send_signal(how)
        graph.executor.spin_once(timeout_sec=0.001)

    assert process.returncode == 0
