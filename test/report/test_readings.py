"""A plan that reads in flight, as the summary, the maps, the report and the tables show it."""

import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest

from test.report.test_page import LAYER, drones_at, seek
from test.rigs.in_flight_audit import places
from wsn_mission_planner import plan
from wsn_mission_planner.cli.main import main
from wsn_mission_planner.formats.plan_file import write_plan
from wsn_mission_planner.model import Field, Origin, Sensor, Settings
from wsn_mission_planner.report import write_report
from wsn_mission_planner.report.map_image import map_image
from wsn_mission_planner.report.readings import read_stretches

SENSORS = (Sensor("near", 200, 30), Sensor("far", 600, 0), Sensor("log", 0, 400, read_time_s=90))
SETTINGS = Settings(read_in_flight=True, drones=1, home=(0, 0), effort=0.3)


@pytest.fixture(scope="module")
def mission():
    return plan(Field(SENSORS, origin=Origin(47, 8)), SETTINGS)


def test_each_stretch_runs_along_the_track_from_its_readings_start_to_its_end(mission):
    (route,) = mission.routes
    for (_, *ends_s), stretch in zip(route.readings, read_stretches(route), strict=True):
        assert stretch[[0, -1]] @ (1, 1j) == pytest.approx(places(np.array(route.track), ends_s))


def test_the_map_has_a_key_for_the_readings(mission):
    drawing = map_image(mission, "svg").decode()
    assert "While reading" in drawing
    assert "3 readings in flight" in drawing


def test_the_report_plays_each_reading_on_the_move(mission, browse, tmp_path):
    write_report(mission, tmp_path / "report.html")
    page, (route,) = browse(tmp_path / "report.html"), mission.routes
    assert page.evaluate(f"({LAYER})('windows').data_source.data.xs.length") == 3
    for number, (sensor, start_s, end_s) in enumerate(route.readings):
        ((x, y),) = drones_at(page, middle_s := (start_s + end_s) / 2)
        assert abs(complex(x, y) - places(np.array(route.track), middle_s)) < 5
        assert page.locator("#drones span").inner_text() == f"reading {sensor}"
        assert page.locator("#progress").inner_text() == f"{number} of 3 read"
    seek(page, mission.makespan_s)
    assert page.locator("#progress").inner_text() == "3 of 3 read"


def test_the_exports_have_the_readings_the_speeds_and_the_hold(mission, tmp_path):
    write_plan(mission, tmp_path / "plan.json")
    command = ["export", str(tmp_path / "plan.json"), "--out", str(tmp_path), "--format"]
    assert [main([*command, kind]) for kind in ("csv", "geojson")] == [0, 0]

    def rows(name):
        return list(csv.DictReader(io.StringIO((tmp_path / name).read_text("utf-8-sig"))))

    starts_s = {each.sensor: each.start_s for each in mission.routes[0].readings}
    exported_s = {row["id"]: float(row["time_s"]) for row in rows("mission_sensors.csv")}
    assert exported_s == pytest.approx(starts_s, abs=1e-3)
    (hover,) = (row for row in rows("mission_waypoints.csv") if row["action"] == "hover")
    assert 70 < float(hover["hover_s"]) < 90
    assert 0 < float(hover["speed_m_s"]) <= 9
    features = json.loads((tmp_path / "mission.geojson").read_text())["features"]
    assert sum(each["properties"]["kind"] == "stop" for each in features) == 3


@pytest.mark.parametrize(
    ("flags", "words"),
    [([], "--read-in-flight reads sensors"), (["--read-in-flight"], "2 readings in flight")],
)
def test_the_summary_points_out_the_option_or_its_result(flags, words, tmp_path, capsys):
    (field := tmp_path / "field.csv").write_text("id,x,y\na,0,0\nb,900,0\n")
    assert main(["plan", str(field), "--effort", "0.1", *flags]) == 0
    printed = capsys.readouterr().out
    assert words in printed
    assert ("Hint" in printed) == (not flags)


def test_a_plan_that_hovers_has_no_stretches():
    (route,) = plan(Field(SENSORS), replace(SETTINGS, read_in_flight=False)).routes
    assert list(read_stretches(route)) == []
