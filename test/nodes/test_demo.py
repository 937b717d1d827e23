"""`wsn-mission demo`, run as a user runs it."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from wsn_mission_planner.cli.main import main
from wsn_mission_planner.support.resources import resource_path

DEMO = [sys.executable, "-m", "wsn_mission_planner.cli", "demo", "--effort=0.05"]
PATIENCE_S = 600


@pytest.fixture
def field(tmp_path):
    # Ids that YAML or a terminal would take for something else.
    rows = ["id,x,y", "1e3,-250,0", "y,-250,150", "[red]Süd,250,0", "north,250,150"]
    (path := tmp_path / "my field.csv").write_text("\n".join(rows), encoding="utf-8")
    return path


def demo(*arguments):
    return subprocess.run([*DEMO, *arguments], capture_output=True, text=True, timeout=PATIENCE_S)


def flown(*arguments, status=0):
    done = demo(*arguments, "--json")
    assert done.returncode == status, done.stderr
    result = json.loads(done.stdout)
    return result, [each["sensor"] for each in result["collected"]], done.stderr


def test_the_intel_lab_is_read_once_in_about_the_planned_time(data_dir):
    result, read, _ = flown(data_dir / "fields/intel_lab_mote_locs.txt", "--radius=6")
    assert sorted(map(int, read)) == list(range(1, 55))
    assert result["flown_makespan_s"] == pytest.approx(result["planned_makespan_s"], rel=0.1)


def test_the_lake_example_is_flown_with_its_zones_and_unlike_drones():
    lake = resource_path("lake")
    zones, fleet = f"--no-fly={lake / 'zones.geojson'}", f"--config={lake / 'fleet.yaml'}"
    result, read, _ = flown(lake / "sensors.csv", zones, fleet)
    assert len(read) == len(set(read)) == len((lake / "sensors.csv").read_text().splitlines()) - 1
    assert {each["drone"] for each in result["collected"]} == {"hexa", "quad"}
    assert result["flown_makespan_s"] == pytest.approx(result["planned_makespan_s"], rel=0.1)


def test_a_failed_drone_an_added_sensor_and_a_silent_one(field):
    faults = ["--fail=drone_2@15", "--add-sensor=late:0,-120@20", "--silent-sensor=1e3"]
    result, read, log = flown(
        field, "--drones=2", "--radius=20", *faults, f"--out={field.parent}", status=3
    )
    assert "4 of 5 sensors read in" in (field.parent / "report.html").read_text(encoding="utf-8")
    assert sorted(read) == ["[red]Süd", "late", "north", "y"]
    assert {each["drone"] for each in result["collected"]} == {"drone_1"}
    assert result["uncollected"] == ["1e3"]
    assert "15 s: drone_2 fails" in log
    assert "20 s: added the sensor late" in log
    assert "1e3 was not collected" in log
    assert "did not answer" in log


def test_what_only_the_planner_can_find_wrong_is_bad_input_too(field, tmp_path):
    square = [[-50, -50], [50, -50], [50, 50], [-50, 50], [-50, -50]]
    (zones := tmp_path / "zones.geojson").write_text(
        json.dumps({"type": "Polygon", "coordinates": [square]})
    )
    done = demo(field, f"--no-fly={zones}", "--home=0,0", "--drones=1")
    assert (done.returncode, done.stdout) == (2, "")
    assert "pad" in done.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("--fail=drone_9@5", "no drone 'drone_9'"),
        ("--fail=drone_1", "drone_2@50"),
        ("--fail=drone_1@-3", "at least 0"),
        ("--add-sensor=north:1,2@5", "used twice"),
        ("--add-sensor=new:1@5", "2 numbers"),
        ("--silent-sensor=south", "no sensor 'south'"),
        ("--real-time-factor=nan", "finite"),
        ("--drones=51", "at most 50"),
    ],
)
def test_a_bad_flag_is_refused_before_any_node_starts(field, flag, cause, capsys):
    assert main(["demo", str(field), flag]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=str)
def test_no_process_outlives_the_demo(field, tmp_path, how):
    command = [*DEMO, field, "--drones=1", "--real-time-factor=1"]
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
        try:
            assert any("drone_1" in line for line in process.stderr)
            children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        finally:
            process.send_signal(how)
        assert process.wait(PATIENCE_S) == (-how if how is signal.SIGKILL else 130)
        assert "Traceback" not in process.stderr.read()
    assert len(children) == 4
    for child in children:
        wait_until_ended(child)


def wait_until_ended(pid):
    for _ in range(600):
        try:
            if Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z":
                return
        except (FileNotFoundError, ProcessLookupError):
            return
        time.sleep(0.1)
    pytest.fail(f"process {pid} is still running")
