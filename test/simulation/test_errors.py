import math

import numpy as np
import pytest

from wsn_mission_planner.onboard.motion import Odometry
from wsn_mission_planner.protocol.messages import Vehicle
from wsn_mission_planner.simulation.errors import Air, Errors, Senses
from wsn_mission_planner.simulation.multicopter import Dynamics, SimulatedDrone

VEHICLE = Vehicle(0.0, 0.0, 30.0, 8.0, 3.0, 3.0)


def test_the_drift_has_its_size_and_its_time_and_no_jumps():
    errors = Errors(position_error=2.0, height_error=3.0, drift_time=50.0, velocity_noise=0.1)
    senses = Senses(errors, "drone_1")
    measured = [senses.measure(Odometry(step * 2.0, (0.0, 0.0, 0.0))) for step in range(20_000)]
    places = np.array([each.position for each in measured])
    assert places.std(axis=0) == pytest.approx([2, 2, 3], rel=0.1)
    assert np.std([each.velocity for each in measured]) == pytest.approx(0.1, rel=0.05)
    assert np.corrcoef(places[:-25, 0], places[25:, 0])[0, 1] == pytest.approx(1 / math.e, abs=0.1)
    assert np.abs(np.diff(places[:, 0])).max() < 1.5


def test_each_drone_has_errors_of_its_own_which_a_seed_repeats():
    def first(name, seed):
        senses = Senses(Errors(position_error=1.0, error_seed=seed), name)
        return senses.measure(Odometry(0.0, (0.0, 0.0, 0.0))).position

    assert first("a", 1) == first("a", 1)
    assert len({first("a", 1), first("b", 1), first("a", 2)}) == 3


def test_a_north_wind_blows_southwards():
    assert Air(Errors(wind_speed=5.0, wind_from=0.0), "a").mean == pytest.approx((0, -5))


def test_a_command_takes_effect_after_the_delay():
    drone = SimulatedDrone(VEHICLE, Dynamics(lag=0.5, command_timeout=9), Errors(delay=0.3))
    drone.command((1.0, 0.0, 0.0))
    drone.step(0.8)
    assert drone.velocity[0] == pytest.approx(1 - 1 / math.e)


@pytest.mark.parametrize(("up_m_s", "slides"), [(0.0, True), (-0.5, False)])
def test_a_drone_on_the_ground_slides_in_wind_unless_it_presses_down(up_m_s, slides):
    drone = SimulatedDrone(VEHICLE, errors=Errors(wind_speed=5.0))
    for _ in range(50):
        drone.command((0.0, 0.0, up_m_s))
        drone.step(0.2)
    assert (drone.position[0] > 5) is slides
