"""Wind, against the wind triangle."""

import json
import math
from dataclasses import replace

import pytest

from test.rigs.fields import uniform
from wsn_mission_planner import DroneState, Field, InputError, Sensor, Settings, plan, replan
from wsn_mission_planner.flight_model.power import power_w
from wsn_mission_planner.formats.plan_file import plan_from_json, plan_to_json
from wsn_mission_planner.planning.fleet import build_fleet

EAST = Field([Sensor("S1", 1200, 0, range_m=0)])
LEVEL = Settings(drones=1, home=(0, 0), altitude=0, speed=10, cruise_power=200, hover_power=240)


@pytest.mark.parametrize("bearing", [0, 90, 200, 270])
def test_a_leg_at_the_greatest_airspeed_takes_the_wind_triangles_time(bearing):
    (route,) = plan(EAST, replace(LEVEL, max_airspeed=10, wind=(6, bearing))).routes

    _, stop, end = route.waypoints
    tail_m_s = -6 * math.sin(math.radians(bearing))
    for flown_s, behind_m_s in (
        (stop.arrive_s, tail_m_s),
        (end.arrive_s - stop.leave_s, -tail_m_s),
    ):
        triangle_s = 1200 * (math.sqrt(100 - 36 + behind_m_s**2) - behind_m_s) / (100 - 36)
        assert flown_s == pytest.approx(max(120, triangle_s))


def test_power_follows_the_airspeed_and_does_not_fall_above_cruise_speed():
    (drone,) = build_fleet(EAST, replace(LEVEL, wind=(10, 270)))

    assert power_w(drone) == pytest.approx(200)  # a hover is a cruise through the air
    assert power_w(drone, 10, 0) == pytest.approx(240)
    assert 200 < power_w(drone, -2, 0) < power_w(drone, -5, 0)


@pytest.mark.parametrize("objective", ["airtime", "energy"])
def test_the_search_minimises_what_the_flight_model_charges(objective):
    settings = replace(LEVEL, objective=objective, effort=0.2, wind=(9, 45), max_airspeed=12)
    field = uniform(30, 1)
    calm = plan(field, replace(settings, wind=None))

    windy, kept = plan(field, settings), replan(calm, None, replace(settings, effort=0))

    assert windy.lower_bound < windy.objective_value < kept.objective_value


def test_a_new_wind_sends_a_drone_home_before_a_sensor_that_it_could_have_read():
    settings = replace(LEVEL, altitude=30, endurance=330)
    states = [DroneState("drone_1", position=(300, 0), flown_s=45)]
    calm = plan(EAST, settings)

    assert not replan(calm, states=states).unserved
    assert replan(calm, None, replace(settings, wind=(11, 270)), states=states).unserved


def test_a_wind_too_strong_is_refused_with_the_reason():
    with pytest.raises(InputError, match=r"drone_1 cannot fly against a wind of 14 m/s.* 15 m/s"):
        plan(EAST, replace(LEVEL, wind=(14, 0)))


def test_a_plan_file_is_held_to_its_wind():
    document = json.loads(plan_to_json(plan(EAST, LEVEL)))
    document["settings"]["wind"] = [8, 90]
    with pytest.raises(InputError, match="planned for another wind"):
        plan_from_json(json.dumps(document))
    document["drones"][0].update(wind_m_s=[-8, 0], max_airspeed_m_s=15)
    with pytest.raises(InputError, match="too fast through the air"):
        plan_from_json(json.dumps(document))
