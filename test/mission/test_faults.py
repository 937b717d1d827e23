"""Each fault on its own, then a sample of the campaign that mixes them."""

import math
from dataclasses import replace

import pytest

from test.rigs.fault_missions import fly
from test.rigs.fault_scripts import drone_dies
from test.rigs.mission_rig import Rig
from wsn_mission_planner.mission import errors
from wsn_mission_planner.mission.mission_state import MissionState
from wsn_mission_planner.mission.reading_ledger import ReadingLedger
from wsn_mission_planner.model import Field, InputError, Sensor
from wsn_mission_planner.protocol.messages import Outcome, Phase


@pytest.fixture
def all_ids(field):
    return sorted(sensor.id for sensor in field.sensors)


def finish(rig):
    assert rig.run_until(lambda: rig.is_finished)
    return sorted(each.sensor_id for each in rig.counted())


def with_one_more(field):
    return Field((*field.sensors, Sensor("more", -200, 0)))


def test_the_others_take_over_from_a_silent_drone_even_after_they_have_landed(launch, all_ids):
    rig = launch()
    rig.coordinator.policy = replace(rig.policy, drone_timeout=400)
    rig.run_for(20)
    rig.drone("drone_2").running = False
    rig.run_for(380)
    assert rig.drone("drone_1").status.phase is rig.drone("drone_3").status.phase is Phase.LANDED
    assert len(rig.counted()) < len(all_ids)
    assert finish(rig) == all_ids
    assert rig.coordinator.progress.lost_drones == ("drone_2",)


def test_the_others_take_over_from_a_drone_that_reports_but_is_caught(launch, all_ids):
    rig = launch()
    rig.run_for(20)
    body = rig.drone("drone_2").aircraft.body
    body.command = lambda _velocity, command=body.command: command((0.0, 0.0, 0.0))
    assert finish(rig) == all_ids
    assert rig.coordinator.progress.lost_drones == ("drone_2",)


def test_a_drone_that_never_starts_loses_its_sensors(launch, all_ids):
    rig = launch()
    rig.drone("drone_3").running = False
    assert finish(rig) == all_ids


def test_collectors_that_start_long_after_the_planner_fly_the_first_plan(launch, all_ids):
    rig = launch()
    for member in rig.drones.values():
        member.running = False
    rig.run_for(300)
    for member in rig.drones.values():
        member.running = True
        rig.run_for(3)
    assert finish(rig) == all_ids
    assert len(rig.published) == 1


def test_a_drone_that_comes_back_has_its_readings_counted_and_rejoins(launch, all_ids):
    rig = launch(drones=2, sensor_time=8)
    rig.run_for(5)
    rig.drone("drone_2").linked = False
    rig.run_until(lambda: sum(each.drone == "drone_2" for each in rig.readings) >= 3)
    meanwhile = {each for each in rig.readings if each.drone == "drone_2"}
    assert not rig.published[-1].plan.routes_of("drone_2")
    rig.reconnect("drone_2")
    rig.run_for(5)
    assert meanwhile <= set(rig.counted())
    assert any(route.stops for route in rig.published[-1].plan.routes_of("drone_2"))
    assert finish(rig) == all_ids


def test_a_sensor_that_does_not_answer_is_tried_from_above_then_listed(launch, field, all_ids):
    rig = launch()
    mute = field.sensors[3]
    rig.radio.silent.add(mute.id)
    assert finish(rig) == [name for name in all_ids if name != mute.id]
    (failure,) = (each for each in rig.readings if each.outcome is not Outcome.READ)
    assert math.dist(failure.position[:2], (mute.x, mute.y)) < 2
    (listed,) = rig.coordinator.progress.given_up
    assert (listed.id, "did not answer" in listed.reason) == (mute.id, True)


def test_a_sensor_that_failed_is_tried_again_once_it_is_moved(launch, field, all_ids):
    rig = launch()
    mute, *rest = field.sensors
    rig.radio.silent.add(mute.id)
    finish(rig)
    rig.radio.silent.clear()
    rig.publish(Field((replace(mute, x=mute.x + 5), *rest)))
    assert finish(rig) == all_ids


