"""Drifting positions and heights, wind, wrong frames and readings that make no sense."""

import math

import pytest
from scipy.spatial.transform import Rotation

from wsn_mission_planner.onboard.motion import Odometry
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.protocol.messages import ON_THE_GROUND, Phase
from wsn_mission_planner.simulation.errors import REALISTIC, Errors

A, B = ("a", 200.0, 0.0), ("b", 200.0, 150.0)
LIMITED = {"endurance_s": 200.0, "reserve": 0.2, "swap_time_s": 10.0}
FACING_NORTH = {"heading": 0.0}


def misread(flight, east=0.0, north=0.0, up=0.0, over_s=0.0):
    """Let the measured position drift by this much more, evenly over some time."""
    steps, drift = max(1, round(over_s / flight.step_s)), flight.body.senses.drift
    for _ in range(steps):
        drift.value = [
            old + new / steps for old, new in zip(drift.value, (east, north, up), strict=True)
        ]
        if over_s:
            flight.step()
    return flight


def height_when_first_on_the_ground(flight):
    flight.fly_until(Phase.DESCENDING).fly_until(lambda: flight.status.phase in ON_THE_GROUND)
    return flight.body.position[2]


@pytest.mark.parametrize("step_s", [0.05, 0.5])
@pytest.mark.parametrize("drift_m", [-5.0, -3.0, -0.5, 2.2, 5.0])
def test_it_lands_gently_and_only_on_the_ground_when_its_height_drifts(bench, drift_m, step_s):
    flight = misread(bench([A], [B], step_s=step_s, **LIMITED).fly_for(15), up=drift_m, over_s=30)
    assert height_when_first_on_the_ground(flight) == 0
    assert flight.land().read == ["a", "b"]
    assert 0 < flight.body.hardest_touchdown_m_s < 1
    assert Phase.HOLDING not in flight.phases


def test_a_height_that_drifts_during_the_landing_does_not_speed_it_up(bench):
    flight = bench([A]).fly_until(Phase.DESCENDING).fly_for(9)
    assert misread(flight, up=5.0, over_s=12).land().body.hardest_touchdown_m_s < 0.85


@pytest.mark.parametrize("error_m", [-8.0, 8.0])
def test_a_steady_error_of_the_height_does_not_change_its_level(bench, error_m):
    flight = misread(bench([A], altitude_m=5.0), up=error_m).land()
    assert max(z for _, _, z in flight.positions) == pytest.approx(5, abs=0.3)


def test_an_updraft_near_the_ground_is_not_taken_for_a_touchdown(bench):
    flight = bench([A]).fly_until(Phase.DESCENDING)
    flight.fly_until(lambda: flight.body.position[2] < 4)
    flight.body.air.step = lambda *_: None
    flight.body.air.velocity = (0.0, 0.0, 0.8 / flight.body.dynamics.wind_push)
    assert height_when_first_on_the_ground(flight) == 0


def test_it_has_not_landed_while_the_vehicle_says_that_it_flies(bench):
    flight = bench([A]).fly_until(Phase.DESCENDING)
    flight.aircraft.control.on_landed(False)
    assert flight.fly_for(25).status.phase is Phase.DESCENDING
    flight.aircraft.control.on_landed(True)
    assert flight.fly_for(0.4).status.phase is Phase.LANDED


@pytest.mark.parametrize("reading_m", [0.4, 4.0, 40.0, -3.0])
def test_a_drone_that_is_not_released_stays_on_the_ground_whatever_its_height_reads(
    bench, reading_m
):
    flight = bench()
    flight.send([A], released=False)
    flight.body.position = (2.0, 0.0, 0.0)
    misread(flight, up=reading_m).fly_for(60)
    assert set(flight.positions) == {(2, 0, 0)}


@pytest.mark.parametrize("after_s", [0.2, 0.6, 1.2])
def test_a_take_off_that_is_called_off_ends_at_once_though_it_reads_off_its_pad(bench, after_s):
    flight = misread(bench().fly_for(3), east=4.0, over_s=5)
    flight.send([A])
    flight.fly_for(after_s).send([A], released=False)
    assert flight.fly_for(30).status.phase is Phase.WAITING
    assert max(z for _, _, z in flight.positions) < 5


