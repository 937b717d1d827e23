"""Faults in flight, with the planner, the collectors and the simulator as processes over DDS.

The tests pause the clock. So the drones stand still while a process starts or DDS discovers it,
and a slow machine meets the same fault as a fast one.
"""

import math
import sys
import time

import pytest
from action_msgs.msg import GoalStatus
from rcl_interfaces.srv import SetParameters
from rclpy.action import ActionClient
from rclpy.parameter import Parameter

from test.rigs.fields import uniform
from wsn_mission_planner.action import Collect
from wsn_mission_planner.bringup.node_specs import mission_nodes
from wsn_mission_planner.formats.config import Config
from wsn_mission_planner.mission.journal.tables import entries, opened_for_reading
from wsn_mission_planner.msg import Collection, DroneStatus, MissionPlan, MissionProgress, Sensor
from wsn_mission_planner.nodes.common.qos import LATCHED
from wsn_mission_planner.nodes.conversions.stamps import to_seconds

SENSORS = {sensor.id: sensor for sensor in uniform(16, seed=4).sensors}
STRIDE_S, WALL_S_BETWEEN_STRIDES = 5.0, 3.0


class Mission:
    """Two drones over sixteen sensors. They wait for a goal."""

    def __init__(self, graph, folder, *, mute=(), **planner):
        self.graph = graph
        self.journal = folder / "mission.sqlite"
        rows = "".join(f"{each.id},{each.x},{each.y}\n" for each in SENSORS.values())
        (folder / "field.csv").write_text("id,x,y\n" + rows)
        config = Config({"drones": 2, "radius": 40, "effort": 0.02})
        nodes = mission_nodes(folder / "field.csv", config, real_time_factor=0)
        self.nodes = {node.name: node for node in nodes}
        self.nodes["planner"] = self.nodes["planner"].with_parameters(
            journal=str(self.journal), auto_start=False, **planner
        )
        self.readings = graph.listen(Collection, "collected")
        self.plans = graph.listen(MissionPlan, "plan", LATCHED)
        self.progress = graph.listen(MissionProgress, "progress", LATCHED)
        self.statuses = {
            name: graph.listen(DroneStatus, f"{name}/status") for name in ("drone_1", "drone_2")
        }
        self.feedback = []
        self.action = ActionClient(graph.node, Collect, "planner/collect")
        self.simulator = graph.node.create_client(SetParameters, "simulator/set_parameters")
        for name, node in self.nodes.items():
            is_collector = mute and name.endswith("collector")
            graph.start(node.with_parameters(silent_sensors=list(mute)) if is_collector else node)
        graph.wait_for(
            lambda: (
                all(heard and heard[-1].revision for heard in self.statuses.values())
                and graph.node.count_publishers("collected") == 2
                and self.action.server_is_ready()
            ),
            "both drones to have their routes",
        )

    def pause_at(self, time_s):
        change = Parameter("pause_at", value=time_s).to_parameter_msg()
        answer = self.graph.ask(self.simulator, SetParameters.Request(parameters=[change]))
        assert answer.results[0].successful

    def now_s(self):
        return to_seconds(self.statuses["drone_1"][-1].header.stamp)

    def fly_until(self, condition):
        """Move on in strides until the drones have reported something, and pause there."""
        for _ in range(200):
            if condition():
                return
            self.pause_at((until_s := self.now_s() + STRIDE_S) + 1)  # a status is due by then
            self.graph.wait_for(lambda until_s=until_s: self.now_s() >= until_s, "the clock")
        pytest.fail("the drones flew on, and it never happened")

    def creep_until(self, condition):
        """The same for the planner's decisions, which take wall time too: wait between strides."""

        def comes_about():
            until_s = time.monotonic() + WALL_S_BETWEEN_STRIDES
            self.graph.wait_for(lambda: condition() or time.monotonic() > until_s)
            return condition()

        self.fly_until(comes_about)

    def is_routed(self, drone):
        return any(route.drone == drone and route.stops for route in self.plans[-1].routes)

    def collect(self):
        goal = self.action.send_goal_async(Collect.Goal(), self.feedback.append)
        return self.graph.result(goal, "the goal's acceptance")

    def release(self):
        """Pause, and send a goal."""
        self.pause_at(0.0)
        goal = self.collect()
        self.wait_for_progress(lambda now: now.state == MissionProgress.RUNNING)
        return goal

    def fly_to_the_end(self, goal):
        self.pause_at("")
        return self.result(goal)

    def result(self, goal):
        return self.graph.result(goal.get_result_async(), "the goal's end")

    def read_by(self, drone):
        return {each.sensor_id for each in self.readings if each.drone == drone}

    def wait_for_progress(self, condition):
        self.graph.wait_for(lambda: self.progress and condition(self.progress[-1]), "progress")
        return self.progress[-1]

    def journalled(self):
        with opened_for_reading(self.journal) as database:
            return [entry.reading for entry in entries(database)]

    def assert_each_counted_once(self, *more):
        self.wait_for_progress(lambda now: now.state == MissionProgress.FINISHED)
        assert sorted(each.sensor_id for each in self.journalled()) == sorted([*SENSORS, *more])


@pytest.fixture
def start(graph, tmp_path):
    missions = []

    def start(**options):
        missions.append(Mission(graph, tmp_path, **options))
        return missions[-1]

    yield start
    for mission in missions:
        mission.action.destroy()


