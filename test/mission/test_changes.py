"""Changes of the field, the fleet and the settings."""

import math
from dataclasses import replace

import pytest

from test.rigs.fields import uniform
from wsn_mission_planner.mission import errors
from wsn_mission_planner.mission.policy import Policy
from wsn_mission_planner.mission.progress import State
from wsn_mission_planner.model import Field, Sensor, Zone
from wsn_mission_planner.protocol.messages import Phase

FAR = Sensor("far", -300, -300)


def add(rig, *sensors):
    rig.coordinator.change(lambda inputs: inputs.with_sensors(Field(sensors)), rig.time_s)


def configure(rig, **changes):
    rig.coordinator.change(lambda inputs: inputs.with_parameters(changes), rig.time_s)


def next_plan(rig):
    count = len(rig.published)
    assert rig.run_until(lambda: len(rig.published) > count, 30)
    return rig.published[-1].plan


def finish(rig):
    rig.run_for(2)
    assert rig.run_until(lambda: rig.is_finished)
    return sorted(each.sensor_id for each in rig.counted())


def ids(*sensors):
    return sorted(sensor.id for sensor in sensors)


def test_an_undisturbed_mission_needs_one_plan_and_reads_each_sensor_once(launch, field):
    rig = launch()
    assert finish(rig) == ids(*field.sensors) == sorted(each.sensor_id for each in rig.readings)
    assert len(rig.published) == 1


def test_without_collectors_the_paths_stay_and_follow_the_field(launch):
    rig = launch(collectors=False)
    rig.run_for(300)
    assert len(rig.published) == 1
    add(rig, FAR)
    plan = next_plan(rig)
    assert "far" in plan.sensors_by_id
    assert len(plan.sensors_by_id) == 25
    assert not plan.unserved


def test_an_unchanged_field_changes_nothing_and_undoes_no_update(launch, field):
    rig = launch(collectors=False)
    add(rig, FAR)
    next_plan(rig)
    rig.publish(replace(field))
    rig.run_for(10)
    rig.publish(Field((FAR, *reversed(field.sensors))))
    rig.run_for(10)
    assert len(rig.published) == 2


def test_a_burst_of_updates_gives_one_replan(launch):
    rig = launch(collectors=False, policy=Policy(debounce=2))
    for number in range(8):
        add(rig, Sensor(f"new{number}", 40 * number, 0))
        rig.run_for(1)
    rig.run_for(20)
    assert [len(each.plan.field.sensors) for each in rig.published] == [24, 32]


def test_updates_that_never_pause_are_planned_all_the_same(launch):
    rig = launch(collectors=False, policy=Policy(debounce=1))
    for step in range(50):
        add(rig, Sensor("restless", step, 0))
        rig.step()
    assert len(rig.published) == 2


def test_changes_that_cancel_out_give_no_replan(launch):
    rig = launch(collectors=False)
    add(rig, FAR)
    rig.coordinator.change(lambda inputs: inputs.without("far"), rig.time_s)
    rig.run_for(10)
    assert len(rig.published) == 1
    assert not rig.coordinator.is_busy


def test_a_hover_under_way_finishes_and_is_left_out_of_the_new_plan(launch, field):
    rig = launch(drones=1, sensor_time=10)
    member = rig.drone("drone_1")
    rig.run_until(lambda: member.status and member.status.phase is Phase.READING)
    in_hand = set(member.status.free.busy_with)
    add(rig, FAR)
    assert in_hand
    assert not in_hand & next_plan(rig).sensors_by_id.keys()
    assert finish(rig) == ids(*field.sensors, FAR)
    assert {each.sensor_id for each in rig.readings[: len(in_hand)]} == in_hand


def test_readings_that_arrive_during_a_solve_are_not_made_again(launch, field):
    rig = launch()
    rig.solve_s = 25
    rig.run_for(25)
    add(rig, FAR)
    plan = next_plan(rig)
    assert {each.sensor_id for each in rig.readings} & plan.sensors_by_id.keys()
    assert finish(rig) == ids(*field.sensors, FAR) == sorted(r.sensor_id for r in rig.readings)


def test_a_removed_sensor_is_not_read_and_a_moved_one_is_read_where_it_now_is(launch, field):
    rig = launch()
    moved, _, *rest = field.sensors
    rig.publish(Field((replace(moved, x=-400, y=0), *rest)))
    assert finish(rig) == ids(moved, *rest)
    (place,) = (each.position[:2] for each in rig.counted() if each.sensor_id == moved.id)
    assert math.dist(place, (-400, 0)) <= 101


@pytest.mark.parametrize(("shift_m", "times"), [(5, 1), (500, 2)])
def test_a_sensor_that_was_read_is_read_again_only_if_it_moves_far(launch, field, shift_m, times):
    rig = launch()
    finish(rig)
    sensor = field.sensors[0]
    add(rig, replace(sensor, x=sensor.x + shift_m))
    assert finish(rig).count(sensor.id) == times


