"""Routes with heights, the drone's own ways over the ground, and the way home against the wind."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from test.rigs.aircraft import Aircraft
from test.rigs.mission_rig import Rig
from test.rigs.plan_flights import fly_plan
from wsn_mission_planner.model import Field, Sensor, Settings
from wsn_mission_planner.model.height_grid import HeightGrid
from wsn_mission_planner.model.terrain import Terrain
from wsn_mission_planner.onboard.radio import SimulatedRadio
from wsn_mission_planner.planning import plan
from wsn_mission_planner.protocol.messages import Outcome, Phase, Receipt
from wsn_mission_planner.protocol.routes import drone_route
from wsn_mission_planner.simulation.errors import Errors

AXIS_M = np.arange(-600.0, 901.0, 15.0)
EAST_M, NORTH_M = np.meshgrid(AXIS_M, AXIS_M)
# A ridge of 90 m between the home and the sensors, on a slope.
GROUND_M = 90 * np.exp(-(((EAST_M - 250) / 110) ** 2)) + 0.1 * NORTH_M
SENSORS = [Sensor("a", 520, 40), Sensor("b", 500, 330), Sensor("c", -150, -260)]
HILLY = Field(SENSORS, terrain=Terrain.exact(HeightGrid(-600, -600, 15, GROUND_M + 400)))
POWERS = {"cruise_power": 180, "hover_power": 200, "climb_power": 300}


@cache
def planned(field=HILLY, **settings):
    return plan(field, Settings(**{"drones": 1, "home": (0, 0), "effort": 0, **settings}))


def heights_m(points):
    """Return the true heights above the ground, away from the pad."""
    x, y, z = np.array(points).T
    ground = RegularGridInterpolator((AXIS_M, AXIS_M), GROUND_M)
    return (z - ground((y, x)) + ground((0, 0)))[np.hypot(x, y) > 15]


def on_bench(bench, made, **options):
    route = drone_route(made, made.drones[0], 2)
    flight = bench()
    flight.vehicle, flight.route = route.vehicle, route
    flight.aircraft = Aircraft("drone_1", route.vehicle, **options)
    flight.body = flight.aircraft.body
    flight.body.refit(route.vehicle, route.hills and route.hills.ground)
    flight.follower.on_route(route)
    flight.follower.on_receipt(Receipt(2))
    return flight


def test_a_plan_over_a_ridge_is_flown_at_its_heights_and_in_its_time():
    flight = fly_plan(planned(drones=2))
    assert not flight.unread
    assert not flight.crashes
    for track in flight.tracks.values():
        assert 29 < heights_m(track[:, 1:]).min() < heights_m(track[:, 1:]).max() < 120
    assert max(abs(sortie.over_percent) for sortie in flight.sorties) < 3


@pytest.mark.parametrize("after_s", [35, 60, 95, 130])
def test_its_own_way_home_clears_the_ridge(bench, after_s):
    flight = on_bench(bench, planned()).fly_for(after_s)
    flight.follower.on_route(replace(flight.route, revision=3, released=False))
    flight.fly_until(Phase.WAITING)
    assert heights_m(flight.positions).min() > 29
    assert flight.body.hardest_touchdown_m_s < 1


def test_retries_and_a_restart_keep_it_above_the_ground(bench):
    flight = on_bench(bench, planned(), radio=SimulatedRadio({"a"})).fly_for(45)
    flight.aircraft.restart()
    flight.follower.on_route(flight.route)
    flight.follower.on_receipt(Receipt(2))
    assert sorted(flight.land().read) == ["b", "c"]
    assert heights_m(flight.positions).min() > 28


def test_the_simulator_notices_a_flat_route_that_meets_the_ridge(bench):
    flight = bench([("a", 520.0, 0.0)])
    flight.body.refit(flight.vehicle, planned().surface.terrain.ground)
    assert flight.fly_for(60).status.problem == "it has turned over"
    assert "hit the ground at 9.0 m/s" in flight.body.crash


def test_a_collector_that_does_not_know_heights_is_given_up_with_the_reason():
    rig = Rig(Field(SENSORS), drones=2, home="0,0")
    solve = rig.solver
    rig.solver = lambda job: replace(solve(job), surface=planned().surface)
    rig.run_until(lambda: rig.published)
    hear = rig.coordinator.hear_status
    rig.coordinator.hear_status = lambda status: hear(
        replace(status, knows_heights=status.drone != "drone_2")
    )
    assert rig.run_until(lambda: rig.coordinator.mission.contacts.lost, 60)
    assert rig.coordinator.mission.contacts.lost == {"drone_2"}
    assert "does not know heights" in rig.coordinator.mission.contacts["drone_2"].trouble


@pytest.mark.parametrize("bearing", [0, 90, 250])
def test_time_and_energy_in_wind_are_as_planned(bearing):
    made = planned(Field(SENSORS), wind=(6, bearing), max_airspeed=12, battery=100, **POWERS)
    (sortie,) = fly_plan(made, errors=Errors(gusts=1.0)).sorties
    assert abs(sortie.over_percent) < 3
    assert sortie.flown_wh == pytest.approx(sortie.planned_wh, rel=0.04)


def test_it_turns_back_early_when_the_way_home_is_against_the_wind(bench):
    windy = {"wind_east_m_s": 8.0, "max_airspeed_m_s": 11.0}
    flight = bench([("far", 900.0, 0.0)], endurance_s=330.0, reserve=0.2, drain=1.0, **windy).land()
    assert [each.outcome for each in flight.readings] == [Outcome.OUT_OF_BATTERY]
    assert min(flight.charges) > 0.1
    assert bench([("far", 900.0, 0.0)], endurance_s=330.0, reserve=0.2).land().read == ["far"]