def test_a_drone_goes_silent_and_the_other_takes_over_after_landing(graph, start):
    mission = start(drone_timeout=250)
    goal = mission.release()
    mission.fly_until(lambda: mission.read_by("drone_2"))
    graph.kill("drone_2_collector")
    assert mission.fly_to_the_end(goal).result.error_code == Collect.Result.NONE
    mission.assert_each_counted_once()
    assert mission.progress[-1].lost_drones == ["drone_2"]
    phases = [status.phase for status in mission.statuses["drone_1"]]
    flown = phases[phases.index(DroneStatus.READING) :]
    assert DroneStatus.READING in flown[flown.index(DroneStatus.LANDED) :]


def test_a_silent_drone_comes_back_and_what_it_read_meanwhile_is_counted(graph, start):
    """The second collector's reports pass through this test, which can hold them back."""
    mission = start()
    graph.stop("drone_2_collector")
    is_linked = True

    def relay(kind, topic):
        publisher = graph.node.create_publisher(kind, topic, 10)
        heard = []

        def forward(message):
            heard.append(message)
            if is_linked:
                publisher.publish(message)

        graph.node.create_subscription(kind, f"radio/{topic}", forward, 100)
        return heard

    statuses, readings = relay(DroneStatus, "drone_2/status"), relay(Collection, "collected")
    remap = [part for t in ("drone_2/status", "collected") for part in ("-r", f"{t}:=radio/{t}")]
    script = graph.processes.folder / "run_collector.py"
    options = ["--ros-args", "-p", "drone:=drone_2", "-p", "use_sim_time:=true", *remap]
    graph.processes.run("radio", [sys.executable, str(script), *options])
    graph.wait_for(lambda: statuses and statuses[-1].revision, "the collector")
    mission.wait_for_progress(lambda now: not now.lost_drones)
    graph.wait_for(lambda: mission.is_routed("drone_2"), "its share")

    goal = mission.release()
    mission.fly_until(lambda: statuses[-1].phase == DroneStatus.CRUISING)
    is_linked, cut_at_s = False, mission.now_s()
    mission.fly_until(lambda: readings and mission.now_s() > cut_at_s + 20)
    mission.creep_until(lambda: mission.progress[-1].lost_drones == ["drone_2"])
    mission.creep_until(lambda: not mission.is_routed("drone_2"))
    meanwhile = {each.sensor_id for each in readings}
    is_linked = True
    mission.creep_until(lambda: mission.is_routed("drone_2"))
    assert mission.fly_to_the_end(goal).result.error_code == Collect.Result.NONE
    mission.assert_each_counted_once()
    counted = {each.sensor_id for each in mission.journalled() if each.drone == "drone_2"}
    assert meanwhile < counted


def test_a_goal_is_cancelled_then_resumed_and_lists_the_sensor_that_does_not_answer(graph, start):
    mission = start(mute=["S7"])
    first = mission.release()
    assert mission.result(mission.collect()).result.error_code == Collect.Result.BUSY
    mission.fly_until(lambda: mission.readings)
    first.cancel_goal_async()
    mission.wait_for_progress(lambda now: now.state == MissionProgress.HELD)
    ended = mission.fly_to_the_end(first)
    assert (ended.status, ended.result.error_code) == (
        GoalStatus.STATUS_CANCELED,
        Collect.Result.CANCELLED,
    )
    graph.wait_for(lambda: all(heard[-1].position.z < 0.1 for heard in mission.statuses.values()))
    assert 0 < len(ended.result.uncollected) == len(SENSORS) - len(ended.result.collected)

    result = mission.fly_to_the_end(mission.release()).result
    assert result.error_code == Collect.Result.INCOMPLETE
    (listed,) = result.uncollected
    assert (listed.id, "did not answer" in listed.reason) == ("S7", True)
    (failure,) = (each for each in mission.journalled() if each.sensor_id == "S7")
    assert math.dist(failure.position[:2], (SENSORS["S7"].x, SENSORS["S7"].y)) < 2
    assert max(each.feedback.fraction for each in mission.feedback) == 1
    mission.assert_each_counted_once()


def test_a_killed_planner_resumes_from_its_journal(graph, start):
    mission = start()
    mission.release()
    mission.fly_until(lambda: len(mission.readings) >= 2)
    mission.wait_for_progress(lambda now: now.collected >= 2)
    graph.kill("planner")
    known, before = len(mission.journalled()), mission.plans[-1].revision
    mission.fly_until(lambda: len(mission.readings) >= known + 3)
    read = {each.sensor_id for each in mission.readings}

    graph.node.create_publisher(Sensor, "sensor_updates", LATCHED).publish(Sensor(id="origin"))
    graph.start(mission.nodes["planner"])
    mission.wait_for_progress(lambda now: now.sensors == len(SENSORS) + 1)
    graph.wait_for(lambda: mission.plans[-1].revision > before, "a later revision")
    assert not read & {name for stop in mission.plans[-1].stops for name in stop.sensors}
    mission.pause_at("")
    mission.assert_each_counted_once("origin")
    graph.wait_for(lambda: len(mission.readings) > len(SENSORS), "the last reading")
    assert sorted(each.sensor_id for each in mission.readings) == sorted([*SENSORS, "origin"])
