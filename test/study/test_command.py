"""The whole command, on real worker processes."""

import csv
import itertools
import math
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from wsn_mission_planner.cli.main import main
from wsn_mission_planner.study.methods import BUILT_IN
from wsn_mission_planner.study.scenarios import Grid, seeded_scenarios

SMALL = ["--sizes", "6,30", "--drones", "1,3", "--repeats", "2", "--effort", "0.05"]
ONE_OBJECTIVE = [*SMALL, "--objectives", "balanced-distance"]
SCENARIOS = seeded_scenarios(Grid((6, 30), (1, 3), 2), seed=0)
# Above every sensor, like `direct`. While the file `hold` exists, it waits on the larger fields.
OWN_METHOD = """
import os, pathlib, time

def place(positions, reaches_m, seed):
    here = pathlib.Path(__file__).parent
    while len(positions) == 30 and (here / "hold").exists():
        (here / f"{os.getpid()}.waiting").touch()
        time.sleep(0.05)
    return positions
"""
SLOW_PROGRAM = """
import pathlib, signal, sys, time

if __name__ == "__main__":
    from wsn_mission_planner.cli.main import main

    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.exit(main())
here = pathlib.Path(__file__).parent
(here / "loading").touch()
while not (here / "go").exists():
    time.sleep(0.05)
"""


