import math
from dataclasses import replace
from itertools import pairwise

import pytest
import shapely

from wsn_mission_planner.model import InputError
from wsn_mission_planner.onboard.motion import Odometry
from wsn_mission_planner.protocol.messages import Phase, Receipt, RouteSensor, RouteStop

A, B, C = ("a", 200.0, 0.0), ("b", 200.0, 150.0), ("c", -100.0, -80.0)
WALL = (((80.0, -60.0), (120.0, -60.0), (120.0, 40.0), (80.0, 40.0)),)
STEPS_S = [0.04, 0.2, 0.5]


def hardest_acceleration(flight):
    return max(math.dist(a[:2], b[:2]) for a, b in pairwise(flight.velocities)) / flight.step_s


def changes_height_only_over_its_pad(flight):
    level_m = flight.vehicle.altitude_m
    return all(math.hypot(x, y) < 0.6 or abs(z - level_m) < 0.35 for x, y, z in flight.positions)


@pytest.mark.parametrize("step_s", STEPS_S)
def test_a_sortie_takes_about_as_long_as_the_plan_says(bench, step_s):
    flight = bench([A, B], step_s=step_s).land()
    planned_s = (200 + 150 + 250) / 9 + 2 * (3 + 5) + (30 + 24) / 3 + 6 / 0.75
    assert flight.read == ["a", "b"]
    assert flight.time_s == pytest.approx(planned_s, rel=0.1)
    assert [phase.name for phase in flight.phases] == [
        *("WAITING", "CLIMBING", "CRUISING", "READING", "CRUISING", "READING"),
        *("RETURNING", "DESCENDING", "LANDED"),
    ]
    assert changes_height_only_over_its_pad(flight)
    assert max(math.hypot(*velocity[:2]) for velocity in flight.velocities) < 9.01


def test_at_altitude_zero_it_never_leaves_the_ground(bench):
    flight = bench([A, B], altitude_m=0.0).land()
    assert flight.read == ["a", "b"]
    assert max(z for _, _, z in flight.positions) < 0.01


def test_a_stop_above_the_pad_is_read(bench):
    assert bench([("here", 0.0, 0.0)]).land().read == ["here"]


@pytest.mark.parametrize("step_s", STEPS_S)
def test_it_goes_round_a_keep_out_without_cutting_the_corners(bench, step_s):
    flight = bench([A], keep_outs=(WALL,), step_s=step_s).land()
    track = shapely.LineString([position[:2] for position in flight.positions])
    assert flight.read == ["a"]
    assert not track.intersects(shapely.Polygon(WALL[0]).buffer(-0.05))


def test_it_follows_the_bends_of_its_route(bench):
    stop = RouteStop("s", 200.0, 0.0, (RouteSensor("a", 200, 0, 50, 3),), bends=((100.0, 70.0),))
    flight = bench([stop]).land()
    assert min(math.dist(position[:2], (100, 70)) for position in flight.positions) < 1


def test_the_command_is_rotated_by_the_full_attitude(bench):
    aircraft = bench([A]).aircraft
    # Rolled a quarter turn to the right, the body's y axis points at the sky.
    rolled = (math.sqrt(0.5), 0.0, 0.0, math.sqrt(0.5))
    for step in range(20):
        x, y, z = aircraft.on_odometry(Odometry(step / 10, (0.0, 0.0, 0.0), rolled))
    assert y > 0.1
    assert (x, z) == pytest.approx((0, 0), abs=1e-9)


@pytest.mark.parametrize("switch_s", [4, 11, 13, 24, 36, 39, 50, 68, 72, 76])
def test_a_new_route_is_taken_up_without_a_jump_at_any_moment(bench, switch_s):
    flight = bench([A]).fly_for(switch_s)
    flight.send([C])
    flight.fly_for(1).land()
    assert flight.read[-1] == "c"
    assert hardest_acceleration(flight) < 3.1
    assert changes_height_only_over_its_pad(flight)


def test_a_descent_is_broken_off_for_new_work(bench):
    flight = bench([A]).fly_until(Phase.DESCENDING).fly_for(4)
    flight.send([C])
    flight.step()
    assert flight.status.phase is Phase.CLIMBING


def test_the_same_route_sent_again_and_again_costs_no_time(bench):
    flight = bench([A, B])
    while flight.fly_for(1).status.phase is not Phase.LANDED:
        flight.send([A, B])
    assert flight.read == ["a", "b"]
    assert flight.time_s <= bench([A, B]).land().time_s + 2


def test_an_older_revision_is_ignored(bench):
    flight = bench([C])
    old = flight.route
    flight.send([A])
    flight.follower.on_route(old)
    assert flight.land().read == ["a"]
    assert flight.status.revision == 2


def test_a_hover_under_way_is_finished_first(bench):
    flight = bench([A, B]).fly_until(Phase.READING)
    assert flight.status.free.busy_with == ("a",)
    assert flight.status.free.position == (200, 0)
    flight.send([C])
    assert flight.land().read == ["a", "c"]


def test_a_cruising_drone_is_free_where_it_could_stop(bench):
    flight = bench([A]).fly_for(22)
    free = flight.status.free
    flight.send([C])
    flight.land()
    assert max(x for x, _, _ in flight.positions) == pytest.approx(free.position[0], abs=1)


