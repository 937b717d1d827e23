from itertools import pairwise

import pytest
import shapely

from wsn_mission_planner.protocol.messages import Outcome, Phase, Receipt

A, B, C = ("a", 300.0, 0.0), ("b", 300.0, 300.0), ("c", 0.0, 300.0)
ENDURANCE = {"endurance_s": 180.0, "reserve": 0.2, "swap_time_s": 40.0}
POWERS = {"cruise_power_w": 150.0, "hover_power_w": 200.0, "climb_power_w": 300.0}
BATTERY = {"capacity_wh": 11.0, "reserve": 0.2, "swap_time_s": 40.0, **POWERS}
LIMITS = pytest.mark.parametrize("limits", [ENDURANCE, BATTERY, ENDURANCE | BATTERY])


def takeoffs(flight):
    return sum(before[2] == 0 < after[2] for before, after in pairwise(flight.positions))


@pytest.mark.parametrize("altitude_m", [0.0, 30.0])
def test_it_waits_for_a_swap_between_sorties(bench, altitude_m):
    flight = bench([A], [C], altitude_m=altitude_m, **ENDURANCE)
    landed_s = flight.fly_until(Phase.SWAPPING).time_s
    assert flight.fly_until(Phase.CLIMBING).time_s - landed_s == pytest.approx(40, abs=0.5)
    assert flight.body.charge > 0.99
    assert flight.land().read == ["a", "c"]


def test_the_simulated_battery_drains_as_the_plan_reckons(bench):
    planned_wh = (150 * 600 / 9 + 200 * (3 + 5 + 24 / 3 + 6 / 0.75) + 300 * 10) / 3600
    assert (1 - min(bench([A], **BATTERY).land().charges)) * 11 == pytest.approx(
        planned_wh, rel=0.1
    )


@LIMITS
def test_a_sortie_planned_to_the_limit_is_flown_whole(bench, limits):
    flight = bench([A, B, C], **limits).land()  # planned: 177 s and 8.3 Wh
    assert flight.read == ["a", "b", "c"]
    assert takeoffs(flight) == 1


@LIMITS
@pytest.mark.parametrize("step_s", [0.1, 0.5])
def test_with_a_fast_drain_it_lands_with_its_reserve_and_flies_again(bench, limits, step_s):
    flight = bench([A, B, C], drain=1.25, step_s=step_s, **limits)
    flight.fly_until(lambda: flight.status.turned_back)
    assert not flight.status.free.airborne
    assert flight.land().read == ["a", "b", "c"]
    assert takeoffs(flight) > 1
    assert min(flight.charges) > 0.19


def test_the_way_home_on_a_failing_battery_goes_round_the_keep_outs(bench):
    wall = (((100.0, -150.0), (140.0, -150.0), (140.0, 150.0), (100.0, 150.0)),)
    flight = bench([("far", 900.0, 0.0)], keep_outs=(wall,), **ENDURANCE | {"endurance_s": 300.0})
    flight.body.dynamics = type(flight.body.dynamics)(drain_factor=1.8)
    flight.land()
    track = shapely.LineString([position[:2] for position in flight.positions])
    assert not track.intersects(shapely.Polygon(wall[0]))
    assert min(flight.charges) > 0.19
    assert [each.outcome for each in flight.readings] == [Outcome.OUT_OF_BATTERY]


def test_a_drain_that_sets_in_far_from_home_turns_it_back_in_time(bench):
    flight = bench([("far", 1200.0, 0.0)], **ENDURANCE | {"endurance_s": 320.0}).fly_for(70)
    flight.body.dynamics = type(flight.body.dynamics)(drain_factor=2.0)
    flight.land()
    assert max(x for x, _, _ in flight.positions) > 600
    assert min(flight.charges) > 0.1


def test_sensors_beyond_a_full_battery_cost_one_flight_between_them(bench):
    flight = bench(
        [B], [("d", -300.0, 300.0)], [("near", 30.0, 0.0)], drain=2.0, **ENDURANCE
    ).land()
    assert [each.outcome for each in flight.readings] == [Outcome.OUT_OF_BATTERY] * 2 + [0]
    assert takeoffs(flight) == 2


def test_it_does_not_take_off_on_a_battery_that_was_not_swapped(bench):
    flight = bench([A], **ENDURANCE | {"swap_time_s": 1000.0})
    flight.body.charge = 0.5
    assert flight.fly_for(10).status.phase is Phase.HOLDING
    flight.body.charge = 1.0
    assert flight.land().read == ["a"]


def test_restarted_on_its_second_sortie_it_goes_on_without_landing(bench):
    flight = bench([A], [C], **ENDURANCE).fly_until(Phase.SWAPPING).fly_until(Phase.CRUISING)
    flight.fly_for(10).aircraft.restart()
    flight.follower.on_route(flight.route)
    flight.follower.on_receipt(Receipt(1, frozenset("a")))
    assert flight.fly_for(4).status.free.used_s == pytest.approx(27, abs=3)
    assert flight.land().read == ["a", "c"]
    assert takeoffs(flight) == 2


def test_a_sortie_with_no_stops_sends_it_home_for_a_swap(bench):
    flight = bench([A], **ENDURANCE).fly_for(20)
    flight.send([], [C])
    assert flight.fly_until(Phase.SWAPPING).read == []
    assert flight.land().read == ["c"]