def test_a_restarted_planner_sends_nobody_to_a_sensor_already_read(launch, field, all_ids):
    rig = launch()
    rig.run_until(lambda: len(rig.counted()) >= 5)
    rig.kill_planner()
    rig.run_until(lambda: len(rig.readings) >= 10)
    read = {each.sensor_id for each in rig.readings}
    rig.publish(with_one_more(field))
    rig.start_planner()
    assert finish(rig) == sorted([*all_ids, "more"]) == sorted(r.sensor_id for r in rig.readings)
    assert not read & rig.published[-1].plan.sensors_by_id.keys()
    assert rig.published[-1].revision > rig.published[0].revision


def test_a_restart_keeps_run_time_settings_unless_the_launch_changes_them(launch):
    rig = launch(collectors=False, speed=5)
    rig.request(edit=lambda inputs: inputs.with_parameters({"drones": 2, "speed": 6}))
    rig.run_for(5)
    rig.kill_planner()
    rig.parameters["speed"] = 7
    rig.start_planner()
    rig.run_for(5)
    assert [drone.speed_m_s for drone in rig.published[-1].plan.drones] == [7, 7]


def test_without_a_journal_a_restart_reads_all_again_under_a_higher_revision(launch, all_ids):
    rig = launch(journal=None)
    rig.run_until(lambda: len(rig.readings) >= 5)
    rig.kill_planner()
    rig.start_planner()
    assert rig.run_until(lambda: rig.is_finished)
    assert rig.published[1].revision > rig.published[0].revision
    assert rig.coordinator.progress.collected == len(all_ids)


def test_a_planner_whose_clock_is_behind_overtakes_the_revision_that_drones_hold(launch, all_ids):
    rig = launch(journal=None)
    rig.run_for(10)
    rig.kill_planner()
    rig.start_planner()
    rig.coordinator.recorder.last_revision = 7
    assert rig.run_until(lambda: rig.is_finished)
    assert rig.published[-1].revision > rig.published[0].revision
    assert rig.coordinator.progress.collected == len(all_ids)


@pytest.mark.parametrize("switch", ["running", "odometry"])
def test_a_drone_holds_its_position_through_a_restart_or_stale_odometry(launch, all_ids, switch):
    rig = launch(drones=1)
    member = rig.drone("drone_1")
    rig.run_until(lambda: len(rig.counted()) >= 4 and member.status.phase is Phase.CRUISING)
    setattr(member, switch, False)
    rig.run_for(10)
    held = member.aircraft.body.position
    rig.run_for(20)
    assert math.dist(held, member.aircraft.body.position) < 0.1 < held[2]
    member.odometry = True
    rig.reconnect("drone_1", restart=switch == "running")
    assert finish(rig) == all_ids == sorted(each.sensor_id for each in rig.readings)


def test_messages_that_come_twice_late_or_never_count_each_sensor_once(launch, field, all_ids):
    rig = launch()
    rig.loss, rig.repeats, rig.delay_s = 0.4, 0.8, 6.0
    rig.run_for(30)
    rig.publish(with_one_more(field))
    assert finish(rig) == sorted([*all_ids, "more"])
    assert rig.coordinator.progress.collected == 25


def test_a_failing_solver_leaves_the_last_plan_and_is_tried_again(launch, field, all_ids):
    rig = launch()
    working, rig.solver = rig.solver, lambda job: 1 / 0
    rig.publish(with_one_more(field))
    rig.run_for(400)
    assert (len(rig.published), len(rig.counted()), rig.is_finished) == (1, 24, False)
    assert "solver failed: ZeroDivisionError" in str(rig.coordinator.errors[0])
    rig.solver = working
    assert finish(rig) == sorted([*all_ids, "more"])


