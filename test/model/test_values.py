"""The model's constructors refuse bad values, and say which and why."""

import math

import pytest

from wsn_mission_planner.model import (
    DroneSpec,
    DroneState,
    Field,
    InputError,
    Origin,
    Sensor,
    Settings,
    Zone,
)
from wsn_mission_planner.model.options import from_mapping

SQUARE = ((0, 0), (10, 0), (10, 10), (0, 10))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Sensor("a", math.nan, 0), "x of sensor 'a' must be a finite number"),
        (lambda: Sensor("a", 0, 1e300), "y of sensor 'a' must be at most"),
        (lambda: Sensor("a", 0, 0, -1), "range of sensor 'a' must be at least 0"),
        (lambda: Sensor(" ", 0, 0), "must be some text"),
        (lambda: Sensor("a\x1b[2J", 0, 0), "control character"),
        (lambda: Field([Sensor("a", 0, 0), Sensor("a", 1, 1)]), "'a' is used twice"),
        (lambda: Field([Sensor("a", 0, 0)] * 200_001), "the limit is 200,000"),
        (lambda: Field([(0, 0)]), "each of the sensors must be of the class Sensor, not tuple"),
        (lambda: Field("field.csv"), "the sensors must be a list, not str"),
        (lambda: Field([], zones=[SQUARE]), "each of the zones must be of the class Zone"),
        (lambda: Field([], origin=(47, 8)), "origin must be of the class Origin"),
        (lambda: Zone("pond", 5), "the corners of zone 'pond' must be a list, not int"),
        (lambda: Zone("pond", SQUARE, 5), "the holes of zone 'pond' must be a list"),
        (lambda: Field([]).centre, "no sensors"),
        (lambda: Origin(91, 0), "latitude must be at most 90"),
        (lambda: Zone("knot", ((0, 0), (10, 10), (10, 0), (0, 10))), "'knot' is a broken polygon"),
        (lambda: Zone("line", ((0, 0), (10, 10), (0, 0))), "fewer than 3 corners"),
        (lambda: Zone("pit", SQUARE, height_m=-1), "height of zone 'pit'"),
        (lambda: Settings(drones=0), "drones must be at least 1"),
        (lambda: Settings(drones=501), "drones must be at most 500"),
        (lambda: Settings(drones=2.5), "whole number"),
        (lambda: Settings(speed=0), "speed must be at least"),
        (lambda: Settings(radius=True), "radius must be a finite number"),
        (lambda: Settings(method="magic"), "unknown method 'magic': choose from joint, ilp"),
        (lambda: Settings(home=(1, 2, 3)), "home must be 2 numbers"),
        (lambda: Settings(stop_weights=(1, 1, 1)), "must add up to 1"),
        (lambda: Settings(fleet={"a": {"sped": 3}}), "did you mean 'speed'"),
        (lambda: Settings(fleet=[DroneSpec("a"), DroneSpec("a")]), "'a' is used twice"),
        (lambda: from_mapping(Settings, {"radious": 5}), "did you mean 'radius'"),
        (lambda: DroneSpec("my drone"), "cannot be part of a ROS topic"),
        (lambda: DroneState("a", flown_s=-1), "flown_s of a must be at least 0"),
    ],
)
def test_a_bad_value_is_named(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_settings_take_text_as_a_flag_or_a_parameter_gives_it():
    as_text = Settings(drones="2", home="-3, 4.5", slant_range="True", radius="1e2")
    assert as_text == Settings(drones=2, home=(-3, 4.5), slant_range=True)


def test_a_fleet_sets_the_number_of_drones():
    settings = Settings(fleet={"heavy": {"speed": 6}, "light": None})
    assert settings.drones == 2
    assert settings.fleet == (DroneSpec("heavy", speed=6), DroneSpec("light"))


def test_the_centre_is_that_of_the_bounding_box():
    assert Field([Sensor("a", -10, 0), Sensor("b", 0, 2), Sensor("c", 30, 10)]).centre == (10, 5)


def test_a_closed_ring_and_an_open_one_are_the_same_zone():
    assert Zone("z", (*SQUARE, SQUARE[0])) == Zone("z", SQUARE)