@pytest.mark.parametrize("wind_from", [0.0, 90.0, 225.0])
@pytest.mark.parametrize("push_m_s", [1.0, 2.0, 3.0])
def test_it_holds_its_track_against_a_steady_push(bench, push_m_s, wind_from):
    windy = Errors(wind_speed=push_m_s, wind_from=wind_from)
    flight = bench([A], errors=windy, dynamics={"wind_push": 1.0}).land()
    assert flight.read == ["a"]
    assert Phase.HOLDING not in flight.phases
    assert max(abs(y) for _, y, z in flight.positions if z > 29) < 0.5
    assert flight.time_s < 1.1 * bench([A]).land().time_s


def test_a_push_that_it_cannot_fly_against_is_reported(bench):
    flight = bench([A], dynamics={"wind_push": 1.0}).fly_until(Phase.RETURNING)
    flight.body.air.mean = (15.0, 0.0)
    flight.fly_until(Phase.HOLDING)
    assert flight.time_s < 60


def test_parked_drones_stay_on_their_pads_in_wind(bench):
    flight = bench([A], errors=Errors(wind_speed=5.0, gusts=1.0)).land()
    parked_at = flight.body.position
    assert math.dist(flight.fly_for(120).body.position, parked_at) < 0.05


@pytest.mark.parametrize("east_m", [-4.0, 4.0])
def test_a_parked_drone_stays_landed_while_its_position_drifts(bench, east_m):
    flight = bench([A]).land()
    misread(flight, east_m, over_s=20)
    assert flight.phases[-2:] == [Phase.DESCENDING, Phase.LANDED]
    flight.send([B])
    assert flight.fly_for(1).fly_until(Phase.LANDED).read == ["a", "b"]


def test_a_drone_that_is_carried_off_its_pad_is_grounded(bench):
    flight = bench([A]).land()
    for step in range(1, 30):
        carried = Odometry(flight.time_s + step / 5, (step / 5, 0.0, 0.0), velocity=(1.0, 0.0, 0.0))
        flight.aircraft.on_odometry(carried)
    assert "does not stand on its pad" in flight.follower.take_status().problem


@pytest.mark.parametrize("heading", [0.0, 180.0, 270.0, 200.0])
def test_it_stops_when_its_commands_are_taken_in_another_frame(bench, heading):
    flight = bench([A], dynamics={"command_frame": "map", "heading": heading}).fly_for(300)
    assert flight.status.phase is Phase.HOLDING
    assert "against its commands" in flight.status.problem
    assert max(math.hypot(x, y) for x, y, _ in flight.positions) < 25
    assert flight.body.velocity == (0, 0, 0)


def test_a_drone_that_cannot_be_steered_lands_before_its_battery_is_empty(bench):
    flight = bench([A], dynamics={"command_frame": "map", **FACING_NORTH}, **LIMITED).fly_for(400)
    assert flight.body.position[2] == 0
    assert flight.body.hardest_touchdown_m_s < 1
    assert min(flight.charges) > 0
    assert flight.status.phase is Phase.HOLDING


@pytest.mark.parametrize("frame", ["body", "heading", "map"])
def test_it_flies_in_any_frame_that_it_is_told_of(bench, frame):
    dynamics = {"command_frame": frame, "heading": 200.0}
    flight = bench([A], tuning=Tuning(command_frame=frame), dynamics=dynamics).land()
    assert flight.read == ["a"]
    assert max(abs(y) for _, y, _ in flight.positions) < 0.1


@pytest.mark.parametrize(
    ("frame", "angles"), [("body", [2.0, 0.2, -0.3]), ("heading", [2.0, 0, 0]), ("map", [0, 0, 0])]
)
def test_the_frames_of_a_command_agree_with_scipy(bench, frame, angles):
    aircraft = bench(tuning=Tuning(command_frame=frame)).aircraft
    attitude = tuple(Rotation.from_euler("ZYX", [2.0, 0.2, -0.3]).as_quat())
    for step in range(15):
        command = aircraft.on_odometry(Odometry(step / 10, (0.0, 0.0, 0.0), attitude))
    assert Rotation.from_euler("ZYX", angles).apply(command) == pytest.approx([0, 0, -0.5])


