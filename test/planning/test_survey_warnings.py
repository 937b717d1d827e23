"""A plan warns where the sensors' file shows what its settings do not allow for."""

import pytest

from wsn_mission_planner import (
    Field,
    Sensor,
    Settings,
    Zone,
    export,
    plan,
    read_field,
    read_plan,
    replan,
    write_plan,
)

SENSORS = (Sensor("A", 300, 0),)
POND = Zone("pond", ((0, 100), (50, 100), (50, 150)))


def warnings_of(field, **settings):
    return " ".join(plan(field, Settings(effort=0.01, drones=1, **settings)).warnings)


def test_a_hillside_is_not_planned_replanned_or_exported_in_silence(pytestconfig, tmp_path, caplog):
    field = read_field(pytestconfig.rootpath / "test/formats/fields/samples/hillside.csv")
    write_plan(plan(field, Settings(effort=0.01)), tmp_path / "plan.json")
    again = replan(read_plan(tmp_path / "plan.json"), collected=["foot"])
    export(again, "waypoints", tmp_path)
    assert "differ by 400 m" in caplog.text
    assert "--terrain" in caplog.text


@pytest.mark.parametrize(("altitude", "warns"), [(30, True), (100, False)])
def test_relief_matters_by_the_height_flown(altitude, warns):
    assert ("--terrain" in warnings_of(Field(SENSORS, relief_m=20), altitude=altitude)) == warns


@pytest.mark.parametrize(
    ("error_m", "zones", "clearance", "warns"),
    [(2, (), 0, False), (10, (), 0, True), (2, (POND,), 1, True), (10, (POND,), 15, False)],
)
def test_a_datum_shift_is_held_against_the_clearance(error_m, zones, clearance, warns):
    field = Field(SENSORS, zones, datum_error_m=error_m)
    assert ("datum" in warnings_of(field, clearance=clearance)) == warns