def test_a_full_disk_leaves_the_last_plan_and_the_drones_keep_their_readings(
    launch, field, all_ids
):
    rig = launch()
    rig.fill_disk()
    rig.publish(with_one_more(field))
    rig.run_for(400)
    assert (len(rig.published), rig.counted(), rig.coordinator.progress.collected) == (1, [], 24)
    assert isinstance(rig.coordinator.errors[0], errors.JournalError)
    rig.kill_planner()
    rig.start_planner()
    assert finish(rig) == sorted([*all_ids, "more"]) == sorted(r.sensor_id for r in rig.readings)


def test_a_recall_goes_out_on_a_full_disk(launch):
    rig = launch()
    rig.run_for(20)
    rig.fill_disk()
    rig.coordinator.recall()
    assert rig.run_until(lambda: rig.coordinator.mission.is_home, 60)
    assert not rig.published[-1].released


def test_a_recall_that_the_journal_missed_outlives_a_restart(launch):
    rig = launch()
    rig.run_for(20)
    rig.fill_disk()
    rig.coordinator.recall()
    rig.run_for(3)
    rig.kill_planner()
    rig.start_planner()
    assert rig.run_until(lambda: rig.coordinator.mission.is_home, 60)
    assert (rig.coordinator.released, rig.published[-1].released) == (False, False)


def test_what_a_drone_leaves_when_it_turns_back_is_handed_on(launch, all_ids):
    rig = launch(drones=2, endurance=220)
    body = rig.drone("drone_2").aircraft.body
    body.dynamics = replace(body.dynamics, drain_factor=3.0)
    assert rig.run_until(lambda: rig.coordinator.replanner.reason == "drone_2 turned back")
    assert finish(rig) == all_ids


def test_a_sensor_beyond_a_weak_battery_goes_to_another_drone(launch):
    ends = Field((Sensor("west", -700, 0), Sensor("east", 700, 0)))
    rig = launch(ends, drones=2, endurance=220, radius=10, swap_time=5)
    body = rig.drone("drone_2").aircraft.body
    body.dynamics = replace(body.dynamics, drain_factor=2.0)
    assert finish(rig) == ["east", "west"]
    assert {each.drone for each in rig.counted()} == {"drone_1"}


def test_a_status_with_impossible_numbers_is_refused(launch):
    rig = launch()
    rig.run_for(15)
    status = rig.drone("drone_1").status
    for bad in (
        replace(status, free=replace(status.free, position=(math.nan, 0))),
        replace(status, revision=2**64 - 1),
    ):
        with pytest.raises(InputError):
            rig.coordinator.hear_status(bad)
    assert rig.run_until(lambda: rig.is_finished)


# 1393 and 2273 lose their odometry at altitude 0, 6567 before its first take-off, and 1746 is
# recalled as it lifts off.
@pytest.mark.parametrize("seed", [*range(20), 1393, 1746, 2273, 6567])
def test_random_faults_lose_nothing_and_count_nothing_twice(seed):
    verdict = fly(seed)
    assert verdict.is_clean, verdict


def test_the_campaign_notices_a_planner_that_ignores_a_dead_drone(monkeypatch):
    monkeypatch.setattr("test.rigs.fault_missions.FAULTS", [drone_dies])
    monkeypatch.setattr(MissionState, "fault", lambda self: "")
    verdict = fly(1)
    assert verdict.unended
    assert verdict.lost


def test_the_campaign_notices_a_ledger_that_counts_repeats(monkeypatch):
    record = ReadingLedger.record
    monkeypatch.setattr(
        ReadingLedger, "record", lambda self, reading: record(self, reading) or True
    )
    assert fly(1).counted_twice


def test_a_release_outlives_a_planner_that_is_killed_before_its_next_plan(tmp_path, field, all_ids):
    rig = Rig(field, tmp_path / "journal.sqlite", drones=2)
    assert rig.run_until(lambda: rig.published)
    rig.run_for(15)
    rig.coordinator.recall()
    rig.run_for(120)
    rig.coordinator.release()
    rig.kill_planner()
    rig.start_planner()
    assert finish(rig) == all_ids
    rig.kill_planner()
