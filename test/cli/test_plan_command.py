"""`wsn-mission plan`, as a user runs it."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from wsn_mission_planner.cli.main import COMMANDS, main
from wsn_mission_planner.cli.summary import print_summary
from wsn_mission_planner.formats.plan_file import plan_from_json, read_plan
from wsn_mission_planner.support.resources import resource_path

EXAMPLE = resource_path("example_field.csv")
PROGRAM = [sys.executable, "-m", "wsn_mission_planner.cli"]


@pytest.fixture
def plan(capsys):
    def run(field, *flags):
        status = main(["plan", str(field), "--effort", "0.01", *map(str, flags)])
        return status, *capsys.readouterr()

    return run


def test_the_summary_gives_the_figures_and_each_drones_route(plan):
    status, out, _ = plan(EXAMPLE)
    assert status == 0
    for label in ("40 sensors", "Makespan", "Quality", "Lower bound", "Saving", "drone_3"):
        assert label in out
    assert re.search(r"Stops +\d+ \(a proven minimum\)", plan(EXAMPLE, "--method", "ilp")[1])


def test_the_summary_shows_sorties_poor_stops_and_reasons_with_ids_as_plain_text(capsys):
    sample = Path(__file__).parents[1] / "formats" / "plan_format_1.json"
    print_summary(plan_from_json(sample.read_text().replace("buoy", "[/red]:smile:")), 1)
    out = capsys.readouterr().out
    assert re.search(r"\n +2 +2 min 40 s +1 +1 +620 m +1 min 33 s +7.2 Wh\n", out)
    assert "AP2: quality 0.37 (Poor)" in out
    assert "[/red]:smile:: it lies too deep in the zone 'lake'" in out


def test_json_is_the_plan_file_and_flags_are_settings(plan):
    _, out, _ = plan(EXAMPLE, "--json", "--home", "-30,-4.5", "--stop-time", 2, "--slant-range")
    settings = plan_from_json(out).settings
    assert (settings.home, settings.stop_time, settings.slant_range) == ((-30, -4.5), 2, True)


def test_flags_override_the_parameter_file(plan, tmp_path):
    config = tmp_path / "mission.yaml"
    config.write_text("planner:\n  ros__parameters: {drones: 5, radius: 60, slant_range: true}")
    _, out, _ = plan(EXAMPLE, "--json", "--config", config, "--drones", 3, "--no-slant-range")
    settings = json.loads(out)["settings"]
    assert (settings["drones"], settings["radius"], settings["slant_range"]) == (3, 60, False)


def test_the_lake_example_plans_and_exports(plan, tmp_path):
    lake = resource_path("lake")
    flags = ["--no-fly", lake / "zones.geojson", "--config", lake / "fleet.yaml", "--out", tmp_path]
    status, out, _ = plan(lake / "sensors.csv", *flags)
    assert (status, "Near 47.40" in out, "° N, 8.55" in out) == (0, True, True)
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")
    assert "buoy-1" in (tmp_path / "report.html").read_text()
    saved = read_plan(tmp_path)
    assert [len(saved.routes_of(name)) > 1 for name in ("hexa", "quad")] == [False, True]
    assert main(["export", str(tmp_path), "--format", "qgc", "--out", str(tmp_path / "qgc")]) == 0
    assert len(list((tmp_path / "qgc").glob("*.plan"))) == len(saved.routes)


@pytest.mark.parametrize("rows", ["near,100,0\nfar,9000,0", "far,9000,0"])
def test_unserved_sensors_give_a_plan_and_status_3(plan, tmp_path, rows):
    (field := tmp_path / "field.csv").write_text(f"id,x,y\n{rows}\n")
    status, out, err = plan(field, "--home", "0,0", "--endurance", 200)
    assert status == 3
    assert "Unserved sensors\n  far: " in out
    assert "warning: 1 sensor cannot be served" in err


def test_a_deadline_reports_the_fleet_that_meets_it(plan):
    assert re.search(r"4 min 00 s is met with \d drones", plan(EXAMPLE, "--deadline", 240)[1])


def test_a_deadline_overrules_the_number_of_drones_with_a_warning(plan):
    status, out, err = plan(EXAMPLE, "--deadline", 9000, "--drones", 2)
    assert status == 0
    assert "is met with 1 drone," in out
    assert "warning: --drones is ignored" in err


def test_a_home_just_below_zero_is_shown_as_zero(plan):
    assert "home at 0,0\n" in plan(EXAMPLE, "--home", "-0.01,0")[1]


def test_a_level_above_the_legal_ceiling_is_a_warning(plan):
    status, _, err = plan(EXAMPLE, "--altitude", 118)
    assert (status, err.count("above 120 m")) == (0, 1)


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (None, [], "field.csv: .*[Nn]o such file"),
        ("id,x,y\n", [], "field.csv.*no sensors"),
        ("id,x,y\na,NaN,500\n", [], "field.csv.* 2"),
        ("id,x,y\na,1,200\na,300,4\n", [], "field.csv.*'a'"),
        ("id,x,y,range\na,100,200,-5\n", [], "field.csv.*range"),
        ("id,x,y\na,100,200\n", ["--drones", "0"], "--drones must be at least 1"),
        ("id,x,y\na,100,200\n", ["--drones", "501"], "--drones must be at most 500"),
        ("id,x,y\na,100,200\n", ["--radius", "nan"], "--radius must be a finite number"),
        ("id,x,y\na,100,200\n", ["--method", "magic"], "'magic': choose from joint"),
        ("id,x,y\na,100,200\n", ["--home", "3"], "--home must be 2 numbers"),
        ("id,x,y\na,100,200\n", ["--battery", "50"], "cruise_power and hover_power"),
        ("id,x,y\na,100,200\n", ["--config", "none.yaml"], "none.yaml: No such file"),
        ("id,x,y\na,100,200\n", ["--out", EXAMPLE], "example_field.csv: Not a directory"),
        ("id,x,y\na,100,200\n", ["--dornes", "2"], "--drones"),
        (
            "id,x,y\na,100,200\n",
            ["--config", resource_path("lake/fleet.yaml"), "--drones", 5],
            "has 2",
        ),
    ],
)
def test_bad_input_is_one_line_and_status_2(plan, tmp_path, content, flags, message):
    if content is not None:
        (tmp_path / "field.csv").write_text(content)
    status, out, err = plan(tmp_path / "field.csv", *flags)
    assert (status, out) == (2, "")
    assert re.fullmatch(f"error: .*{message}.*\n", err)


def test_a_file_name_cannot_steer_the_terminal(plan):
    assert "\x1b" not in plan("a\x1b[2J.csv")[2]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command, capsys):
    assert main([command, "--help"]) == 0
    assert capsys.readouterr().out.startswith(f"Usage: wsn-mission {command} ")


def test_the_version_is_the_packages(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"wsn-mission {version('wsn_mission_planner')}\n"


def test_a_plain_plan_loads_no_heavy_library_that_it_does_not_need():
    code = (
        "import sys; from wsn_mission_planner.cli.main import main\n"
        f"assert main(['plan', {str(EXAMPLE)!r}, '--effort', '0']) == 0; print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"matplotlib", "bokeh", "pandas", "pyproj", "rclpy"}


def test_a_reader_that_leaves_early_causes_no_complaint():
    read_end, write_end = os.pipe()
    os.close(read_end)
    command = [*PROGRAM, "plan", EXAMPLE, "--effort", "0", "--json"]
    done = subprocess.run(command, stdout=write_end, stderr=subprocess.PIPE)
    os.close(write_end)
    assert done.returncode == 141
    assert re.fullmatch(rb"(warning: compiling .*\n|.*%\n)*", done.stderr)  # only progress


def test_a_terminal_shows_progress_and_ctrl_c_ends_the_search(tmp_path):
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [*PROGRAM, "plan", EXAMPLE, "--time-limit", "100", "--out", tmp_path / "out"],
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"[1-9]%", shown):
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        while b"interrupted" not in shown:
            shown += os.read(screen, 4096)
    os.close(screen)
    assert process.returncode == 130
    assert b"Traceback" not in shown
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("flag", ["--no-fly", "--keep-in", "--terrain"])
def test_an_empty_name_for_a_safeguard_is_refused(flag, capsys):
    assert main(["plan", "field.csv", flag, ""]) == 2
    assert f"{flag} needs a file" in capsys.readouterr().err
