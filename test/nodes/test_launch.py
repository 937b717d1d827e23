"""The launch files, under the genuine `ros2 launch`."""

import importlib.util
import os
import re
import shutil
import signal
from pathlib import Path

import pytest

from test.rigs.tutorials import commands_of
from wsn_mission_planner.msg import MissionPlan, MissionProgress
from wsn_mission_planner.nodes.common.qos import LATCHED

pytestmark = pytest.mark.skipif(
    shutil.which("ros2") is None, reason="needs ros2 launch, which only a ROS install has"
)
HAS_TF = importlib.util.find_spec("tf2_msgs") is not None


@pytest.fixture
def field(tmp_path):
    path = tmp_path / "my field: 1.csv"
    path.write_text("id,x,y\na,0,0\nb,150,0\nc,0,150\n")
    return path


@pytest.fixture
def launch(graph):
    started = []

    def start(file, **arguments):
        words = [f"{name}:={value}" for name, value in arguments.items()]
        command = ["ros2", "launch", "wsn_mission_planner", file, *words]
        # A shell's background jobs, such as a CI run, inherit a deafness to Ctrl-C.
        started.append(graph.processes.run("launch", ["env", "--default-signal=INT", *command]))
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            press_ctrl_c(process)


def press_ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)
    return process.wait(60)


def test_a_mission_is_flown_in_a_namespace_and_ctrl_c_leaves_nothing(graph, launch, field):
    progress = graph.listen(MissionProgress, "/farm/north/progress", LATCHED)
    process = launch(
        "mission.launch.py",
        field=field,
        namespace="farm/north",
        drones=2,
        radius=50,
        effort=0.05,
        real_time_factor=0,
        sigterm_timeout=50,  # launch's own 5 s would make this a timed test
    )
    graph.wait_for(lambda: progress and progress[-1].state == MissionProgress.FINISHED)

    assert progress[-1].collected == 3
    assert press_ctrl_c(process) == 0
    assert graph.log("launch").count("process has finished cleanly") == 5 + HAS_TF
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_the_commands_of_the_ros_page_work_as_printed(graph, launch):
    page = (Path(__file__).parents[2] / "docs/ros.md").read_text()
    start, *blocks = re.findall(r"```sh\n(ros2 .*?)```", page, re.DOTALL)
    assert start == "ros2 launch wsn_mission_planner planner.launch.py\n"
    launch("planner.launch.py", drone_timeout=1)
    expected = ["frame_id: map", "error_code=0", "no drone answers"]
    try:
        for number, (block, words) in enumerate(zip(blocks, expected, strict=True)):
            process = graph.processes.run(f"block_{number}", ["bash", "-ec", block])
            graph.wait_for(lambda process=process: process.poll() is not None, block)
            assert words in graph.log(f"block_{number}")
    finally:
        graph.processes.run("daemon", ["ros2", "daemon", "stop"]).wait(60)


def test_the_commands_of_the_tutorial_work_as_printed(graph, launch):
    start, *blocks = commands_of("ros-engineer")
    assert start == "ros2 launch wsn_mission_planner mission.launch.py real_time_factor:=2\n"
    plans = graph.listen(MissionPlan, "/plan", LATCHED)
    launch("mission.launch.py", real_time_factor=2)
    graph.wait_for(lambda: plans)
    expected = ["collected:", "error_code=0", "Set parameter successful"]
    try:
        for number, (block, words) in enumerate(zip(blocks, expected, strict=True)):
            process = graph.processes.run(f"block_{number}", ["bash", "-ec", block])
            graph.wait_for(lambda process=process: process.poll() is not None, block)
            assert words in graph.log(f"block_{number}")
        graph.wait_for(lambda: any("new" in stop.sensors for plan in plans for stop in plan.stops))
    finally:
        graph.processes.run("daemon", ["ros2", "daemon", "stop"]).wait(60)


def test_arguments_override_the_parameter_file(graph, launch, field, tmp_path):
    file = tmp_path / "parameters.yaml"
    file.write_text(
        "planner:\n  ros__parameters: {drones: 4, method: direct, effort: 0, auto_start: false}\n"
    )
    plans = graph.listen(MissionPlan, "/plan", LATCHED)
    journal = tmp_path / "mission.sqlite"
    arguments = {"drones": 2, "home": "-10,5", "frame_id": "farm", "drone_timeout": 30}
    launch("planner.launch.py", field=field, params_file=file, journal=journal, **arguments)
    graph.wait_for(lambda: plans)

    assert list(plans[0].drones) == ["drone_1", "drone_2"]
    assert (plans[0].method, plans[0].released) == ("direct", False)
    assert plans[0].header.frame_id == "farm"
    assert journal.exists()


@pytest.mark.parametrize(
    ("file", "arguments", "complaint"),
    [
        ("mission.launch.py", {"drones": 0}, "drones must be at least 1"),
        ("mission.launch.py", {"real_time_factor": "fast"}, "real_time_factor must be"),
        ("mission.launch.py", {"real_time_factor": 1e5}, "real_time_factor must be at most"),
        ("mission.launch.py", {"namespace": "a-b"}, "namespace must be a ROS name"),
        ("planner.launch.py", {"field": "missing.csv"}, "missing.csv"),
        ("planner.launch.py", {"drone_timeout": 0}, "drone_timeout must be at least 1"),
        ("planner.launch.py", {"bag": "."}, "exists already"),
        ("planner.launch.py", {"rviz": "maybe"}, "rviz must be true or false"),
    ],
)
def test_a_bad_argument_gives_one_line_and_starts_nothing(
    graph, launch, file, arguments, complaint
):
    assert launch(file, **arguments).wait(120) != 0

    log = graph.log("launch")
    (error,) = [line for line in log.splitlines() if not line.startswith("[INFO] [launch]")]
    assert complaint in error