def test_a_sensor_added_after_the_landing_is_the_only_one_flown_to(launch, field):
    rig = launch()
    finish(rig)
    add(rig, FAR)
    assert list(next_plan(rig).sensors_by_id) == ["far"]
    assert finish(rig) == ids(*field.sensors, FAR)


def test_another_field_with_the_same_ids_is_a_second_mission_from_the_same_pads(launch, field):
    rig = launch()
    finish(rig)
    rig.publish(uniform(24, seed=2))
    assert finish(rig) == ids(*field.sensors, *field.sensors)
    assert rig.coordinator.progress.mission == 2
    assert rig.published[-1].plan.drones == rig.published[0].plan.drones


def test_while_no_drone_exists_another_field_gets_its_own_home(launch):
    rig = launch(collectors=False)
    rig.publish(Field((Sensor("a", 9000, 0), Sensor("b", 9400, 200))))
    assert next_plan(rig).settings.home == (9200, 100)


def test_a_grown_fleet_shares_out_the_same_stops(launch):
    rig = launch(collectors=False, drones=1, method="ilp")
    before = rig.published[0].plan
    configure(rig, drones=3)
    after = next_plan(rig)
    assert set(after.stops) == set(before.stops)
    assert len({route.drone for route in after.routes}) == 3


def test_a_removed_drone_comes_home_and_the_rest_read_its_sensors(launch, field):
    rig = launch()
    rig.run_for(25)
    configure(rig, drones=2)
    assert not next_plan(rig).routes_of("drone_3")
    assert finish(rig) == ids(*field.sensors)
    body = rig.drone("drone_3").aircraft.body
    assert math.dist(body.position, (*rig.published[0].plan.drones[2].pad, 0)) < 1


def test_pads_do_not_move_under_flying_drones_but_after_they_land(launch, field):
    rig = launch()
    rig.run_for(20)
    configure(rig, home=(0, 0))
    rig.run_for(5)
    assert "home cannot change until" in str(rig.coordinator.errors[0])
    assert len(rig.published) == 1
    assert finish(rig) == ids(*field.sensors)
    assert next_plan(rig).drones[0].pad == (0, 0)


def test_a_margin_that_would_move_the_pads_waits_for_the_landing_too(launch):
    rig = launch()
    rig.run_for(20)
    configure(rig, drone_position_error=2)
    rig.run_for(5)
    assert "drone_position_error would change" in str(rig.coordinator.errors[0])
    assert len(rig.published) == 1


def test_a_change_that_cannot_be_planned_waits_for_the_one_that_mends_it(launch):
    rig = launch(collectors=False)
    configure(rig, battery=100)
    add(rig, FAR)
    rig.run_for(5)
    assert isinstance(rig.coordinator.errors[0], errors.InfeasibleError)
    assert [each.id for each in rig.coordinator.progress.given_up] == ["far"]
    configure(rig, cruise_power=200, hover_power=220)
    assert "far" in next_plan(rig).sensors_by_id
    assert not rig.coordinator.errors


def test_a_dry_run_changes_and_publishes_nothing(launch):
    rig = launch(collectors=False)
    answer = rig.request(edit=lambda inputs: inputs.with_sensors(Field((FAR,))), dry_run=True)
    rig.run_for(10)
    assert "far" in answer.result(0).plan.sensors_by_id
    assert len(rig.published) == 1
    assert "far" not in rig.coordinator.queue.wanted.sensors


def test_a_request_that_fails_leaves_no_trace(launch, field):
    rig = launch(collectors=False)
    x, y = field.centre
    over_the_pad = Zone("pond", ((x - 50, y - 50), (x + 50, y - 50), (x, y + 50)))
    answer = rig.request(edit=lambda inputs: replace(inputs, zones=(over_the_pad,)))
    rig.run_for(10)
    assert isinstance(answer.exception(0), errors.InfeasibleError)
    assert "pond" in str(answer.exception())
    assert not rig.coordinator.queue.wanted.zones
    assert not rig.coordinator.errors


def test_an_update_that_comes_during_a_request_is_kept_with_it(launch):
    rig = launch(collectors=False)
    rig.solve_s = 3
    rig.request(edit=lambda inputs: inputs.with_parameters({"drones": 2}))
    rig.step()
    add(rig, FAR)
    rig.run_for(15)
    plan = rig.published[-1].plan
    assert (len(plan.drones), "far" in plan.sensors_by_id) == (2, True)


def test_a_field_can_be_built_from_updates_alone(launch):
    rig = launch(Field(()))
    assert rig.coordinator.state is State.NO_PLAN
    add(rig, FAR)
    assert finish(rig) == ["far"]
