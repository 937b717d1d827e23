"""Drones that stay on the ground, or flicker there, as the ground station sees them."""

import itertools
from dataclasses import replace

import pytest

from wsn_mission_planner.mission.goal import Ending, Goal
from wsn_mission_planner.protocol.messages import Availability, Phase, Status


def stand_in(rig, name, phases):
    """Replace a drone by one that stays on its pad, and reports these phases in turn."""
    member, phases, step = rig.drone(name), itertools.cycle(phases), rig.step
    member.running = False

    def step_and_report():
        route = rig.coordinator.mission.dispatch.routes[name]
        pad = route.vehicle.pad
        phase = next(phases) if route.sorties else Phase.LANDED
        drifted = (pad[0] + rig.random.gauss(0, 2), pad[1], rig.random.gauss(0, 3))
        status = Status(name, rig.time_s, route.revision, phase, drifted, Availability(pad))
        rig.coordinator.hear_status(status)
        step()

    rig.step = step_and_report


@pytest.mark.parametrize(
    "phases",
    [
        [Phase.CLIMBING],
        [Phase.WAITING],
        [Phase.SWAPPING],
        [Phase.HOLDING],
        [Phase.HOLDING, Phase.WAITING],
    ],
    ids=lambda phases: "-".join(phase.name for phase in phases),
)
def test_a_drone_that_never_leaves_its_pad_loses_its_sensors(launch, field, phases):
    rig = launch()
    stand_in(rig, "drone_2", phases)
    assert rig.run_until(lambda: rig.is_finished, 900)
    assert len(rig.counted()) == len(field.sensors)


def test_a_goal_ends_with_the_reason_when_no_drone_leaves(launch):
    rig = launch(drones=1)
    stand_in(rig, "drone_1", [Phase.CLIMBING])
    goal = Goal(rig.coordinator, rig.time_s, rig.time_s)
    assert rig.run_until(lambda: goal.result(rig.time_s, rig.time_s), 300)
    result = goal.result(rig.time_s, rig.time_s)
    assert (result.ending, "drone_1: it makes no progress" in result.message) == (
        Ending.NO_DRONES,
        True,
    )


def test_long_swaps_and_long_hovers_are_no_stall(launch, field):
    few = replace(field, sensors=field.sensors[:4])
    rig = launch(few, drones=1, sensor_time=150, endurance=500, swap_time=400)
    assert len(rig.published[0].plan.routes) > 1
    assert rig.run_until(lambda: rig.coordinator.progress.lost_drones or rig.is_finished)
    assert len(rig.counted()) == 4


def test_a_mission_finishes_once_though_parked_drones_flicker(launch):
    rig = launch()
    assert rig.run_until(lambda: rig.is_finished)
    member = rig.drone("drone_1")
    member.running = False
    for phase in [Phase.HOLDING, Phase.LANDED] * 10:
        rig.coordinator.hear_status(replace(member.status, phase=phase, time_s=rig.time_s))
        rig.step()
        assert rig.is_finished
    rig.request(dry_run=True)
    assert not rig.run_until(lambda: not rig.is_finished, 5)
