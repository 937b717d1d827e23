"""Plans that read in flight, held to arithmetic by hand and to an audit that steps along them."""

import json
import math
import statistics
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest

from test.rigs.fields import SHAPES, uniform
from test.rigs.hard_fields import mixed_case
from test.rigs.in_flight_audit import audit_of, places, rate
from wsn_mission_planner import plan, replan
from wsn_mission_planner.formats.plan_file import plan_to_json, read_plan, write_plan
from wsn_mission_planner.model import Cancelled, DroneState, Field, Sensor, Settings, Zone
from wsn_mission_planner.model.height_grid import HeightGrid
from wsn_mission_planner.model.quality import link_rate
from wsn_mission_planner.model.terrain import Terrain

FLAT = Settings(read_in_flight=True, altitude=0, drones=1, home=(0, 0), effort=0.3)
QUICK = Settings(read_in_flight=True, effort=0.05)
GOOD_REACH_M = 100 / 1.4


def audited(field, settings):
    result = plan(field, settings, threads=1)
    assert audit_of(field, settings, json.loads(plan_to_json(result))).faults() == []
    return result


def holds_s(result):
    return [w.hold_s for route in result.routes for w in route.waypoints if w.hold_s]


def drone_of(result):
    return {reading.sensor: route.drone for route in result.routes for reading in route.readings}


@pytest.fixture(scope="module")
def forty():
    return audited(uniform(40, 3), replace(QUICK, effort=0.2))


@pytest.mark.parametrize(
    ("ratio", "expected"), [(0, 1), (0.28, 1), (0.4, 1 / 1.08), (0.65, 1 - 0.5**1.5), (0.72, 0)]
)
def test_the_link_is_the_papers_for_one_sensor(ratio, expected):
    assert link_rate(ratio, Settings()) == pytest.approx(expected)


def test_a_lone_sensor_is_read_in_the_turn_just_inside_its_reach():
    result = audited(Field((Sensor("far", 900, 0),)), FLAT)
    # To the rim and back, 3 s to start and stop, and 3 s of reading at the rim's rate or better.
    rim_s = 2 * (900 - GOOD_REACH_M) / 9 + 3
    assert rim_s + 3 < result.makespan_s < rim_s + 3 / rate(np.array(1 / 1.4)) + 0.5
    assert result.lower_bound == pytest.approx(rim_s, abs=0.01)  # the reading, without the start


def test_sensors_on_the_way_cost_nothing():
    far = Sensor("far", 900, 0)
    beside = [Sensor(f"s{n}", 100 + 80 * n, 40 * (-1) ** n) for n in range(8)]
    alone, all_nine = audited(Field((far,)), FLAT), audited(Field((far, *beside)), FLAT)
    assert all_nine.makespan_s == pytest.approx(alone.makespan_s, abs=0.5)
    assert holds_s(all_nine) == []


def test_a_logger_with_minutes_of_data_gets_a_hover_and_no_circling():
    result = audited(Field((Sensor("logger", 500, 0, read_time_s=300),)), FLAT)
    assert 280 < sum(holds_s(result)) < 300
    assert result.distance_m < 1000
    assert result.makespan_s < 2 * (500 - 28) / 9 + 300


def test_a_crowd_is_read_slowly_with_the_radio_never_idle():
    crowd = [Sensor(f"s{n}", 300 + 10 * n, 0) for n in range(30)]
    busy_shares = []
    for seed in range(5):
        (route,) = audited(Field(tuple(crowd)), replace(FLAT, seed=seed)).routes
        reading_s = sum(each.end_s - each.start_s for each in route.readings)
        busy_shares.append(reading_s / (route.readings[-1].end_s - route.readings[0].start_s))
        assert route.duration_s < 2 * (300 - GOOD_REACH_M) / 9 + 3 + 30 * 3 * 1.2
    assert statistics.median(busy_shares) > 0.99


@pytest.mark.parametrize("read_in_flight", [True, False])
def test_the_time_to_connect_is_added_to_every_reading(read_in_flight):
    settings = replace(QUICK, connect_time=4, read_in_flight=read_in_flight)
    readings = [each for route in plan(uniform(12), settings).routes for each in route.readings]
    assert min(each.end_s - each.start_s for each in readings) >= 7 - 1e-6


@pytest.mark.parametrize("radius", [0, 6, 100])
@pytest.mark.parametrize("read_s", [0, 0.5, 15, 60])
def test_it_is_never_worse_than_hovering(radius, read_s):
    field, settings = SHAPES["clustered"](14), replace(QUICK, radius=radius, sensor_time=read_s)
    hovering = plan(field, replace(settings, read_in_flight=False))
    assert audited(field, settings).makespan_s <= hovering.makespan_s


def test_it_saves_a_quarter_on_a_field_like_the_papers(forty):
    hovering = plan(forty.field, Settings(effort=0.2))
    assert forty.lower_bound < forty.makespan_s < 0.75 * hovering.makespan_s
    assert forty.quality.worst >= 0.5


@pytest.mark.parametrize("seed", range(25))
def test_every_mix_of_constraints_passes_the_audit_and_serves_what_hovering_does(seed):
    field, settings = mixed_case(seed)
    settings = replace(settings, altitude=settings.altitude or 5)  # so that both have one model
    result, hovering = audited(field, replace(settings, read_in_flight=True)), plan(field, settings)
    assert len(result.unserved) <= len(hovering.unserved)
    if len(result.unserved) == len(hovering.unserved):
        assert result.objective_value <= hovering.objective_value


