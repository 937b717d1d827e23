"""Releasing and recalling the drones."""

from dataclasses import replace

import pytest

from wsn_mission_planner.mission.goal import Ending, Goal
from wsn_mission_planner.mission.policy import Policy
from wsn_mission_planner.mission.progress import State
from wsn_mission_planner.model import Field, Sensor

WAITING = Policy(auto_start=False)


def begin(rig, **options):
    return Goal(rig.coordinator, rig.time_s, rig.time_s, **options)


def outcome(rig, goal):
    while not (result := goal.result(rig.time_s, rig.time_s)):
        rig.step()
        assert rig.time_s < 5000
    return result


def heights(rig):
    return {round(member.aircraft.body.position[2]) for member in rig.drones.values()}


def test_drones_wait_for_a_goal_and_afterwards_for_the_next(launch, field):
    rig = launch(policy=WAITING)
    rig.run_for(60)
    assert (rig.coordinator.state, heights(rig)) == (State.HELD, {0})
    result = outcome(rig, begin(rig))
    assert (result.ending, len(result.collected), result.uncollected) == (Ending.NONE, 24, ())
    assert result.duration_s == pytest.approx(rig.published[0].plan.makespan_s, rel=0.15)
    rig.publish(Field((*field.sensors, Sensor("late", 0, 0))))
    rig.run_for(60)
    assert (rig.coordinator.state, heights(rig)) == (State.HELD, {0})
    assert len(outcome(rig, begin(rig)).collected) == len(rig.readings) == 25


def test_a_cancel_brings_every_drone_home_and_the_next_goal_carries_on(launch):
    rig = launch()
    goal = begin(rig)
    rig.run_until(lambda: len(rig.readings) >= 4)
    goal.cancel()
    result = outcome(rig, goal)
    assert (result.ending, heights(rig)) == (Ending.CANCELLED, {0})
    assert len(result.collected) == len(rig.readings) == 24 - len(result.uncollected) < 24
    rig.kill_planner()
    rig.start_planner()
    rig.run_for(60)
    assert heights(rig) == {0}
    assert len(outcome(rig, begin(rig)).collected) == len(rig.readings) == 24


@pytest.mark.parametrize("policy", [Policy(), WAITING])
def test_a_goal_after_the_end_flies_the_field_again(launch, policy):
    rig = launch(policy=policy)
    outcome(rig, begin(rig))
    rig.run_for(5)
    assert outcome(rig, begin(rig)).ending is Ending.NONE
    assert (rig.coordinator.progress.mission, len(rig.counted())) == (2, 48)


def test_starting_over_in_flight_reads_every_sensor_afresh(launch):
    rig = launch()
    rig.run_until(lambda: len(rig.readings) >= 6)
    outcome(rig, begin(rig, start_over=True))
    assert sum(each.revision >= rig.published[1].revision for each in rig.counted()) == 24


def test_a_mute_sensor_makes_the_goal_incomplete(launch):
    rig = launch()
    rig.radio.silent.add("S2")
    result = outcome(rig, begin(rig))
    assert (result.ending, [each.id for each in result.uncollected]) == (Ending.INCOMPLETE, ["S2"])


def test_a_goal_without_a_field_or_without_drones_ends_and_releases_nobody(launch, field):
    rig = launch(Field(()), collectors=False, policy=WAITING)
    assert outcome(rig, begin(rig)).ending is Ending.NO_PLAN
    rig.publish(field)
    assert outcome(rig, begin(rig)).ending is Ending.NO_DRONES
    rig.step()
    assert not rig.published[-1].released


def test_turning_auto_start_on_releases_the_drones(launch):
    rig = launch(policy=WAITING)
    rig.coordinator.set_policy(replace(WAITING, auto_start=True))
    assert rig.run_until(lambda: rig.is_finished)
