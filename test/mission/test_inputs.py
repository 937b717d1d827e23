"""What a change does to the sensors and the parameters."""

import math

import pytest
from pyproj import Geod

from wsn_mission_planner.mission.errors import SettingError
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.last_field import LastField
from wsn_mission_planner.mission.parameters import to_settings
from wsn_mission_planner.model import Field, InputError, Origin, Sensor, Zone

ZURICH = Origin(47.37, 8.54)
POND = Zone("pond", ((0, 0), (10, 0), (0, 10)))


def at(origin, name="a"):
    return Field((Sensor(name, 0, 0),), origin=origin, geographic=True)


def fleet(inputs):
    return [(drone.name, drone.speed) for drone in to_settings(inputs.parameters).fleet]


def test_a_value_counts_the_same_in_any_spelling_and_a_default_as_not_set():
    spelt = [Inputs().with_parameters({"radius": value}) for value in (50, 50.0, "50")]
    assert spelt[0] == spelt[1] == spelt[2] != Inputs()
    assert spelt[0].with_parameters({"radius": ""}) == Inputs().with_parameters({"radius": 100})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"radios": 5}, "did you mean 'radius'"),
        ({"drones": 0}, "at least 1"),
        ({"method": "magic"}, "unknown method"),
        ({"fleet.a.colour": 1}, "fleet.NAME.OPTION"),
        ({"fleet": "a"}, "fleet.NAME.OPTION"),
        ({"fleet_names": ["a b"]}, "ROS topic"),
        ({"fleet_names": 3}, "list of names"),
        ({"origin": [200, 0]}, "LAT,LON"),
        ({"no_fly": "absent.geojson"}, "no file"),
    ],
)
def test_a_bad_setting_is_named(changes, words):
    with pytest.raises(SettingError, match=words):
        Inputs().with_parameters(changes)


def test_at_launch_the_drones_with_options_are_the_fleet():
    assert fleet(Inputs().with_parameters({"fleet.b.speed": 4}, launch=True)) == [("b", 4)]


def test_at_run_time_an_option_for_one_drone_keeps_the_others():
    inputs = Inputs().with_parameters({"drones": 2}).with_parameters({"fleet.drone_2.speed": 4})
    inputs = inputs.with_parameters({"fleet.scout.speed": 15})
    assert fleet(inputs) == [("drone_1", None), ("drone_2", 4), ("scout", 15)]
    assert fleet(inputs.with_parameters({"fleet_names": "scout"})) == [("scout", 15)]
    with pytest.raises(SettingError, match="change fleet_names"):
        inputs.with_parameters({"drones": 5})


@pytest.mark.parametrize(
    ("zones", "digest"),
    [  # as version 0.1 wrote them
        ((), "0c3df337aa56452fabc19f5a7196b498e1efef53eb57a79093c4a25c2dbc49ad"),
        ((POND,), "81faa34dacbe696e04f7979067cdfe5747665bdbb6bb78e363d3365a5a509b8f"),
        ((), "5ada62e3e18cb40ef94e19538130c1d38a07b87d63c21e58d216cfb92dac6d39"),
    ],
    ids=["sensors", "with a zone", "poses"],
)
def test_the_last_field_of_an_older_journal_undoes_no_update(zones, digest):
    resumed = Inputs(sensors={"b": Sensor("b", 9, 9)}, last_field=LastField(digest=digest))
    latched = Field((Sensor("a", 1, 2, 50),), zones, ZURICH, geographic=True)
    assert resumed.with_heard_field(latched) is resumed
    assert list(resumed.with_heard_field(at(ZURICH)).sensors) == ["a"]


def test_a_field_without_zones_keeps_those_sent_before():
    inputs = Inputs().with_field(Field((Sensor("a", 50, 50),), (POND,), keep_in=(POND,)))
    later = inputs.with_field(Field((Sensor("b", 60, 60),))).field
    assert later.zones == later.keep_in == (POND,)


def test_later_geographic_sensors_join_the_frame_of_the_first():
    longitude, latitude, _ = Geod(ellps="WGS84").fwd(ZURICH.longitude, ZURICH.latitude, 90, 1000)
    first, later = Inputs().with_field(at(ZURICH)), at(Origin(latitude, longitude), "b")
    for inputs in (first.with_sensors(later), first.with_field(later)):
        sensor = inputs.sensors["b"]
        assert inputs.origin == ZURICH
        assert math.dist((sensor.x, sensor.y), (1000, 0)) < 1e-3


def test_a_field_at_another_site_gets_its_own_frame_unless_the_origin_is_set():
    bern = Origin(46.95, 7.45)
    assert Inputs().with_field(at(ZURICH)).with_field(at(bern)).origin == bern
    pinned = Inputs().with_parameters({"origin": (47.37, 8.54)}).with_field(at(bern))
    assert (pinned.origin, pinned.sensors["a"].x < -80_000) == (ZURICH, True)


def test_a_geographic_update_to_a_field_in_metres_needs_the_origin():
    metres = Inputs().with_field(Field((Sensor("a", 1, 2),)))
    with pytest.raises(InputError, match="set the parameter origin"):
        metres.with_sensors(at(ZURICH, "b"))
    placed = metres.with_parameters({"origin": "47.37,8.54"}).with_sensors(at(ZURICH, "b"))
    assert (placed.sensors["a"], placed.geographic) == (Sensor("a", 1, 2), False)


def test_the_relief_and_the_datums_error_reach_the_field_that_is_planned():
    hilly = Field((Sensor("a", 0, 0),), relief_m=400, datum_error_m=10)
    field = Inputs().with_heard_field(hilly).without("b").field
    assert (field.relief_m, field.datum_error_m) == (400, 10)