def test_a_drone_whose_z_axis_points_down_is_stopped_just_above_the_ground(bench):
    flight = bench().fly_for(3)
    command = flight.body.command
    flight.body.command = lambda velocity: command((*velocity[:2], -velocity[2]))
    assert "z axis" in flight.fly_for(60).status.problem
    assert flight.body.position[2] < 2.5


def test_a_jump_of_its_position_stops_it_and_it_then_goes_on(bench):
    flight = misread(bench([A]).fly_for(20), north=8.0).fly_for(1)
    assert "corridor" in flight.status.problem
    assert flight.fly_until(Phase.LANDED).read == ["a"]


def read_battery_as(flight, convert):
    on_battery = flight.follower.on_battery
    flight.follower.on_battery = lambda charge: on_battery(convert(charge))


@pytest.mark.parametrize("reading", [30.0, -0.01, math.inf])
def test_a_battery_reading_that_makes_no_sense_grounds_it(bench, reading):
    flight = bench([A], **LIMITED)
    read_battery_as(flight, lambda _: reading)
    status = flight.fly_for(30).status
    assert status.phase is Phase.HOLDING
    assert f"percentage reads {reading:g}" in status.problem
    assert max(z for _, _, z in flight.positions) == 0


def test_a_battery_reading_that_turns_to_nonsense_brings_it_home(bench):
    flight = bench([A], **LIMITED).fly_for(20)
    read_battery_as(flight, lambda charge: 100 * charge)
    assert "percentage" in flight.fly_for(100).status.problem
    assert flight.read == []
    assert math.hypot(*flight.body.position) < 0.6


@pytest.mark.parametrize("rounded", [math.floor, round, math.ceil])
@pytest.mark.parametrize("endurance_s", [130.0, 400.0, 1500.0])
def test_whole_percents_of_battery_cause_no_false_alarm(bench, rounded, endurance_s):
    far = ("far", (endurance_s - 45) * 9 / 2, 0.0)
    flight = bench([far], step_s=0.5, **LIMITED | {"endurance_s": endurance_s})
    read_battery_as(flight, lambda charge: rounded(100 * charge) / 100)
    assert flight.land().read == ["far"]
    assert flight.phases.count(Phase.CLIMBING) == 1


def test_a_battery_reading_that_freezes_is_reckoned_on(bench):
    stops = [(f"s{n}", 100.0 * (n % 2), 50.0) for n in range(30)]
    flight = bench(stops, **LIMITED)
    read_battery_as(flight, lambda charge: max(charge, 0.9))
    flight.fly_until(Phase.DESCENDING)
    assert flight.status.turned_back
    assert min(flight.fly_for(25).charges) > 0.05


@pytest.mark.parametrize(
    ("stamp_s", "cause"), [(lambda s: 1000 * s, "apart"), (lambda s: -s, "backwards")]
)
def test_stamps_that_make_no_sense_ground_it(bench, stamp_s, cause):
    flight = bench([A])
    odometry = flight.body.odometry
    flight.body.odometry = lambda time_s: odometry(time_s)._replace(time_s=stamp_s(time_s))
    assert cause in flight.fly_for(30).status.problem
    assert max(z for _, _, z in flight.positions) == 0


@pytest.mark.parametrize("step_s", [0.05, 0.25, 0.5])
def test_realistic_errors_cost_little_time(bench, step_s):
    flight = bench([A, B], errors=REALISTIC, step_s=step_s).land()
    assert flight.read == ["a", "b"]
    assert Phase.HOLDING not in flight.phases
    assert flight.time_s < 1.15 * bench([A, B]).land().time_s


@pytest.mark.parametrize("blind_s", [0, 10])
@pytest.mark.parametrize("step_s", [0.05, 0.5])
def test_a_take_off_that_is_called_off_at_once_ends_only_on_the_ground(bench, step_s, blind_s):
    flight = bench([A], step_s=step_s)
    flight.fly_until(lambda: flight.body.position[2] > 0.1).fly_for(blind_s, odometry=False)
    flight.send([A], released=False)
    flight.fly_until(lambda: flight.status.phase in ON_THE_GROUND)
    assert flight.body.position[2] == 0
