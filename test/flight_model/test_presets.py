"""An autopilot brings its motion and margins, and a value that the user gives wins."""

import itertools
import math
from dataclasses import replace

import pytest
import shapely

from test.rigs.fields import uniform
from wsn_mission_planner import Field, Sensor, Settings, Zone, plan
from wsn_mission_planner.formats.plan_file import plan_from_json, plan_to_json
from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.planning.fleet import build_fleet

FIELD = Field([Sensor("a", 400, 0)])
POND = Zone("pond", [(150, -60), (250, -60), (250, 60), (150, 60)])
QUICK = {"effort": 0.05, "home": (0, 0)}


def margins(settings):
    return settings.clearance, settings.level_spacing, settings.pad_spacing


def test_without_an_autopilot_the_released_defaults_stand():
    assert (*margins(Settings()), Settings().climb_speed) == (0, 3, 8, 3)


def test_a_given_value_wins_even_where_it_is_the_usual_default():
    preset = Settings(autopilot="ardupilot")
    assert all(wide > usual for wide, usual in zip(margins(preset), (0, 3, 8), strict=True))
    given = {"clearance": 0.0, "level_spacing": 3.0, "pad_spacing": 8.0, "climb_speed": 3.0}
    for settings in (
        Settings(autopilot="ardupilot", **given),
        replace(Settings(), autopilot="ardupilot", **given),
        flat.to_settings(flat.changed({}, {"autopilot": "ardupilot", **given})),
    ):
        assert margins(settings) == (0, 3, 8)
        assert build_fleet(FIELD, settings)[0].climb_speed_m_s == 3


def test_what_was_not_given_follows_a_change_of_autopilot_even_from_a_file():
    saved = plan_from_json(plan_to_json(plan(FIELD, Settings(clearance=2, **QUICK))))
    changed = replace(saved.settings, autopilot="px4")
    assert margins(changed) == (2, *margins(Settings(autopilot="px4"))[1:])
    assert margins(replace(changed, autopilot=None)) == (2, 3, 8)


def test_each_drone_has_its_own_autopilot_and_the_fleet_the_widest_margins():
    fleet = {"own": {}, "copter": {"autopilot": "ardupilot", "acceleration": 4}}
    settings = Settings(fleet=fleet, spin_up_time=7)
    own, copter = build_fleet(FIELD, settings)
    assert (own.climb_speed_m_s, own.descent_speed_m_s) == (3, 3)
    assert (copter.climb_speed_m_s, copter.descent_speed_m_s) == (2.5, 1.5)  # ArduCopter's defaults
    assert (copter.motion.acceleration_m_s2, copter.motion.spin_up_s) == (4, 7)
    assert margins(settings) == margins(Settings(autopilot="ardupilot"))


def test_altitude_0_is_the_papers_model_whatever_the_autopilot():
    plain, other = (
        plan(uniform(20), Settings(altitude=0, effort=0.05, autopilot=name))
        for name in (None, "px4")
    )
    assert (other.stops, other.routes) == (plain.stops, plain.routes)
    for route in plain.routes:
        stopped_s = sum(plain.stops_by_id[name].hover_s + 5 for name in route.stops)
        assert route.duration_s == pytest.approx(route.distance_m / 9 + stopped_s, abs=1e-9)


def test_the_drones_error_comes_off_the_reach_and_widens_the_columns():
    settings = Settings(drone_position_error=10, objective="distance", min_quality=0, **QUICK)
    (stop,) = plan(FIELD, settings).stops
    assert math.dist((stop.x, stop.y), (400, 0)) == pytest.approx(90, abs=0.1)
    made = plan(uniform(30), Settings(drones=4, drone_position_error=4, effort=0.05))
    for low, high in itertools.combinations(made.drones, 2):
        for route in made.routes_of(low.name):
            assert (
                shapely.LineString(route.path).distance(shapely.Point(high.pad)) > 3 + 2 * 4 - 1e-3
            )


def test_a_margin_below_the_autopilots_is_warned_of():
    field = replace(FIELD, zones=[POND])
    (warning,) = plan(field, Settings(autopilot="px4", clearance=1, **QUICK)).warnings
    assert warning.startswith("clearance is 1 m, less than")


@pytest.mark.parametrize("autopilot", [None, "ardupilot", "px4"])
def test_a_zones_corner_is_one_waypoint(autopilot):
    settings = Settings(autopilot=autopilot, clearance=10, drones=1, method="direct", **QUICK)
    (route,) = plan(replace(FIELD, zones=[POND]), settings).routes
    assert len(route.path) <= 3 + 2 * 2
    assert shapely.LineString(route.path).distance(POND.polygon) >= 10


@pytest.mark.parametrize("autopilot", [None, "ardupilot", "px4"])
def test_true_times_are_held_to_the_endurance(autopilot):
    field = replace(uniform(40, 2), zones=[POND])
    made = plan(field, Settings(autopilot=autopilot, endurance=220, drones=1, effort=0.05))
    assert not made.unserved
    assert 170 < max(route.track[-1][0] for route in made.routes) <= 220


def test_a_raised_stop_time_is_the_least_that_a_stop_loses():
    usual, slow = (plan(FIELD, Settings(drones=1, stop_time=s, **QUICK)) for s in (5, 60))
    assert 50 < slow.makespan_s - usual.makespan_s < 60
