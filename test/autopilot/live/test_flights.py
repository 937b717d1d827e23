"""Whole missions through the MAVLink back end, judged from the vehicles' own tracks."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pymavlink.dialects.v20 import common as mavlink

from test.rigs.autopilots.places import ORIGIN, flown_line, local_track
from test.rigs.hills import write_raster
from wsn_mission_planner.autopilot.live.back_end import AWAITS_YES
from wsn_mission_planner.model import Field, Origin, Sensor, Zone
from wsn_mission_planner.protocol.messages import Outcome, Phase

# The wall stands between the pads and the sensors in the east.
WALL = Zone("wall", [(50, -40), (70, -40), (70, 50), (50, 50)])
PLACES = {"A": (120, 30), "B": (125, -35), "C": (20, -110), "D": (-90, 70), "E": (-100, -20)}
FIELD = Field(
    tuple(Sensor(name, *place) for name, place in PLACES.items()),
    zones=(WALL,),
    origin=Origin(*ORIGIN),
)
EAST = replace(FIELD, sensors=FIELD.sensors[:2])
# A pilot's hold: BRAKE, since the simulator's throttle stick is down, and PX4's Hold.
PILOTS_MODE = {"ardupilot": 17, "px4": 3 << 24 | 4 << 16}
PEERS = ["peer-ardupilot", "peer-px4"]
COMMANDING = ("MISSION_COUNT", "MISSION_SET_CURRENT")


def read(fleet):
    return [each.sensor_id for each in fleet.readings if each.outcome is Outcome.READ]


def where(vehicle):
    return local_track(vehicle)[-1][1:]


def is_cruising(vehicle):
    """Whether it is well away from its pad."""
    (_, *first), (_, *last) = vehicle.track[0], vehicle.track[-1]
    return math.dist(first[:2], last[:2]) > 0.0004


def assert_home(fleet, vehicles=None):
    for vehicle in vehicles or fleet.vehicles:
        track = local_track(vehicle)
        assert not vehicle.is_armed
        assert math.dist(track[0][1:3], track[-1][1:3]) < 3
        assert flown_line(vehicle).distance(WALL.polygon) > 2


def assert_done(fleet, field, vehicles=None):
    """Each sensor was read once, by a drone whose own track stayed 3 s within its 20 m."""
    fleet.run_until(lambda: fleet.is_finished)
    fleet.run_for(2)
    assert sorted(read(fleet)) == sorted(sensor.id for sensor in field.sensors)
    sensors = {sensor.id: sensor for sensor in field.sensors}
    for reading in fleet.readings:
        sensor, track = (
            sensors[reading.sensor_id],
            local_track(fleet.members[reading.drone].vehicle),
        )
        near_s = [t for t, x, y, _ in track if math.dist((x, y), (sensor.x, sensor.y)) <= 20]
        assert near_s[-1] - near_s[0] >= 3
    assert_home(fleet, vehicles)


def commands_to(peer, since=0):
    """Return what a peer has heard that could change what it does."""
    harmless = (mavlink.MAV_CMD_REQUEST_MESSAGE, mavlink.MAV_CMD_SET_MESSAGE_INTERVAL)
    return [
        getattr(message, "command", message.get_type())
        for message in peer.heard[since:]
        if message.get_type() in (*COMMANDING, "PARAM_SET")
        or (message.get_type() == "COMMAND_LONG" and message.command not in harmless)
    ]


def test_an_undisturbed_sortie_is_flown_once_within_a_radios_rate(fleet_of, kind):
    fleet = fleet_of(FIELD, kind)
    (vehicle,) = fleet.vehicles
    start_s, start_bytes = vehicle.time_s, vehicle.radio.bytes_carried
    assert_done(fleet, FIELD)
    ((armed_s, disarmed_s),) = vehicle.flights
    assert (vehicle.radio.bytes_carried - start_bytes) / (vehicle.time_s - start_s) < 5760 / 2
    if vehicle.is_genuine:
        assert disarmed_s - armed_s == pytest.approx(fleet.plans[0].makespan_s, rel=0.1)
    else:
        assert commands_to(vehicle).count("MISSION_COUNT") == 1
        arming = [m for m in vehicle.heard if getattr(m, "command", 0) == 400]
        assert {(message.param1, message.param2) for message in arming} == {(1, 0)}  # unforced
        assert "PARAM_SET" not in commands_to(vehicle)


def test_a_sensor_added_in_flight_is_read_in_the_same_sortie(fleet_of, kind):
    fleet = fleet_of(EAST, kind)
    fleet.run_until(lambda: fleet.plans and is_cruising(fleet.vehicles[0]))
    fleet.publish(more := replace(EAST, sensors=(*EAST.sensors, Sensor("new", 10, -90))))
    assert_done(fleet, more)
    assert len(fleet.vehicles[0].flights) == 1


def test_a_lost_drones_sensors_are_taken_over_and_it_lands_by_itself(fleet_of, kind):
    fleet = fleet_of(FIELD, kind, kind)
    lost = fleet.vehicles[0]
    fleet.run_until(lambda: fleet.plans and is_cruising(lost))
    lost.radio.loss = 1
    fleet.run_until(lambda: lost.flights)
    assert_done(fleet, FIELD)
    assert {reading.drone for reading in fleet.readings} == {"drone_2"}


def test_the_pilot_keeps_the_drone_until_it_is_given_back(fleet_of, kind):
    fleet = fleet_of(FIELD, kind, kind)
    taken, member = fleet.vehicles[0], fleet.members["drone_1"]
    fleet.run_until(lambda: fleet.plans and is_cruising(taken))
    taken.choose_mode(mode := PILOTS_MODE[taken.kind])
    fleet.run_for(10)
    held_at, heard = where(taken), len(getattr(taken, "heard", ()))
    fleet.run_until(lambda: len(read(fleet)) == len(PLACES) and fleet.vehicles[1].flights)
    assert (taken.mode, math.dist(where(taken), held_at) < 3) == (mode, True)
    assert "the pilot or a failsafe has chosen" in member.status.problem
    assert taken.is_genuine or commands_to(taken, heard) == []
    assert member.back_end.resume() == ""
    fleet.run_until(lambda: taken.flights)
    assert_done(fleet, FIELD)


def test_a_cancel_brings_the_drone_home_round_the_zone(fleet_of, kind):
    fleet = fleet_of(FIELD, kind)
    fleet.run_until(lambda: {"A", "B"} & set(read(fleet)))
    fleet.coordinator.recall()
    count = len(read(fleet))
    fleet.run_until(lambda: fleet.vehicles[0].flights, 120)
    assert len(read(fleet)) == count < len(PLACES)
    assert_home(fleet)


def test_three_packets_in_ten_may_be_lost_each_way(fleet_of, kind):
    fleet = fleet_of(EAST, kind, vehicle={"speed_up": 4} if "genuine" in kind else None)
    fleet.vehicles[0].radio.loss = 0.3
    fleet.run_until(lambda: fleet.plans and is_cruising(fleet.vehicles[0]))
    fleet.publish(more := replace(EAST, sensors=(*EAST.sensors, Sensor("new", 10, -90))))
    assert_done(fleet, more)


def test_what_was_flown_while_the_link_was_cut_does_not_count(fleet_of, kind):
    fleet = fleet_of(FIELD, kind)
    (vehicle,) = fleet.vehicles
    fleet.run_until(lambda: read(fleet))
    vehicle.radio.loss = 1
    fleet.run_for(30)
    assert len(read(fleet)) == 1
    vehicle.radio.loss = 0
    assert_done(fleet, FIELD)


def test_a_restarted_process_takes_the_flight_up_again(fleet_of, kind):
    fleet = fleet_of(FIELD, kind)
    fleet.run_until(lambda: read(fleet))
    fleet.members["drone_1"].kill()
    fleet.run_for(20)
    fleet.members["drone_1"].start()
    assert_done(fleet, FIELD)
    assert len(fleet.vehicles[0].flights) == 1


def test_reading_in_flight(fleet_of, kind):
    fleet = fleet_of(FIELD, kind, read_in_flight=True)
    assert_done(fleet, FIELD)
    (vehicle,), (route,) = fleet.vehicles, fleet.plans[0].routes
    ((armed_s, disarmed_s),) = vehicle.flights
    print(f"planned {route.duration_s:.1f} s, flown {disarmed_s - armed_s:.1f} s")
    assert route.reads_in_flight
    assert not vehicle.is_genuine or disarmed_s - armed_s == pytest.approx(
        route.duration_s, rel=0.1
    )


def test_the_heights_follow_the_ground(fleet_of, tmp_path):
    slope = 400 + np.tile(np.linspace(-200, 200, 201), (201, 1))  # 1 in 5, rising eastward
    local = "+proj=aeqd +lat_0={} +lon_0={} +ellps=WGS84".format(*ORIGIN)
    raster = write_raster(tmp_path / "slope.tif", slope, -1005, 1005, 10, crs=local)
    fleet = fleet_of(EAST, "peer-ardupilot", home=(0.0, 0.0), terrain=str(raster))
    assert_done(fleet, EAST)
    away = [point for point in local_track(fleet.vehicles[0]) if math.hypot(*point[1:3]) > 5]
    assert min(height - 0.2 * x for _, x, _, height in away) > 14


def test_a_gusty_wind(fleet_of):
    wind = {"SIM_WIND_SPD": 6, "SIM_WIND_DIR": 250, "SIM_WIND_TURB": 1}
    assert_done(fleet_of(FIELD, "genuine-ardupilot", vehicle={"parameters": wind}), FIELD)


def test_a_slow_radio_keeps_the_drone_beyond_the_missions_hold(fleet_of, kind):
    class Slow:
        def start(self, _):
            self.started_s = fleet.time_s

        def poll(self, _):
            return True if fleet.time_s - self.started_s > 11 else None

    fleet = fleet_of(EAST, kind, radio=Slow())
    assert_done(fleet, EAST)
    for reading in fleet.readings:
        assert math.dist(reading.position[:2], PLACES[reading.sensor_id]) < 20


@pytest.mark.parametrize("kind", PEERS)
def test_each_take_off_waits_for_its_own_yes(fleet_of, kind):
    fleet = fleet_of(FIELD, kind, asks=True, endurance=150.0, swap_time=5.0)
    (peer,), member = fleet.vehicles, fleet.members["drone_1"]
    for flights in (0, 1):
        fleet.run_until(lambda: member.status and member.status.problem == AWAITS_YES)
        heard = len(peer.heard)
        fleet.run_for(30)
        assert (len(peer.flights), commands_to(peer, heard)) == (flights, [])
        assert not fleet.coordinator.progress.lost_drones
        assert member.back_end.allow_take_off() == ""
        fleet.run_until(lambda: is_cruising(peer))
        assert member.back_end.allow_take_off() == "it is in the air"


@pytest.mark.parametrize("kind", PEERS)
def test_a_refusal_to_arm_is_quoted_and_not_tried_again_later(fleet_of, kind):
    fleet = fleet_of(EAST, kind)
    (peer,), member = fleet.vehicles, fleet.members["drone_1"]
    peer.refuses_to_arm = "PreArm: Compass not calibrated"
    fleet.run_until(lambda: member.status and "Compass not calibrated" in member.status.problem)
    peer.refuses_to_arm = ""
    fleet.run_for(60)
    assert (peer.is_armed, peer.flights, member.status.phase) == (False, [], Phase.HOLDING)
    member.back_end.allow_take_off()
    assert_done(fleet, EAST)


@pytest.mark.parametrize("kind", PEERS)
def test_a_battery_that_runs_low_turns_the_drone_back(fleet_of, kind):
    fleet = fleet_of(FIELD, kind, endurance=600.0)
    (peer,) = fleet.vehicles
    fleet.run_until(lambda: read(fleet))
    peer.charge = 15
    fleet.run_until(lambda: peer.flights, 90)
    fleet.run_for(200)
    assert (len(read(fleet)) < len(PLACES), peer.is_armed) == (True, False)
    assert_home(fleet)
    peer.charge = 100
    assert_done(fleet, FIELD)


@pytest.mark.parametrize("kind", PEERS)
@pytest.mark.parametrize("steps", range(2, 14, 3))
def test_a_link_that_dies_while_the_mission_is_replaced_leaves_the_drone_safe(
    fleet_of, kind, steps
):
    fleet = fleet_of(EAST, kind)
    (peer,) = fleet.vehicles
    fleet.run_until(lambda: read(fleet))
    fleet.coordinator.recall()
    for _ in range(steps):
        fleet.step()
    peer.radio.loss = 1
    fleet.run_for(150)
    assert math.hypot(*peer.velocity) == 0
    assert flown_line(peer).distance(WALL.polygon) > 2


@pytest.mark.parametrize("kind", PEERS)
def test_a_pilot_who_took_over_in_a_silence_is_not_overruled_when_it_ends(fleet_of, kind):
    fleet = fleet_of(EAST, kind)
    (peer,) = fleet.vehicles
    fleet.run_until(lambda: fleet.plans and is_cruising(peer))
    peer.radio.loss = 1
    fleet.coordinator.recall()
    fleet.run_for(1)
    peer.choose_mode(mode := {"ardupilot": 5, "px4": 3 << 16}[peer.kind])
    heard, peer.radio.loss = len(peer.heard), 0
    fleet.run_for(30)
    assert (peer.mode, commands_to(peer, heard)) == (mode, [])
    fleet.members["drone_1"].kill()
    fleet.members["drone_1"].start()
    fleet.run_for(30)
    assert (peer.mode, commands_to(peer, heard)) == (mode, [])
