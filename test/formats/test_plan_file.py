"""The plan file: what it holds, that it reads back exactly, and that damage is named."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pytest

from test.rigs.hard_fields import mixed_case
from wsn_mission_planner import planning
from wsn_mission_planner.formats import plan_file
from wsn_mission_planner.formats.plan_file import (
    plan_from_json,
    plan_to_json,
    read_plan,
    write_plan,
)
from wsn_mission_planner.model import DroneState, InputError, Origin, PlanError, Sensor

# Every later version must still open these files: never change them.
SAMPLE = Path(__file__).with_name("plan_format_1.json")
SAMPLE_2 = Path(__file__).with_name("plan_format_2.json")


def places(value, way=()):
    """Yield the way to every value in a document."""
    if isinstance(value, (dict, list)):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield (*way, key)
            yield from places(inner, (*way, key))


def edited(way, value=...):
    document = inner = json.loads(SAMPLE.read_text())
    for key in way[:-1]:
        inner = inner[key]
    if value is ...:
        del inner[way[-1]]
    else:
        inner[way[-1]] = value
    return json.dumps(document)


def test_the_sample_of_format_1_opens():
    plan = read_plan(SAMPLE)
    assert plan.field.sensors[1] == Sensor("Süd", 300, -40, 80, 10, 2)
    assert plan.field.origin == Origin(47.4, 8.55)
    assert [zone.height_m for zone in plan.field.zones] == [None, 40]
    assert [drone.name for drone in plan.settings.fleet] == ["quad", "hexa"]
    assert plan.states == (DroneState("hexa", position=(-50, 20), ready_in_s=4, flown_s=30),)
    assert [entry.id for entry in plan.unserved] == ["buoy"]
    assert plan.makespan_s == pytest.approx(252.885)


def test_the_sample_of_format_2_opens():
    plan = read_plan(SAMPLE_2)
    stored = json.loads(SAMPLE_2.read_text())
    assert (plan.settings.read_in_flight, plan.settings.wind) == (True, (4, 270))
    assert [drone.autopilot for drone in plan.drones] == ["ardupilot", "ardupilot"]
    assert plan.field.terrain.ground.at(0, 0) == pytest.approx(0, abs=20)
    assert [list(map(list, route.track)) for route in plan.routes] == [
        route["track"] for route in stored["routes"]
    ]
    assert plan.makespan_s == stored["summary"]["makespan_s"]


@pytest.mark.parametrize("sample", [SAMPLE, SAMPLE_2])
def test_every_key_of_a_sample_is_still_written(sample):
    written = json.loads(plan_to_json(read_plan(sample)))
    assert set(places(json.loads(sample.read_text()))) <= set(places(written))


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_reads_back_exactly(tmp_path, seed):
    plan = planning.plan(*mixed_case(seed))
    write_plan(plan, tmp_path / "plan.json")
    assert read_plan(tmp_path) == plan


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_it_survives_being_sorted_extended_and_saved_on_windows(tmp_path, encoding):
    document = {**json.loads(SAMPLE.read_text()), "note": "from a later version"}
    text = json.dumps(document, indent=2, sort_keys=True, ensure_ascii=False)
    (path := tmp_path / "copy.json").write_text(text, encoding, newline="\r\n")
    assert read_plan(path) == read_plan(SAMPLE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (edited(["format"], 3), "in format 3, and this version reads format 2: upgrade"),
        (edited(["format"], True), "not a plan file"),
        ('{"fileType": "Plan"}', "not a plan file"),
        ("[]", "not a plan file"),
        ("", "bad JSON at line 1"),
        (SAMPLE.read_text()[:3000], "bad JSON at line"),
        ("[" * 100_000, "cannot be read as JSON"),
        (edited(["stops", 1, "x"]), r"stops\[1\]\.x: missing"),
        (edited(["stops", 1, "x"], math.nan), r"stops\[1\]\.x: .* finite number"),
        (edited(["routes", 2, "path", 1], [1]), r"routes\[2\]\.path\[1\]: "),
        (edited(["routes"], 7), "routes: expected a list"),
        (edited(["drones", 0, "name"], "../quad"), r"drones\[0\]\.name: "),
        (edited(["sensors", 0, "x"], 900), "does not verify: sensor '007' is out of range"),
        (edited(["drones", 0, "battery_wh"], 5), "does not verify: .* usable battery"),
    ],
    ids=lambda value: value[:20],
)
def test_a_newer_or_damaged_file_is_named_with_the_cause(tmp_path, text, message):
    (path := tmp_path / "bad.json").write_text(text)
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        read_plan(path)


@pytest.mark.parametrize("value", [..., None, "x", -1, 1e308], ids=repr)
def test_no_single_edit_gives_anything_but_a_sound_plan_or_bad_input(value):
    refused = 0
    for way in places(json.loads(SAMPLE.read_text())):
        try:
            plan_to_json(plan_from_json(edited(way, value)))
        except InputError:
            refused += 1
    assert refused > 100


def test_a_file_that_is_missing_or_too_large_is_bad_input(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"plan\.json: No such file"):
        read_plan(tmp_path)
    monkeypatch.setattr(plan_file.storage, "MAX_PLAN_BYTES", 1000)
    with pytest.raises(InputError, match="over the limit of 1,000 bytes"):
        read_plan(SAMPLE)


def test_a_plan_that_fails_verification_is_not_saved(tmp_path):
    with pytest.raises(PlanError):
        write_plan(replace(read_plan(SAMPLE), unserved=()), tmp_path / "plan.json")
    assert not list(tmp_path.iterdir())
