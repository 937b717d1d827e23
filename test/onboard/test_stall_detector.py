"""Odometry that lies, and drones that cannot go on."""

import math

import pytest

from wsn_mission_planner.onboard.motion import Odometry
from wsn_mission_planner.protocol.messages import Phase

STOP = ("a", 200.0, 0.0)
ON_ITS_BACK = (0.9414, -0.3372, 0.0, 0.0)


def pinned(flight, seconds):
    """Report the drone at rest where it is, whatever it is told."""
    for _ in range(round(seconds / flight.step_s)):
        flight.aircraft.on_odometry(Odometry(flight.time_s, flight.body.position))
        flight.time_s += flight.step_s
    return flight.follower.take_status(even_if_not_due=True)


@pytest.mark.parametrize("position", [(455.0, 262.5, 0.0), (0.3, 0.0, 0.0), (0.0, 0.0, 0.5)])
def test_the_false_speed_in_gazebos_first_odometry_is_not_commanded(bench, position):
    aircraft = bench([STOP], pad_x=position[0], pad_y=position[1]).aircraft
    false = tuple(each / 0.03 for each in position)
    samples = [Odometry(0.04, position, velocity=false), Odometry(0.08, position, velocity=false)]
    samples += [Odometry(0.04 * step, position) for step in range(3, 38)]

    commands = [aircraft.on_odometry(sample) for sample in samples]

    assert max(math.hypot(x, y, max(0, z)) for x, y, z in commands) < 1
    assert commands[-1][2] > 0


def test_a_drone_whose_world_is_reset_does_not_take_the_jump_for_its_speed(bench):
    flight = bench([STOP]).fly_for(20)
    jumped = Odometry(0.04, (0.0, 0.0, 0.0), velocity=(-2000.0, 0.0, -1000.0))
    assert flight.aircraft.on_odometry(jumped) == (0, 0, 0)


def test_a_drone_on_its_back_says_so_until_it_is_righted(bench):
    flight = bench([STOP]).fly_for(2)
    flight.aircraft.on_odometry(Odometry(flight.time_s, (1.1, 1.0, 0.2), ON_ITS_BACK))
    status = flight.follower.take_status()
    assert (status.phase, status.problem) == (Phase.HOLDING, "it has turned over")
    assert flight.land().read == ["a"]


@pytest.mark.parametrize("after_s", [5, 20, 50], ids=["climbing", "cruising", "returning"])
def test_a_drone_that_is_caught_says_so_and_goes_on_once_it_is_free(bench, after_s):
    flight = bench([STOP]).fly_for(after_s)
    assert pinned(flight, 19).problem == ""
    status = pinned(flight, 2)
    assert (status.phase, status.problem) == (Phase.HOLDING, "it does not move as commanded")
    assert flight.land().read == ["a"]


def test_a_drone_on_its_pad_may_take_its_time_to_be_armed(bench):
    flight = bench([STOP])
    assert pinned(flight, 110).phase is Phase.CLIMBING
    assert "armed" in pinned(flight, 20).problem
    assert flight.land().read == ["a"]


def test_a_very_slow_drone_is_not_taken_for_a_caught_one(bench):
    flight = bench([("a", 4.0, 0.0)], altitude_m=2.0, speed_m_s=0.02, climb_speed_m_s=0.02).land()
    assert Phase.HOLDING not in flight.phases
