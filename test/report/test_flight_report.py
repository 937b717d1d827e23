"""The report of a flight in which a drone dies, a sensor is added and another is mute."""

import csv
import math

import pytest

from test.rigs.fields import uniform
from test.rigs.mission_rig import Rig
from wsn_mission_planner.cli.flight_report import write_flight_report
from wsn_mission_planner.formats.plan_file import read_plan
from wsn_mission_planner.model import Field, Sensor
from wsn_mission_planner.protocol.flight_record import FlightRecord
from wsn_mission_planner.protocol.messages import Outcome

ADDED = Sensor("=<b>late</b>", -200, 0)
LAYER = "Bokeh.documents.map((doc) => doc.get_model_by_name('{}')).find(Boolean).data_source.data"
SEEK = "(slider, s) => { slider.value = s; slider.dispatchEvent(new Event('input')); }"


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    out, field, record = tmp_path_factory.mktemp("flight"), uniform(12, seed=1), FlightRecord()
    rig = Rig(field, out / "journal.sqlite", drones=2)
    rig.radio.silent.add("S1")

    def watched(condition):
        for member in rig.drones.values():
            if member.status and member.running:
                record.on_status(member.status)
        for reading in rig.readings:
            record.on_reading(reading)
        return condition

    rig.run_until(lambda: watched(record.elapsed_s > 25))
    rig.drone("drone_2").running = False
    rig.publish(Field((*field.sensors, ADDED)))
    assert rig.run_until(lambda: watched(rig.is_finished))
    write_flight_report(out, rig.path, record)
    rig.kill_planner()
    return out, rig, record


def rows_of(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_files_hold_the_first_plan_and_what_the_drones_really_did(flight):
    out, rig, record = flight
    assert read_plan(out / "plan.json").stops == rig.published[0].plan.stops
    rows = {row["sensor"].removeprefix("'"): row for row in rows_of(out / "readings.csv")}
    assert "did not answer" in rows.pop("S1")["reason"]
    assert rows[ADDED.id]["planned_time_s"] == ""
    start_s = -record.since_start_s(0)
    real = {each.sensor_id: each for each in rig.readings if each.outcome is Outcome.READ}
    assert {name: float(row["time_s"]) for name, row in rows.items()} == pytest.approx(
        {name: each.time_s - start_s for name, each in real.items()}, abs=0.01
    )
    last = [row for row in rows_of(out / "tracks.csv") if row["drone"] == "drone_2"][-1]
    assert float(last["time_s"]) == pytest.approx(25.5, abs=0.6)


def test_the_page_draws_the_flown_tracks_and_plays_them_back(flight, browse):
    out, rig, record = flight
    page = browse(out / "report.html")
    assert page.inner_text("h1").startswith("12 of 13 sensors read in")
    lines = page.evaluate(f"Array.from({LAYER.format('flown')}.xs, (xs) => Math.min(...xs))")
    assert lines[0] == pytest.approx(min(p.position[0] for p in record.tracks["drone_1"]), abs=0.2)

    (reading,) = (each for each in rig.readings if each.sensor_id == ADDED.id)
    time_s = record.since_start_s(reading.time_s)
    page.eval_on_selector("#time", SEEK, time_s + 0.1)
    drones = page.evaluate(f"['x', 'y'].map((axis) => {LAYER.format('drones')}[axis][0])")
    assert math.dist(drones, reading.position[:2]) < 1
    so_far = sum(each.time_s <= reading.time_s for each in record.readings)
    assert page.inner_text("#progress") == f"{so_far} of 13 read"
    assert page.locator("#drones span").last.inner_text() == "not heard"

    for name, words in ((ADDED.id, "drone_1, "), ("S1", "did not answer")):
        page.fill("#search input", name)
        page.press("#search input", "Enter")
        assert page.inner_text("#details h3") == f"Sensor {name}"
        assert words in page.inner_text("#details dl")
