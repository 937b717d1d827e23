import math

import pytest
from scipy.spatial.transform import Rotation

from wsn_mission_planner.onboard.motion import to_body, to_map
from wsn_mission_planner.protocol.messages import Vehicle
from wsn_mission_planner.simulation.multicopter import Dynamics, SimulatedDrone

VEHICLE = Vehicle(5.0, 7.0, 30.0, 8.0, 3.0, 3.0, endurance_s=100.0)


def fly(drone, velocity, seconds):
    for _ in range(round(seconds / 0.02)):
        drone.command(to_body(velocity, drone.odometry(0).attitude))
        drone.step(0.02)
    return drone


def test_rotations_agree_with_scipy():
    rotation = Rotation.from_euler("xyz", [0.3, -0.5, 2.0])
    attitude, vector = tuple(rotation.as_quat()), (1.0, -2.0, 3.0)
    assert to_map(vector, attitude) == pytest.approx(rotation.apply(vector))
    assert to_body(vector, attitude) == pytest.approx(rotation.inv().apply(vector))


def test_a_small_step_is_followed_with_the_lag():
    drone = fly(SimulatedDrone(VEHICLE, Dynamics(lag=0.5)), (1.0, 0.0, 0.0), 0.5)
    assert drone.velocity[0] == pytest.approx(1 - 1 / math.e)


def test_acceleration_and_speed_are_limited():
    drone = fly(SimulatedDrone(VEHICLE, Dynamics(max_acceleration=2)), (99.0, 0.0, 99.0), 1)
    assert drone.velocity == pytest.approx((2, 0, 3), abs=0.02)
    assert fly(drone, (99.0, 0.0, 99.0), 20).velocity == pytest.approx((10, 0, 3.75))


def test_a_tilted_drone_told_forward_sinks():
    drone = fly(SimulatedDrone(VEHICLE), (0.0, 0.0, 3.0), 5)
    fly(drone, (0.0, 0.0, 0.0), 5)
    for _ in range(50):
        drone.command((8.0, 0.0, 0.0))
        drone.step(0.02)
    assert drone.velocity[2] < -0.5


def test_a_drone_that_hears_no_more_commands_stops():
    drone = fly(SimulatedDrone(VEHICLE), (8.0, 0.0, 1.0), 10)
    for _ in range(100):
        drone.step(0.1)
    assert drone.velocity == (0, 0, 0)


def test_an_empty_battery_brings_it_down_and_is_not_swapped_in_the_field():
    drone = fly(SimulatedDrone(VEHICLE, Dynamics(drain_factor=10)), (5.0, 0.0, 1.0), 30)
    assert (drone.charge, drone.position[2]) == (0, 0)
