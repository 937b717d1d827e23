"""The collector on another stack's topics, and routes over terrain between real nodes."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import BatteryState

from test.nodes.test_drone_nodes import ROUTE, send
from wsn_mission_planner import msg
from wsn_mission_planner.bringup.node_specs import collector_node
from wsn_mission_planner.model import Field, Sensor, Settings
from wsn_mission_planner.model.height_grid import HeightGrid
from wsn_mission_planner.model.terrain import Terrain
from wsn_mission_planner.nodes.common.qos import LATCHED, NEWEST
from wsn_mission_planner.nodes.conversions.flight_messages import route_to_message
from wsn_mission_planner.nodes.conversions.stamps import to_header, to_point
from wsn_mission_planner.nodes.conversions.terrain_messages import hills_to_message
from wsn_mission_planner.planning import plan
from wsn_mission_planner.protocol.messages import Phase
from wsn_mission_planner.protocol.routes import drone_route


class ParkedStack:
    """A drone that stands on its pad, pitched nose down by 20°, and takes stamped commands."""

    def __init__(self, graph):
        self.odometry = graph.node.create_publisher(Odometry, "drone_1/odom", NEWEST)
        self.battery = graph.node.create_publisher(BatteryState, "drone_1/battery", NEWEST)
        self.commands = graph.listen(TwistStamped, "drone_1/cmd_vel")
        self.statuses = graph.listen(msg.DroneStatus, "drone_1/status")
        self.frame_id, self.percentage, self.time_s, self.step_s = "utm", 30.0, 0.0, 0.1
        graph.node.create_timer(0.02, self.tick)

    def tick(self):
        self.time_s += self.step_s
        message = Odometry(header=to_header(self.time_s, self.frame_id))
        message.pose.pose.position = to_point(*ROUTE.vehicle.pad)
        turn = message.pose.pose.orientation
        turn.y, turn.w = math.sin(math.radians(10)), math.cos(math.radians(10))
        self.battery.publish(BatteryState(percentage=self.percentage))
        self.odometry.publish(message)

    def says(self, words):
        return lambda: self.statuses and words in self.statuses[-1].problem


def test_senseless_readings_ground_it_and_then_it_sends_stamped_commands_in_the_map(graph):
    stack = ParkedStack(graph)
    graph.start(collector_node("drone_1", stamped_commands=True, command_frame="map"))
    send(graph, ROUTE)
    graph.wait_for(stack.says("in the frame 'utm', not 'map'"), "the frame's fault")
    stack.frame_id = "map"
    graph.wait_for(stack.says("percentage reads 30"), "the battery's fault")
    stack.step_s = 0.0
    graph.wait_for(stack.says("do not advance"), "the stamp's fault")
    assert stack.statuses[-1].phase == Phase.HOLDING
    assert max(each.twist.linear.z for each in stack.commands) <= 0

    stack.step_s, stack.percentage = 0.1, 1.0
    graph.wait_for(lambda: stack.commands[-1].twist.linear.z > 1, "the take-off")
    assert stack.commands[-1].header.frame_id == "map"
    assert stack.commands[-1].twist.linear.x == 0


def test_a_route_over_terrain_waits_for_it_and_is_empty_to_a_collector_without_heights(graph):
    slope = np.tile(np.linspace(0, 120, 41), (41, 1))  # 0.3 m up for each metre east
    field = Field([Sensor("up", 100, 0)], terrain=Terrain.exact(HeightGrid(-200, -200, 10, slope)))
    made = plan(field, Settings(drones=1, home=(0, 0), method="direct", effort=0))
    route = drone_route(made, made.drones[0], 1)
    assert route_to_message(route, to_header(0)).sorties == []

    statuses = graph.listen(msg.DroneStatus, "drone_1/status")
    graph.start("simulator", drone_names=["drone_1"], real_time_factor=0)
    graph.start(collector_node("drone_1", use_sim_time=True))
    send(graph, route)
    graph.wait_for(lambda: "waits for its terrain" in graph.log("drone_1_collector"))
    terrain = graph.node.create_publisher(msg.Terrain, "terrain", LATCHED)
    terrain.publish(hills_to_message(route.hills, to_header(0)))

    graph.wait_for(lambda: statuses and statuses[-1].phase == Phase.LANDED, "the landing")
    (reading,) = statuses[-1].unacknowledged
    assert statuses[-1].knows_heights
    assert reading.position.x == pytest.approx(100, abs=0.5)
    assert 30 + 30 <= reading.position.z < 30 + 45
