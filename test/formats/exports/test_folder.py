"""The command, the origin, and what an earlier export left in the folder."""

import csv
from dataclasses import replace

import pytest

from wsn_mission_planner.cli.main import main
from wsn_mission_planner.formats.exports.folder import FORMATS, export
from wsn_mission_planner.formats.plan_file import write_plan
from wsn_mission_planner.model import InputError


@pytest.fixture
def in_metres(survey):
    return replace(survey, field=replace(survey.field, origin=None, geographic=False))


@pytest.fixture
def run(tmp_path):
    def export_command(plan, *flags):
        write_plan(plan, tmp_path / "plan.json")
        return main(["export", str(tmp_path), "--out", str(tmp_path / "out"), *flags])

    return export_command


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("file_format", FORMATS)
def test_the_command_prints_the_files_that_it_wrote(survey, run, file_format, tmp_path, capsys):
    assert run(survey, "--format", file_format) == 0
    printed = capsys.readouterr().out.splitlines()
    assert sorted(printed) == sorted(map(str, (tmp_path / "out").iterdir()))


@pytest.mark.parametrize("file_format", ["waypoints", "qgc", "geojson", "kml"])
def test_a_field_in_metres_needs_an_origin(in_metres, run, file_format, tmp_path, capsys):
    assert run(in_metres, "--format", file_format) == 2
    assert "--origin LAT,LON" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_an_origin_may_be_south_and_west(in_metres, run, metres, tmp_path):
    assert run(in_metres, "--format", "csv", "--origin", "-33.9,-70.6") == 0
    with (tmp_path / "out/mission_sensors.csv").open(encoding="utf-8-sig") as file:
        first = next(csv.DictReader(file))
    assert metres(float(first["latitude"]), float(first["longitude"]), (-33.9, -70.6)) == (300, 10)


def test_the_tables_do_without_an_origin(in_metres, tmp_path):
    steps, _ = export(in_metres, "csv", tmp_path)
    bend = list(csv.DictReader(steps.read_text().splitlines()))[1]
    assert (float(bend["x"]), float(bend["y"]), bend["latitude"]) == (94, -46, "")


def test_an_origin_off_the_earth_is_refused(in_metres, run, capsys):
    assert run(in_metres, "--format", "qgc", "--origin", "147,8") == 2
    assert "latitude must be at most 90" in capsys.readouterr().err


@pytest.mark.parametrize("origin", [None, (47, 8)])
def test_eastings_and_northings_are_sent_back_for_their_system(in_metres, origin, tmp_path):
    sensors = tuple(replace(s, x=s.x + 465_000, y=s.y + 5_247_000) for s in in_metres.field.sensors)
    in_utm = replace(in_metres, field=replace(in_metres.field, sensors=sensors))
    with pytest.raises(InputError, match="plan again with --crs"):
        export(in_utm, "qgc", tmp_path, origin=origin)


def test_a_geographic_plan_cannot_be_moved(survey, tmp_path):
    with pytest.raises(InputError, match="would move the mission"):
        export(survey, "qgc", tmp_path, origin=(48, 8))


def test_another_plans_missions_are_renamed_in_either_format(survey, tmp_path, caplog):
    export(survey, "qgc", tmp_path)
    export(survey, "waypoints", tmp_path)
    (tmp_path / "my_own.plan").write_text("mine")
    moved = replace(survey.drones[0], pad=(1, 0))
    export(replace(survey, drones=(moved,), routes=survey.routes[:1]), "qgc", tmp_path)
    current = [name for name in names(tmp_path) if not name.endswith(".old")]
    assert current == ["heavy_sortie_1.plan", "my_own.plan"]
    assert len(names(tmp_path)) == 7
    assert "renamed to *.old: heavy_sortie_1.waypoints, heavy_sortie_2.plan" in caplog.text


def test_the_formats_of_one_plan_share_a_folder(survey, tmp_path, caplog):
    written = [path.name for name in FORMATS for path in export(survey, name, tmp_path)]
    assert names(tmp_path) == sorted(written)
    assert "another plan" not in caplog.text


def test_a_map_of_another_plan_is_pointed_out_and_left(survey, tmp_path, caplog):
    (tmp_path / "mission.kml").write_text("<kml/>")
    export(survey, "geojson", tmp_path)
    assert "perhaps of another plan: mission.kml" in caplog.text
    assert (tmp_path / "mission.kml").read_text() == "<kml/>"


def test_missions_that_cannot_be_compared_are_left(in_metres, tmp_path):
    missions = export(in_metres, "qgc", tmp_path, origin=(47, 8))
    export(in_metres, "csv", tmp_path)
    assert all(mission.exists() for mission in missions)