def test_a_wall_keeps_the_reading_on_the_sensors_side():
    wall = Zone("wall", [(380, -60), (385, -60), (385, 60), (380, 60)], height_m=100)
    result = audited(Field((Sensor("behind", 400, 0),), (wall,)), replace(FLAT, altitude=30))
    ((_, start_s, end_s),) = result.routes[0].readings
    assert places(np.array(result.routes[0].track), np.linspace(start_s, end_s)).real.min() > 378


@pytest.mark.parametrize("more", [{}, {"slant_range": True}, {"wind": (5, 270), "endurance": 300}])
def test_hills_and_wind_leave_a_gain(more):
    x, y = np.meshgrid(np.arange(-400, 1300, 10.0), np.arange(-400, 800, 10.0))
    ground = HeightGrid(-400, -400, 10, 30 * np.sin(x / 90) * np.cos(y / 120))
    field = replace(uniform(25), terrain=Terrain.exact(ground))
    settings = replace(QUICK, drones=2, **more)
    result, hovering = plan(field, settings), plan(field, replace(settings, read_in_flight=False))
    assert result.reads_in_flight
    assert not result.unserved
    assert result.makespan_s < 0.9 * hovering.makespan_s


def test_a_deadline_needs_fewer_drones():
    field, settings = uniform(40, 3), replace(QUICK, deadline=260)
    hovering = plan(field, replace(settings, read_in_flight=False))
    result = audited(field, settings)
    assert result.makespan_s <= 260
    assert len(result.drones) < len(hovering.drones)


@pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])
def test_an_autopilot_gets_few_waypoints_whole_holds_and_a_margin(autopilot):
    sensors = (*uniform(30).sensors, Sensor("logger", 0, 0, read_time_s=60.3))
    result = audited(Field(sensors), replace(QUICK, autopilot=autopilot, drones=1))
    assert len(result.routes[0].waypoints) < 45
    assert holds_s(result)
    assert all(hold_s == round(hold_s) for hold_s in holds_s(result))
    assert min(each.end_s - each.start_s for each in result.routes[0].readings) >= 4


def test_a_seed_gives_one_plan_on_any_number_of_cores(forty):
    assert plan(forty.field, forty.settings, threads=2).routes == forty.routes


def test_planning_can_be_cancelled_while_it_refines():
    cancel = threading.Event()
    with pytest.raises(Cancelled):
        plan(
            uniform(20),
            QUICK,
            cancel=cancel,
            progress=lambda at, _: at == "refining" and cancel.set(),
        )


def test_the_plan_file_gives_the_same_plan_back(forty, tmp_path):
    write_plan(forty, tmp_path / "plan.json")
    again = read_plan(tmp_path / "plan.json")
    assert (again.routes, again.stops, again.reads_in_flight) == (forty.routes, forty.stops, True)


def test_a_new_sensor_leaves_most_of_the_plan_alone(forty):
    grown = replace(forty.field, sensors=(*forty.field.sensors, Sensor("new", 500, 200)))
    after, before = replan(forty, grown), drone_of(forty)
    assert after.reads_in_flight
    assert drone_of(after).keys() == {*before, "new"}
    assert sum(drone_of(after)[name] == drone for name, drone in before.items()) >= 34
    assert after.makespan_s < 1.05 * forty.makespan_s


def test_a_replan_in_the_air_goes_on_from_there_without_the_lost_drone(forty):
    lost, *flying = forty.routes
    states, read = [DroneState(lost.drone, available=False)], set()
    for route in flying:
        at = places(np.array(route.track), np.array(40.0))
        states.append(DroneState(route.drone, position=(at.real, at.imag), flown_s=40))
        read |= {each.sensor for each in route.readings if each.end_s <= 40}
    after = replan(forty, collected=read, states=states)
    assert after.reads_in_flight
    assert drone_of(after).keys() == drone_of(forty).keys() - read
    for state, route in zip(states[1:], after.routes, strict=True):
        assert math.dist(route.path[0], state.position) == 0


@pytest.mark.parametrize("read_in_flight", [True, False])
def test_the_setting_can_change_in_a_replan(read_in_flight):
    before = plan(uniform(15), replace(QUICK, read_in_flight=not read_in_flight))
    after = replan(before, settings=replace(before.settings, read_in_flight=read_in_flight))
    assert after.reads_in_flight == read_in_flight


def test_a_replan_with_nothing_left_only_flies_home(forty):
    state = DroneState("drone_1", position=(100, 100))
    (route,) = replan(forty, collected=drone_of(forty), states=[state]).routes
    assert (route.stops, route.path[0]) == ((), (100, 100))


def test_a_plan_that_hovers_loads_none_of_this_machine_code():
    script = """
from test.rigs.fields import uniform
from wsn_mission_planner import Settings, plan
from wsn_mission_planner.planning.in_flight.kernels.entries import perform
plan(uniform(5), Settings(effort=0.01))
assert not perform.signatures
"""
    subprocess.run([sys.executable, "-c", script], check=True)