def table(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def figures_of(row):
    """Return a row without its run times, which differ from run to run."""
    return {name: cell for name, cell in row.items() if name not in ("placement_s", "planning_s")}


def field_of(row):
    return SCENARIOS[int(row["sensors"]), int(row["drones"]), int(row["repeat"])]


def wait_until(condition):
    deadline = time.monotonic() + 600
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_running(pid):
    try:
        return "zombie" not in Path(f"/proc/{pid}/status").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    assert main(["study", *SMALL, "--workers", "2", "--out", str(folder)]) == 0
    return folder


def test_every_method_plans_every_scenario_once_for_each_objective(study):
    keys = [tuple(row.values())[:5] for row in table(study / "results.csv")]
    axes = (("6", "30"), "13", "12", ("balanced-distance", "makespan"), BUILT_IN)
    assert sorted(keys) == sorted(itertools.product(*axes))


def test_airtime_is_counted_alike_for_every_method(study):
    for row in table(study / "results.csv"):
        if row["method"] == "read-in-flight":  # its flying and its reading overlap
            assert float(row["airtime_s"]) > max(float(row["flying_s"]), 3 * int(row["sensors"]))
            continue
        stopped_s = 3 * int(row["sensors"]) + 5 * int(row["stops"]) + float(row["extra_hover_s"])
        airtime_s = float(row["distance_m"]) / 9 + stopped_s
        assert float(row["airtime_s"]) == pytest.approx(airtime_s)
        assert 1 - 1e-6 <= airtime_s / float(row["makespan_s"]) <= int(row["drones"]) + 1e-6


def test_the_smallest_scenarios_agree_with_brute_force(study):
    rows = [row for row in table(study / "results.csv") if row["sensors"] + row["drones"] == "61"]
    assert rows
    for row in rows:
        points, home = [(s.x, s.y) for s in field_of(row).sensors], field_of(row).centre
        if row["method"] == "direct":
            tours = ([home, *order, home] for order in itertools.permutations(points))
            shortest_m = min(sum(map(math.dist, tour, tour[1:])) for tour in tours)
            assert float(row["distance_m"]) == pytest.approx(shortest_m)
        if row["method"] == "ilp":
            choices = (stops for k in range(1, 7) for stops in itertools.combinations(points, k))
            covers = (
                c for c in choices if all(min(math.dist(p, s) for s in c) <= 100 for p in points)
            )
            assert int(row["stops"]) == len(next(covers))


def test_the_tables_hold_the_means_of_the_rows(study):
    def mean_m(method):
        wanted = {"method": method, "sensors": "30", "objective": "balanced-distance"}
        rows = [row for row in table(study / "results.csv") if wanted.items() <= row.items()]
        (summary,) = (
            row
            for row in table(study / "summary.csv")
            if {**wanted, "measure": "distance_m"}.items() <= row.items()
        )
        return sum(float(row["distance_m"]) for row in rows) / 4, summary

    (ilp_m, summary), (direct_m, _) = mean_m("ilp"), mean_m("direct")
    assert float(summary["mean"]) == pytest.approx(ilp_m)
    assert float(summary["mean_low"]) < ilp_m < float(summary["mean_high"])
    assert float(summary["change_from_direct"]) == pytest.approx(ilp_m / direct_m - 1)
    assert f"| {ilp_m:,.0f} ± " in (study / "table9.md").read_text()


def test_joint_lands_sooner_than_the_ilp_in_every_cell(study):
    wanted = {
        "objective": "makespan",
        "measure": "makespan_s",
        "method": "joint",
        "baseline": "ilp",
    }
    (test,) = (row for row in table(study / "wilcoxon.csv") if wanted.items() <= row.items())
    assert [float(test[name]) for name in ("statistic", "p_value", "rank_biserial")] == [
        10,
        1 / 16,
        1,
    ]


def test_nearest_assignment_changes_the_quality_and_not_the_stops(study):
    rows = table(study / "results.csv")
    nearest, first = ([row for row in rows if row["method"] == m] for m in ("ilp", "ilp-first"))
    assert [row["stops"] for row in nearest] == [row["stops"] for row in first]
    assert [row["quality"] for row in nearest] != [row["quality"] for row in first]


def test_figures_7_to_13_are_drawn_for_screen_and_print(study):
    for number, (kind, magic) in itertools.product(
        range(7, 14), {"png": b"PNG", "pdf": b"PDF"}.items()
    ):
        (figure,) = study.glob(f"figure{number:02}_*.{kind}")
        assert figure.read_bytes()[1:4] == magic


def test_other_settings_are_refused(study, capsys):
    assert main(["study", *SMALL, "--radius", "80", "--out", str(study)]) == 2
    assert "radius 100.0, not 80.0" in capsys.readouterr().err


def test_a_killed_study_leaves_no_worker_and_resumes_with_each_row_once(study, tmp_path):
    (tmp_path / "mine.py").write_text(OWN_METHOD)
    (tmp_path / "hold").touch()
    results = tmp_path / "out" / "results.csv"
    arguments = ["study", *ONE_OBJECTIVE, "--methods", "direct", "--workers", "1"]
    arguments += ["--placement", str(tmp_path / "mine.py"), "--out", str(results.parent)]
    with subprocess.Popen([sys.executable, "-m", "wsn_mission_planner.cli", *arguments]) as process:
        try:
            wait_until(
                lambda: (
                    process.poll() is not None
                    or (any(tmp_path.glob("*.waiting")) and len(table(results)) == 9)
                )
            )
        finally:
            process.kill()
    assert process.returncode == -signal.SIGKILL
    (worker,) = tmp_path.glob("*.waiting")
    wait_until(lambda: not is_running(worker.stem))
    before = table(results)
    os.truncate(results, results.stat().st_size - 5)
    (tmp_path / "hold").unlink()

    assert main(arguments) == 0

    after = table(results)
    unbroken = [
        figures_of(row)
        for row in table(study / "results.csv")
        if (row["method"], row["objective"]) == ("direct", "balanced-distance")
    ]
    assert all(row in after for row in before[:-1])
    assert [figures_of(row) for row in after if row["method"] == "direct"] == unbroken
    assert [row["stops"] for row in after if row["method"] == "mine"] == ["6"] * 4 + ["30"] * 4


def test_ctrl_c_while_a_worker_is_loading_is_one_line(tmp_path):
    # A worker runs the program's script again as it loads; this one waits there.
    (script := tmp_path / "program.py").write_text(SLOW_PROGRAM)
    with subprocess.Popen(
        [sys.executable, script, "study", *SMALL, "--workers", "1", "--out", tmp_path / "out"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            wait_until(lambda: process.poll() is not None or (tmp_path / "loading").exists())
            os.killpg(process.pid, signal.SIGINT)
        finally:
            (tmp_path / "go").touch()
        error = process.communicate()[1]
    assert process.returncode == 130
    assert error.endswith("interrupted\n")
    assert "Traceback" not in error


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def place(:", "failed to load: SyntaxError"),
        ("plaice = 1", "has no place(positions"),
        ("def place(p, r, s): return 1 / 0", "on a test field: ZeroDivisionError"),
        ("def place(p, r, s): return p[:1]", "out of range of every stop"),
    ],
)
def test_a_broken_method_stops_the_study_before_it_starts(tmp_path, capsys, source, message):
    (tmp_path / "mine.py").write_text(source)
    arguments = ["--methods", "ilp", "--placement", str(tmp_path / "mine.py")]
    assert main(["study", *SMALL, *arguments, "--out", str(tmp_path / "out")]) == 2
    error = capsys.readouterr().err
    assert "mine.py" in error
    assert message in error
    assert not any(table(results) for results in tmp_path.glob("out/results.csv"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--sizes", "0"], "--sizes takes numbers from 1"),
        (["--drones", "5-2"], "--drones takes numbers from 1"),
        (["--methods", "ilp,best"], "unknown method 'best'"),
        (["--methods", "ilp,ilp"], "used twice"),
        (["--objectives", "energy"], "unknown objective"),
        (["--effort", "nan"], "effort must be a finite number"),
        (["--scenarios", "nowhere.zip"], "nowhere.zip: No such file"),
        (["--scenarios", __file__], "not a folder or a sound zip"),
        (["--published", "nowhere"], "nowhere is not a folder with"),
        (["--placement", "nowhere.py"], "nowhere.py: no such file"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(tmp_path, capsys, arguments, message):
    assert main(["study", *arguments, "--out", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_published_results_beside_seeded_fields_are_marked_as_such(data_dir, tmp_path, capsys):
    arguments = ["--published", str(data_dir / "paper"), "--sizes", "5", "--drones", "1"]
    arguments += ["--repeats", "1", "--methods", "direct", "--workers", "1"]
    assert main(["study", *arguments, "--out", str(tmp_path)]) == 0
    assert "The published results are of other fields" in capsys.readouterr().out


def test_the_authors_scenarios_are_laid_beside_their_results(data_dir, tmp_path, capsys):
    paper = data_dir / "paper"
    arguments = ["--scenarios", str(paper / "scenarios.zip"), "--published", str(paper)]
    arguments += ["--sizes", "45", "--drones", "2", "--methods", "ilp", "--workers", "1"]
    assert main(["study", *arguments, "--effort", "0.02", "--out", str(tmp_path)]) == 0
    assert "as many stops as published in 10 of 10 scenarios" in capsys.readouterr().out
    assert {row["source"] for row in table(tmp_path / "summary.csv")} == {"ours", "published"}