@pytest.mark.parametrize("seconds", [3, 20])
def test_a_route_that_is_not_released_brings_it_home(bench, seconds):
    flight = bench([A]).fly_for(seconds)
    flight.send([A], released=False)
    flight.fly_until(Phase.WAITING).fly_for(20)
    assert flight.read == []
    assert math.dist(flight.body.position, (0, 0, 0)) < 0.5


def test_a_new_level_is_reached_only_over_the_pad(bench):
    flight = bench([A]).fly_for(20)
    flight.vehicle = replace(flight.vehicle, altitude_m=45.0)
    flight.send([B])
    flight.land()
    assert flight.readings[0].position[2] == pytest.approx(45, abs=0.3)
    assert all(math.hypot(x, y) < 0.6 for x, y, z in flight.positions if 30.4 < z < 44.6)


def test_it_lands_on_a_pad_that_moved_during_its_descent(bench):
    flight = bench([A]).fly_until(Phase.DESCENDING).fly_for(5)
    flight.vehicle = replace(flight.vehicle, pad_x=50.0)
    flight.send()
    flight.land()
    assert all(z > 29.6 for x, _, z in flight.positions if 1 < x < 49)


def test_it_does_not_take_off_away_from_its_pad(bench):
    flight = bench([A])
    flight.body.position = (8.0, 0.0, 0.0)
    flight.fly_for(10)
    assert flight.status.phase is Phase.HOLDING
    assert "pad" in flight.status.problem
    assert flight.body.position == (8, 0, 0)


def test_it_holds_while_odometry_is_stale_and_then_resumes(bench):
    flight = bench([A, B]).fly_for(20).fly_for(6, odometry=False)
    held_at = flight.body.position
    flight.fly_for(30, odometry=False)
    assert flight.status.phase is Phase.HOLDING
    assert math.dist(flight.body.position, held_at) < 0.05
    assert flight.land().read == ["a", "b"]


def test_odometry_that_is_not_a_number_stops_it(bench):
    flight = bench([A]).fly_for(20)
    assert flight.aircraft.on_odometry(Odometry(20.0, (math.nan, 0.0, 30.0))) == (0, 0, 0)
    assert flight.land().read == ["a"]


def test_a_paused_clock_reads_nothing_and_changes_nothing(bench):
    flight = bench([A]).fly_until(Phase.READING)
    frozen = flight.body.odometry(flight.time_s)
    assert len({flight.aircraft.on_odometry(frozen) for _ in range(500)}) == 1
    assert flight.follower.take_readings() == []
    assert flight.land().read == ["a"]


def test_after_a_restart_it_holds_until_it_has_a_receipt_and_rereads_nothing(bench):
    flight = bench([A, B])
    flight.fly_until(lambda: flight.read).fly_for(8)
    flight.aircraft.restart()
    flight.follower.on_route(flight.route)
    held_at = flight.fly_for(8).body.position
    assert flight.fly_for(20).status.phase is Phase.HOLDING
    assert math.dist(flight.body.position, held_at) < 0.05
    flight.follower.on_receipt(Receipt(1, frozenset("a")))
    assert flight.land().read == ["a", "b"]


def test_a_reading_is_repeated_until_a_receipt_lists_it(bench):
    flight = bench([A]).land()
    assert [each.sensor_id for each in flight.status.unacknowledged] == ["a"]
    flight.follower.on_receipt(Receipt(1, frozenset("a")))
    flight.follower.on_receipt(Receipt(1))  # an earlier one, arriving late
    assert flight.fly_for(1).status.unacknowledged == ()


def test_a_sensor_is_read_again_only_when_it_is_asked_for_anew(bench):
    flight = bench([A]).land()
    flight.send([A])
    assert flight.fly_for(5).status.phase is Phase.LANDED
    flight.send([RouteStop("s", 200, 0, (RouteSensor("a", 200, 0, 50, 3, asked_revision=3),))])
    assert [each.revision for each in flight.fly_for(1).land().readings] == [1, 3]


@pytest.mark.parametrize(
    ("stop", "changes", "cause"),
    [
        (("x", math.nan, 0.0), {}, "finite"),
        (RouteStop("s", 0, 0, (RouteSensor("x", 0, 0, 5, -1),)), {}, "hover"),
        (RouteStop("s", 0, 0, (RouteSensor("x", 0, 0, 5, 1, 99),)), {}, "revision"),
        (B, {"keep_outs": ((((0, 0), (1, 1)),),)}, "polygon"),
    ],
)
def test_a_route_that_cannot_be_flown_is_refused_and_the_last_one_stays(
    bench, stop, changes, cause
):
    flight = bench([A]).fly_for(15)
    with pytest.raises(InputError, match=cause):
        flight.send([stop], **changes)
    assert flight.land().read == ["a"]


def test_it_knows_that_it_has_landed_on_ground_above_zero(bench):
    flight = bench([A]).fly_until(Phase.DESCENDING)
    for _ in range(100):
        if flight.body.position[2] <= 0.8:
            flight.body.position, flight.body.velocity = (0.0, 0.0, 0.8), (0.0, 0.0, 0.0)
        flight.step()
    assert flight.status.phase is Phase.LANDED
