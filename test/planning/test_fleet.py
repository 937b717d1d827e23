"""Slots, levels and batteries."""

import itertools
import math

import pytest
import shapely

from wsn_mission_planner import Field, InputError, Sensor, Settings, Zone
from wsn_mission_planner.planning.fleet import build_fleet, fleet_warnings

FIELD = Field([Sensor("a", -100, -100), Sensor("b", 100, 100)])


def test_each_drone_has_its_own_slot_and_level():
    drones = build_fleet(FIELD, Settings(drones=30))
    assert drones[0].pad == (0, 0)
    assert [drone.altitude_m for drone in drones] == list(range(30, 120, 3))
    assert min(math.dist(a.pad, b.pad) for a, b in itertools.combinations(drones, 2)) > 7.99
    assert fleet_warnings(drones, Settings()) == []


def test_flying_above_120_m_is_warned_of():
    (warning,) = fleet_warnings(build_fleet(FIELD, Settings(drones=32)), Settings())
    assert "above 120 m" in warning
    assert "drone_32 is the highest, at 123 m" in warning


def test_at_altitude_0_all_share_the_home():
    drones = build_fleet(FIELD, Settings(drones=4, altitude=0, home=(3, 4)))
    assert {(drone.pad, drone.altitude_m) for drone in drones} == {((3, 4), 0)}


def test_slots_stay_on_the_homes_side_of_a_fence():
    fence = Zone("fence", [(2, -200), (3, -200), (3, 200), (2, 200)])
    drones = build_fleet(Field(FIELD.sensors, [fence]), Settings(drones=12))
    assert all(drone.pad[0] < 2 for drone in drones)
    assert all(fence.polygon.distance(shapely.Point(drone.pad)) > 3 for drone in drones[1:])


def test_drones_without_a_pad_or_a_level_keep_clear_of_those_with_one():
    fleet = {"own": {"pad": (1, 0), "altitude": 31}, "other": {}}
    own, other = build_fleet(FIELD, Settings(fleet=fleet))
    assert math.dist(own.pad, other.pad) >= 8
    assert other.altitude_m == 36


def test_a_fleet_that_may_collide_is_warned_of():
    fleet = {"a": {"pad": (0, 0), "altitude": 30}, "b": {"pad": (2, 0), "altitude": 31}}
    levels, pads = fleet_warnings(build_fleet(FIELD, Settings(fleet=fleet)), Settings())
    assert "a and b fly less than 2 m apart" in levels
    assert "a and b have pads less than 6 m apart" in pads


@pytest.mark.parametrize("options", [{"battery": 50}, {"hover_power": 9}, {"objective": "energy"}])
def test_energy_needs_both_powers(options):
    with pytest.raises(InputError, match="cruise_power and hover_power"):
        build_fleet(FIELD, Settings(**options))
