"""Nothing arms on an old yes, and a flight that someone else began is never taken over."""

import pytest

from test.autopilot.live.test_flights import EAST, PEERS, assert_done, commands_to
from wsn_mission_planner.autopilot.live.back_end import AWAITS_YES

POSITION_MODE = {"ardupilot": 5, "px4": 3 << 16}


@pytest.mark.parametrize("kind", PEERS)
def test_a_yes_lapses_if_the_drone_does_not_take_off_on_it(fleet_of, kind):
    fleet = fleet_of(EAST, kind, asks=True)
    (peer,), member = fleet.vehicles, fleet.members["drone_1"]
    peer.position[0] = -20.0
    fleet.run_until(lambda: member.status and "not stand on its pad" in member.status.problem)
    assert member.back_end.allow_take_off() == ""
    fleet.run_for(40)
    peer.position[0] = 0.0  # someone carries it there
    fleet.run_for(40)
    assert (peer.is_armed, commands_to(peer), member.status.problem) == (False, [], AWAITS_YES)
    assert member.back_end.allow_take_off() == ""
    fleet.run_until(lambda: peer.is_armed, 10)


@pytest.mark.parametrize("kind", PEERS)
def test_a_pilot_may_take_off_after_our_own_start_has_failed(fleet_of, kind):
    fleet = fleet_of(EAST, kind)
    (peer,), member = fleet.vehicles, fleet.members["drone_1"]
    peer.mode, choose_mode = POSITION_MODE[peer.kind], peer.choose_mode
    peer.choose_mode = lambda _: None
    fleet.run_until(lambda: member.status and "did not change to" in member.status.problem)
    peer.choose_mode, heard = choose_mode, len(peer.heard)
    peer._armed_s, peer.position[2] = peer.time_s, 5.0
    fleet.run_for(30)
    assert (peer.mode, commands_to(peer, heard)) == (POSITION_MODE[peer.kind], [])
    assert "someone else has armed it" in member.status.problem


def test_the_others_take_the_sensors_of_a_drone_that_failed_a_check(fleet_of):
    fleet = fleet_of(EAST, *PEERS)
    member = fleet.members["drone_1"]
    fleet.run_until(lambda: member.back_end)
    member.back_end.failed_check = "its fence is too small"
    assert_done(fleet, EAST)
    assert commands_to(member.vehicle) == []
    assert member.status.problem == member.back_end.allow_take_off() == "its fence is too small"


def test_no_drone_takes_off_on_a_flat_battery_though_the_plan_has_no_limit(fleet_of):
    fleet = fleet_of(EAST, "peer-px4")
    (peer,), member = fleet.vehicles, fleet.members["drone_1"]
    peer.charge = 20
    fleet.run_for(30)
    assert (commands_to(peer), member.status.problem) == ([], "its battery is under 30%")
