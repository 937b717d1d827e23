"""Missions in the real Gazebo, through the real `ros2 launch` and `ros_gz_bridge`."""

import math
import os
import signal
import subprocess

import pytest

from test.rigs import tracks
from test.rigs.gazebo_flight import announce, launched, what_is_missing
from wsn_mission_planner.model import Sensor
from wsn_mission_planner.msg import DroneStatus

pytestmark = pytest.mark.skipif(bool(what_is_missing()), reason=what_is_missing() or "")
SMALL = {"home": "0,0", "radius": 5, "altitude": 6, "effort": 0.05}
MEADOW = """<sdf version="1.9"><world name="meadow">
  <physics name="coarse" type="dart"><max_step_size>0.008</max_step_size></physics>
  <model name="grass"><static>true</static><link name="grass"><collision name="grass">
    <geometry><plane><normal>0 0 1</normal></plane></geometry>
  </collision></link></model>
</world></sdf>"""


@pytest.fixture
def folder(tmp_path):
    """The world is written to the log folder, which is in here, so its path is awkward too."""
    (folder := tmp_path / "Ann's farm & $HOME").mkdir()
    (folder / "my field.csv").write_text('id,x,y\n"barn ""A"" & co",120,0\nmill,-100,60\n')
    return folder


def test_two_drones_take_in_a_new_sensor_and_land_and_ctrl_c_ends_every_process(folder):
    arguments = {"field": folder / "my field.csv", "drones": 2, "namespace": "farm", **SMALL}
    with launched(folder, **arguments) as flight:
        flight.wait_for(flight.is_airborne, "lift-off")
        flight.let_pass(5)
        announce(flight, Sensor("late", 100, 40))
        flight.wait_for_the_end()
        assert any("gz sim" in command for command in flight.processes_alive().values())
        flight.interrupt()
        assert flight.processes_alive() == {}

    read = [each.sensor_id for each in flight.readings if each.outcome == each.READ]
    assert sorted(read) == ['barn "A" & co', "late", "mill"]
    assert math.dist(flight.latest("drone_1")[1:4], (0, 0, 0)) < 1
    assert math.dist(flight.latest("drone_2")[1:4], (8, 0, 0)) < 1
    assert tracks.closest_approach_m(flight.tracks) >= 2
    assert tracks.top_speed_m_s(flight.tracks["drone_1"]) == pytest.approx(9, rel=0.05)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_drone_whose_collector_ends_at_full_speed_stops_and_hovers(folder, how):
    with launched(folder, field=folder / "my field.csv", drones=1, **SMALL) as flight:

        def place():
            return flight.latest("drone_1")[1:4]

        flight.wait_for(lambda: math.hypot(*place()[:2]) > 40, "cruise")
        alive = flight.processes_alive()
        os.kill(next(pid for pid in alive if "drone_1_collector" in alive[pid]), how)
        ended_at = place()
        flight.let_pass(10)
        stopped_at = place()
        flight.let_pass(5)

    assert math.dist(ended_at, stopped_at) < 40
    assert math.dist(stopped_at, place()) < 0.5
    assert place()[2] > 4


def test_a_mission_in_the_users_own_world_goes_on_after_a_pause(folder):
    (folder / "meadow.sdf").write_text(MEADOW)
    (folder / "one.csv").write_text("id,x,y\nwell,40,0\n")
    arguments = {"field": folder / "one.csv", "world": folder / "meadow.sdf", "drones": 1, **SMALL}
    with launched(folder, **arguments) as flight:
        statuses = []
        flight.node.create_subscription(DroneStatus, "drone_1/status", statuses.append, 10)
        flight.wait_for(lambda: statuses and statuses[-1].position.x > 10, "status")
        control(flight, "pause: true")
        flight.wait_for(
            lambda: [s.position for s in statuses[-5:]] == [statuses[-1].position] * 5, "standstill"
        )
        control(flight, "pause: false")
        flight.wait_for_the_end()

    assert [(each.sensor_id, each.outcome) for each in flight.readings] == [("well", 0)]
    assert math.dist(flight.latest("drone_1")[1:4], (0, 0, 0)) < 1


def control(flight, request):
    command = ["gz", "service", "-s", "/world/meadow/control", "--req", request]
    command += ["--reqtype", "gz.msgs.WorldControl", "--reptype", "gz.msgs.Boolean"]
    command += ["--timeout", "60000"]
    assert "true" in subprocess.check_output(command, env=flight.processes.environment, text=True)
