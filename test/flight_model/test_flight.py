"""The flight model against school kinematics, a fine time-stepped flight, and its own checker."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from wsn_mission_planner.flight_model.flight import fly, with_waits
from wsn_mission_planner.model import Drone, Motion, Power, Route, Waypoint
from wsn_mission_planner.verification.track import verify_track

MOTION = Motion(
    acceleration_m_s2=2,
    vertical_acceleration_m_s2=1,
    corner_change_m_s=2,
    settle_s=2,
    descent_speed_m_s=2,
    landing_speed_m_s=0.5,
    landing_height_m=5,
    spin_up_s=4,
    spin_down_s=1,
)
POWER = Power(cruise_w=180, hover_w=360, climb_w=720)
PAPER = Drone(name="a", pad=(0, 0), speed_m_s=10, climb_speed_m_s=3, altitude_m=30, power=POWER)
DRONE = replace(PAPER, motion=MOTION)


def through(*points, z=30):
    return [Waypoint(x, y, z, 10) for x, y in points]


def level_s(waypoints, drone=DRONE):
    return fly(drone, waypoints, takes_off=False, lands=False).duration_s


def test_the_papers_sortie_is_a_climb_a_cruise_its_stops_and_a_descent():
    start, end = through((0, 0), (0, 0))
    waypoints = [start, Waypoint(300, 0, 30, 10, 15, "AP1"), end]
    flight = with_waits(PAPER, fly(PAPER, waypoints), 5)
    assert flight.duration_s == pytest.approx(10 + 60 + 20 + 10)
    assert flight.energy_wh == pytest.approx(2 + 3 + 2 + 1)
    released = (PAPER.duration_s(600, 20), PAPER.energy_wh(600, 20))
    assert released == pytest.approx((flight.duration_s, flight.energy_wh))
    assert flight.waypoints[1][6:8] == pytest.approx((40, 60))
    airborne = with_waits(PAPER, fly(PAPER, waypoints, takes_off=False), 5)
    assert (airborne.duration_s, airborne.energy_wh) == pytest.approx((90, 3 + 2 + 1))


@pytest.mark.parametrize("drone", [PAPER, DRONE])
@pytest.mark.parametrize("hold_s", [0, 4])
def test_a_wait_at_each_stop_is_as_a_longer_hold(drone, hold_s):
    def holding(each_s):
        start, bend, end = through((0, 0), (200, 90), (0, 0))
        places = [(0, 0), (300, 0), (300, 0), (20, 70)]
        *first, last = (Waypoint(*at, 30, 10, each_s, f"AP{n}") for n, at in enumerate(places))
        return fly(drone, [start, *first, bend, last, end])

    waited, held = with_waits(drone, holding(hold_s), 3), holding(hold_s + 3)
    assert np.array(waited.track) == pytest.approx(np.array(held.track))
    assert waited.energy_wh == pytest.approx(held.energy_wh)
    for ours, theirs in zip(waited.waypoints, held.waypoints, strict=True):
        assert ours[6:] == pytest.approx(theirs[6:])


def test_a_corner_is_no_quicker_for_being_drawn_as_two_bends_at_one_place():
    split = through((0, 0), (100, 0), (100.00002, 0.00002), (100, 100))
    assert level_s(split) == pytest.approx(level_s(through((0, 0), (100, 0), (100, 100))), abs=1e-3)


@pytest.mark.parametrize(("length_m", "time_s"), [(500, 55), (50, 10), (8, 4), (0, 0)])
def test_a_short_leg_never_reaches_cruise_speed(length_m, time_s):
    assert level_s(through((0, 0), (length_m, 0))) == pytest.approx(time_s)


def test_a_bend_loses_the_time_to_slow_down_and_speed_up_again():
    assert level_s(through((0, 0), (200, 0), (400, 0))) == pytest.approx(45)
    corner_m_s = 2 / math.sqrt(2)
    lost_s = (10 - corner_m_s) ** 2 / (2 * 10)
    assert level_s(through((0, 0), (200, 0), (200, 200))) == pytest.approx(45 + lost_s)


def test_take_off_and_landing_have_speeds_of_their_own():
    up_s = 4 + (30 / 3 + 3) + 1
    down_s = 1 + (2 + 1.5 + (25 - 2 - 1.875) / 2) + (5 / 0.5 + 0.25) + 1
    assert fly(DRONE, through((0, 0))).duration_s == pytest.approx(up_s + down_s)


def test_a_slope_is_slowed_to_the_climb_or_descent_speed():
    low, high = Waypoint(0, 0, 30, 10), Waypoint(300, 0, 330, 10)
    assert level_s([low, high]) == pytest.approx(300 / 3 + 3)
    assert level_s([high, low]) == pytest.approx(300 / 2 + 2)


def test_the_track_stays_within_half_a_metre_of_the_accelerating_flight():
    track = np.array(fly(DRONE, through((0, 0), (100, 0)), takes_off=False, lands=False).track)
    times_s = np.linspace(0, 15, 3001)
    speeds_m_s = np.minimum(10, 2 * np.minimum(times_s, 15 - times_s))
    true_m = np.concatenate([[0], np.cumsum((speeds_m_s[1:] + speeds_m_s[:-1]) / 2 * 0.005)])
    assert np.abs(np.interp(times_s, track[:, 0], track[:, 1]) - true_m).max() < 0.5


@pytest.mark.parametrize("seed", range(60))
def test_any_flight_passes_the_verification_of_tracks(seed):
    rng = random.Random(seed)
    motion = Motion(**{name: value * rng.uniform(0.3, 3) for name, value in vars(MOTION).items()})
    drone, scale_m = replace(DRONE, motion=motion), rng.choice([0.01, 3, 300])
    waypoints = through((0, 0))
    for _ in range(8):
        x, y, z = (value + rng.uniform(-1, 1) * scale_m for value in waypoints[-1][:3])
        hold_s = rng.choice([0, 0, 2.5])
        waypoints += [Waypoint(x, y, max(z, 1), rng.uniform(1, 10), hold_s)] * rng.choice([1, 1, 2])
    flight = fly(drone, [*waypoints, waypoints[0]])
    figures = {"duration_s": flight.duration_s, **flight._asdict()}
    verify_track(Route(drone="a", stops=(), path=(), distance_m=0, **figures), drone, "it")
    assert flight.waypoints[-1].used_wh < flight.energy_wh
