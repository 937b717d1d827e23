"""`autopilot.launch.py`, under the genuine `ros2 launch`."""

import contextlib
import os
import shutil
import signal

import pytest
from rclpy.action import ActionClient
from std_srvs.srv import Trigger

from test.rigs.autopilots.peer import Peer
from test.rigs.autopilots.places import ORIGIN
from test.rigs.autopilots.radio import running
from wsn_mission_planner.action import Collect
from wsn_mission_planner.msg import DroneStatus
from wsn_mission_planner.nodes.common.qos import MEASURED


@pytest.mark.skipif(shutil.which("ros2") is None, reason="needs ros2 launch")
def test_the_goal_is_the_first_yes_and_a_service_gives_the_next(graph, tmp_path):
    (field := tmp_path / "field.csv").write_text("id,x,y\na,250,0\nb,-250,0\n")
    statuses = graph.listen(DroneStatus, "/drone_1/status", MEASURED)
    with contextlib.closing(Peer("ardupilot", ORIGIN)) as peer, running(peer):
        command = ["ros2", "launch", "wsn_mission_planner", "autopilot.launch.py"]
        command += [f"field:={field}", f"links:=drone_1={peer.radio.address}", "origin:=47.1,8.2"]
        command += ["altitude:=15", "endurance:=130", "swap_time:=1", "effort:=0.05"]
        launch = graph.processes.run("launch", ["env", "--default-signal=INT", *command])
        graph.wait_for(lambda: statuses and statuses[-1].revision)
        assert "drone_1  return height" in graph.log("launch")
        assert not peer.is_armed

        collect = ActionClient(graph.node, Collect, "/planner/collect")
        graph.wait_for(collect.server_is_ready)
        goal = graph.result(collect.send_goal_async(Collect.Goal()))
        graph.wait_for(lambda: peer.flights and "waits for a yes" in statuses[-1].problem)
        assert graph.call(Trigger, "/drone_1/allow_take_off").success
        result = graph.result(goal.get_result_async()).result
        assert (sorted(result.collected), len(peer.flights)) == (["a", "b"], 2)
        collect.destroy()
        os.killpg(launch.pid, signal.SIGINT)
        launch.wait(60)
