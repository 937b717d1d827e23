"""A plan warns where the sensors' file shows what its settings do not allow for."""

import pytest

from wsn_mission_planner import Field, Sensor, Settings, Zone, plan, read_field

SENSORS = (Sensor("A", 300, 0),)
POND = Zone("pond", ((0, 100), (50, 100), (50, 150)))


def warnings_of(field, **settings):
    return " ".join(plan(field, Settings(effort=0.01, drones=1, **settings)).warnings)


def test_a_hillside_is_not_planned_as_flat_in_silence(pytestconfig):
    field = read_field(pytestconfig.rootpath / "test/formats/fields/samples/hillside.csv")
    assert "differ by 400 m" in warnings_of(field)
    assert "--terrain" in warnings_of(field)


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
