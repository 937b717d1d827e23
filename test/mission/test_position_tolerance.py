"""Sensor positions that jitter, drift, or come without ids."""

import math
import random
from dataclasses import replace

import pytest

from test.rigs.fields import uniform
from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.progress import State
from wsn_mission_planner.model import Field, Origin, Sensor, Zone
from wsn_mission_planner.protocol.messages import Outcome, Phase, Reading

TOLERANCE_M = 4.0
RADIUS_M = 100.0


def jittered(field, rng, sigma_m=0.5):
    def noise():
        return rng.gauss(0, sigma_m)

    sensors = [replace(each, x=each.x + noise(), y=each.y + noise()) for each in field.sensors]
    return Field(tuple(rng.sample(sensors, len(sensors))))


def shifted(field, east_m):
    return Field(tuple(replace(each, x=each.x + east_m) for each in field.sensors))


def poses(places):
    return Field(tuple(Sensor(f"S{n}", *place) for n, place in enumerate(places, 1)))


def hear(rig, field, **how):
    rig.coordinator.change(lambda inputs: inputs.with_heard_field(field, **how), rig.time_s)


def places_of(inputs):
    return {name: (sensor.x, sensor.y) for name, sensor in inputs.sensors.items()}


def distances_m(plan):
    return {
        name: math.dist((stop.x, stop.y), (plan.sensors_by_id[name].x, plan.sensors_by_id[name].y))
        for stop in plan.stops
        for name in stop.sensors
    }


@pytest.mark.parametrize("has_ids", [True, False])
def test_a_field_that_jitters_in_any_order_is_planned_once_and_read_once(launch, field, has_ids):
    rig, rng = launch(Field(())), random.Random(0)
    while not rig.is_finished:
        heard = jittered(field, rng)
        hear(rig, heard if has_ids else poses((s.x, s.y) for s in heard.sensors), has_ids=has_ids)
        rig.run_for(1)
        assert rig.time_s < 1000
    assert len(rig.published) == 1
    assert len(rig.counted()) == len(rig.readings) == len(field.sensors)


def test_a_sensor_is_in_range_anywhere_within_its_tolerance_but_an_exact_one_costs_nothing(
    launch, field
):
    rig = launch(collectors=False, min_quality=0)
    assert max(distances_m(rig.published[0].plan).values()) <= RADIUS_M - TOLERANCE_M + 1e-6
    exact = launch(Field(()), collectors=False, journal=None, min_quality=0)
    hear(exact, field, exact=True)
    exact.run_for(2)
    assert max(distances_m(exact.published[0].plan).values()) > RADIUS_M - 0.1

    rng = random.Random(0)
    for _ in range(10):
        hear(exact, jittered(field, rng))
        exact.run_for(1)
    assert len(exact.published) == 2
    assert max(distances_m(exact.published[1].plan).values()) <= RADIUS_M - TOLERANCE_M + 1e-6


def test_the_margin_does_not_cost_a_sensor_that_is_only_just_within_reach(launch):
    lake = Zone("lake", ((300, -99), (600, -99), (600, 99), (300, 99)))
    field = Field((Sensor("shore", 0, 0), Sensor("buoy", 450, 0)), (lake,))
    rig = launch(field, collectors=False, home=(0, 0), min_quality=0)
    assert distances_m(rig.published[0].plan)["buoy"] >= 99


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("east_m", [0.02, 10])
def test_a_finished_field_sent_again_a_little_off_launches_nothing(launch, field, exact, east_m):
    rig = launch(Field(()))
    hear(rig, field, exact=exact)
    assert rig.run_until(lambda: rig.is_finished)
    hear(rig, shifted(field, east_m))
    assert not rig.run_until(lambda: not rig.is_finished, 20)
    assert (len(rig.published), rig.coordinator.progress.mission) == (1, 1)


def test_other_poses_in_the_same_area_are_a_second_mission(launch, field):
    rig = launch()
    assert rig.run_until(lambda: rig.is_finished)
    other = [(each.x, each.y) for each in (field.sensors[5], *uniform(24, seed=2).sensors)]
    hear(rig, poses(other), has_ids=False)
    assert rig.run_until(lambda: rig.is_finished)
    assert (rig.coordinator.progress.mission, len(rig.counted())) == (2, 24 + 25)


def test_slow_drift_is_noticed(launch, field):
    rig = launch(collectors=False)
    for step in range(1, 26):
        hear(rig, shifted(field, 0.6 * step))
        rig.run_for(1)
    first = field.sensors[0]
    planned_m = [each.plan.sensors_by_id[first.id].x - first.x for each in rig.published]
    assert planned_m == pytest.approx([0, 4.2, 8.4, 12.6])


def test_a_read_sensor_that_drifts_out_of_range_is_read_again(launch):
    field = Field((Sensor("fixed", 0, 300), Sensor("buoy", 300, 0)))
    rig = launch(field, drones=1, home=(0, 0))
    assert rig.run_until(lambda: rig.is_finished)
    for step in range(1, 31):
        rig.publish(Field((field.sensors[0], Sensor("buoy", 300 + 4.5 * step, 0))))
        rig.run_for(1)
        assert rig.is_finished == (step <= 22)
    assert rig.run_until(lambda: rig.is_finished)
    assert sorted(each.sensor_id for each in rig.counted()) == ["buoy", "buoy", "fixed"]


