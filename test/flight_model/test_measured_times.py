"""The presets against sorties flown on the genuine simulators, by `benchmarks/autopilots.py`."""

import json

import pytest

from test.rigs.autopilots.sorties import SORTIES, measured_path
from wsn_mission_planner.flight_model.flight import fly
from wsn_mission_planner.model import Field, Settings, Waypoint
from wsn_mission_planner.planning.fleet import build_fleet


@pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])
def test_each_sortie_was_flown_within_minus_8_to_plus_4_percent_of_the_model(autopilot):
    measured = json.loads(measured_path(autopilot).read_text())
    assert len(measured) == SORTIES
    for sortie in measured:
        speed_m_s = sortie["speed_m_s"]
        settings = Settings(autopilot=autopilot, speed=speed_m_s, drones=1, home=(0, 0))
        (drone,) = build_fleet(Field(()), settings)
        waypoints = [Waypoint(x, y, z, speed_m_s, hold) for x, y, z, hold in sortie["waypoints"]]
        assert 0.92 <= sortie["flown_s"] / fly(drone, waypoints).duration_s <= 1.04, sortie[
            "number"
        ]


def test_arducopter_is_slow_through_a_run_of_short_legs():
    """It took 15.0 s for four such legs, with bends of 2 to 11 degrees, at a speed of 9 m/s."""
    (drone,) = build_fleet(Field(()), Settings(autopilot="ardupilot", drones=1, home=(0, 0)))
    waypoints = [Waypoint(x, 0, 30, 9) for x in (0, 121, 129, 139, 145, 156, 300)]
    timed = fly(drone, waypoints).waypoints
    assert timed[5].arrive_s - timed[1].arrive_s == pytest.approx(15.0, rel=0.15)
