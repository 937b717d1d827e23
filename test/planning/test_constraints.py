"""Batteries, zones, obstacles, honest ranges and mixed fleets, with answers known beforehand."""

import math

import pytest

from test.rigs.fields import uniform
from test.rigs.mixed_plans import examine
from wsn_mission_planner import planning
from wsn_mission_planner.model import Field, InputError, Sensor, Settings, Zone

LAKE = Zone("lake", [(100, -50), (200, -50), (200, 50), (100, 50)])


def plan_for(sensors, zones=(), **options):
    usual = {"home": (0, 0), "drones": 1, "effort": 0.02, "objective": "distance", "min_quality": 0}
    field = Field([Sensor(f"S{k}", *values) for k, values in enumerate(sensors)], zones)
    return planning.plan(field, Settings(**usual | options))


@pytest.mark.parametrize("seed", range(40))
def test_a_field_that_mixes_every_constraint_passes_the_audit(seed):
    assert examine(seed)[0] == []


@pytest.mark.parametrize("method", ["joint", "ilp"])
def test_a_leg_takes_the_shortest_way_round(method):
    plan = plan_for([(300, 0, 0)], [LAKE], method=method)
    assert plan.distance_m == pytest.approx(2 * (100 + 2 * math.hypot(100, 50)), abs=0.05)


def test_a_drone_flies_over_an_obstacle_that_is_low_enough():
    hedge = Zone("hedge", LAKE.outline, height_m=20)
    assert plan_for([(300, 0, 0)], [hedge]).distance_m == pytest.approx(600)
    assert plan_for([(300, 0, 0)], [hedge], altitude=15).distance_m > 640


@pytest.mark.parametrize("method", ["joint", "ilp", "direct"])
def test_a_sensor_in_a_zone_is_read_from_the_shore_if_its_range_allows(method):
    plan = plan_for([(150, 0, 60), (150, 0, 40)], [LAKE], method=method)
    assert [stop.sensors for stop in plan.stops] == [("S0",)]
    assert [(entry.id, "lake" in entry.reason) for entry in plan.unserved] == [("S1", True)]


@pytest.mark.parametrize(
    ("options", "reach_m"),
    [({}, 50), ({"position_error": 15}, 35), ({"slant_range": True}, 40)],
)
def test_the_drone_goes_no_further_than_an_honest_range_needs(options, reach_m):
    assert plan_for([(300, 0, 50)], **options).distance_m == pytest.approx(
        2 * (300 - reach_m), abs=0.05
    )


def test_an_altitude_that_leaves_no_range_is_the_reason_given():
    plan = plan_for([(300, 0, 25), (0, 300, 100)], slant_range=True)
    assert [entry.id for entry in plan.unserved] == ["S0"]
    assert "altitude" in plan.unserved[0].reason


def test_the_makespan_counts_the_battery_swap():
    plan = plan_for(
        [(450, 0, 0), (-450, 0, 0)], endurance=130, swap_time=45, objective="makespan", altitude=0
    )
    sortie_s = 100 + 3 + 5
    assert plan.makespan_s == pytest.approx(sortie_s + 45 + sortie_s)


def test_a_sensor_beyond_one_drone_goes_to_another_or_is_unserved():
    fleet = {"small": {"endurance": 60}, "large": {"endurance": 200}}
    plan = plan_for([(600, 0), (5000, 0)], fleet=fleet)
    assert [route.drone for route in plan.routes] == ["large"]
    assert [entry.id for entry in plan.unserved] == ["S1"]


def test_an_impossible_deadline_is_refused_without_trying_ever_larger_fleets():
    trials = []
    with pytest.raises(InputError, match="no fleet meets the deadline of 20 s"):
        planning.plan(
            Field([Sensor("west", -900, 0), Sensor("east", 900, 0)]),
            Settings(deadline=20, effort=0.01),
            progress=lambda stage, _: trials.append(stage == "placing"),
        )
    assert sum(trials) <= 4  # one drone twice, eight, and a close look at the better


def test_a_deadline_is_met_with_the_fewest_drones():
    corners = [(450, 0, 0), (0, 450, 0), (-450, 0, 0), (0, -450, 0)]
    for deadline_s, drones in ((400, 1), (200, 2), (110, 4)):
        plan = plan_for(corners, deadline=deadline_s, objective="makespan", altitude=0, drones=3)
        assert len(plan.drones) == drones
        assert plan.makespan_s <= deadline_s


def test_the_objective_energy_prefers_the_thrifty_drone():
    fleet = {"hungry": {"cruise_power": 900, "speed": 12}, "thrifty": {}}
    options = Settings(
        fleet=fleet, objective="energy", cruise_power=150, hover_power=200, effort=0.02
    )
    assert {route.drone for route in planning.plan(uniform(20), options).routes} == {"thrifty"}


def test_a_pad_in_a_zone_is_bad_input():
    with pytest.raises(InputError, match="pad of b is inside the zone 'lake'"):
        plan_for([(300, 0)], [LAKE], fleet={"a": {}, "b": {"pad": (150, 0)}})
