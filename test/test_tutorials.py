"""The tutorials' commands work as printed. The ROS one is with the launch files' tests."""

import csv
import subprocess

from test.rigs.tutorials import ROOT, commands_of
from wsn_mission_planner import read_plan


def follow(tutorial, folder):
    (folder / "resource").symlink_to(ROOT / "resource")
    for block in commands_of(tutorial):
        done = subprocess.run(["bash", "-ec", block], cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, block + done.stderr


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_a_field_team_plans_rehearses_and_exports(tmp_path):
    follow("field-team", tmp_path)
    plan = read_plan(tmp_path / "mission")
    assert plan.field.terrain
    assert [zone.name for zone in plan.field.zones] == ["eagle nest"]
    read = {row["sensor"] for row in rows_of(tmp_path / "rehearsal/readings.csv")}
    assert read == plan.sensors_by_id.keys()
    for name in ("mission/map.png", "mission/drone_1_sortie_1.plan", "rehearsal/report.html"):
        assert (tmp_path / name).exists()


def test_a_researcher_adds_a_method_to_the_study(tmp_path):
    follow("researcher", tmp_path)
    rows = rows_of(tmp_path / "results/results.csv")
    assert {row["method"] for row in rows} == {"direct", "ilp", "joint", "greedy"}
    assert "greedy" in (tmp_path / "results/wilcoxon.csv").read_text()
    assert (tmp_path / "results/makespan.png").exists()