def test_a_reading_in_range_counts_though_the_sensor_moved_meanwhile(launch):
    rig = launch(Field((Sensor("a", 300, 0),)), drones=1, home=(0, 0), sensor_time=20)
    member = rig.drone("drone_1")
    rig.run_until(lambda: member.status and member.status.phase is Phase.READING)
    rig.publish(Field((Sensor("a", 290, 0),)))
    assert rig.run_until(lambda: rig.is_finished)
    assert len(rig.published) == 2
    assert [each.revision for each in rig.counted()] == [rig.published[0].revision]


def test_an_earlier_reading_does_not_count_out_of_range_or_in_the_next_mission(launch):
    rig = launch(Field((Sensor("a", 300, 0), Sensor("b", 0, 0))), collectors=False)
    early = Reading("a", "drone_1", 1.0, rig.published[0].revision, (205.0, 0.0, 30.0))
    rig.publish(Field((Sensor("a", 310, 0), Sensor("b", 0, 0))))
    rig.run_for(2)
    rig.coordinator.hear_reading(early)
    near = replace(early, position=(300.0, 0.0, 30.0))
    rig.coordinator.hear_reading(replace(near, outcome=Outcome.NO_ANSWER))
    assert rig.coordinator.mission.ledger.open == {"a", "b"}
    rig.request(start_over=True)
    rig.run_for(2)
    rig.coordinator.hear_reading(near)
    assert rig.coordinator.progress.collected == 0


def test_a_jittering_field_undoes_no_update_even_after_a_restart(launch, field):
    rig, rng = launch(collectors=False), random.Random(0)
    gone = field.sensors[0].id
    rig.coordinator.change(lambda inputs: inputs.without(gone), rig.time_s)
    rig.run_for(2)
    rig.kill_planner()
    rig.start_planner()
    rig.publish(jittered(field, rng))
    rig.run_for(2)
    assert gone not in rig.coordinator.queue.wanted.sensors
    assert rig.coordinator.state is State.RUNNING
    assert rig.published[-1].revision == rig.published[1].revision


def test_poses_keep_their_ids_when_they_are_close_together_move_or_go_missing():
    def heard(inputs, *places):
        return inputs.with_heard_field(poses(places), has_ids=False)

    # Taking the nearest pair first would leave S1 with no partner within the tolerance.
    first = heard(Inputs(), (0, 0), (2.5, 0), (500, 0), (500, 0), (900, 0), (0, 900))
    again = heard(first, (0, 900), (900, 0), (500, 0), (500, 0.1), (4.5, 0), (2, 0))
    assert places_of(again) == places_of(first)
    fewer = heard(again, (0, 0), (2.5, 0), (500, 0), (500, 0))
    back = heard(fewer, (0, 910), (901, 0), (2000, 0), (0, 0), (2.5, 0), (500, 0), (500, 0))
    assert places_of(back) == places_of(first) | {"S5": (901, 0), "S6": (0, 910), "S7": (2000, 0)}


def test_many_poses_are_matched_whatever_their_order():
    field, rng = uniform(3000, seed=3), random.Random(1)
    inputs = Inputs().with_heard_field(field)
    unnamed = poses((each.x, each.y) for each in jittered(field, rng).sensors)
    assert inputs.with_heard_field(unnamed, has_ids=False) == inputs


def test_a_short_range_or_the_parameter_limits_the_tolerance():
    def has_moved(by_m, **parameters):
        inputs = Inputs().with_parameters(parameters).with_heard_field(poses([(0, 0)]))
        return inputs.with_heard_field(poses([(by_m, 0)])) != inputs

    assert (has_moved(3.9), has_moved(4.1)) == (False, True)
    assert (has_moved(0.9, radius=2), has_moved(1.1, radius=2)) == (False, True)
    assert has_moved(0.01, position_tolerance=0)
    assert not has_moved(9, position_tolerance=10)


def test_satellite_fixes_move_a_sensor_only_if_they_disagree_or_are_clearly_better():
    origin = Origin(47.0, 8.0)

    def after(inputs, east_m, error_m):
        fix = Sensor("a", east_m, 0, position_error_m=error_m)
        return inputs.with_fix(Field((fix,), origin=origin, geographic=True))

    listed = Field((Sensor("a", 1, 0, 80, 7),), origin=origin, geographic=True)
    first = after(Inputs().with_field(listed), 0, 10)
    assert first.sensors["a"] == Sensor("a", 0, 0, 80, 7, 10)
    assert after(first, 19, 9) == after(first, 0, 11) == after(first, 40, 50) == first
    assert after(first, 21, 10).sensors["a"].x == 21
    assert after(first, 4, 2).sensors["a"] == Sensor("a", 4, 0, 80, 7, 2)
