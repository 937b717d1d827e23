"""`upload` against the habits of ArduCopter and PX4: on the peer, and on the genuine simulators."""

import contextlib
import hashlib
import math
import time

import pytest
import shapely
from pymavlink.dialects.v20 import common as mavlink

from test.rigs.autopilots.peer import Peer
from test.rigs.autopilots.places import ORIGIN, place_at
from test.rigs.autopilots.radio import running, udp_socket
from wsn_mission_planner import Settings, plan, write_plan
from wsn_mission_planner.autopilot.duplicate_ids import DuplicateIdDetector
from wsn_mission_planner.cli.main import main
from wsn_mission_planner.model import Field, Origin, Sensor, Zone

SHED = Zone("Shed", shapely.box(50, -10, 70, 10).exterior.coords)


@pytest.fixture
def upload(tmp_path, capsys):
    def run(vehicles, *flags, address=None, zone=SHED, **settings):
        field = Field((Sensor("A", 400, 0),), zones=(zone,), origin=Origin(*ORIGIN))
        settings = {"drones": 1, "home": (0, 0), "effort": 0, "clearance": 5, **settings}
        write_plan(plan(field, Settings(**settings)), path := tmp_path / "plan.json")
        with running(*vehicles):
            status = main(
                ["upload", str(path), "--to", address or vehicles[0].radio.address, *flags]
            )
        return status, "".join(capsys.readouterr())

    return run


@pytest.fixture
def peer():
    with contextlib.ExitStack() as stack:
        yield lambda kind="ardupilot", place=ORIGIN, **details: stack.enter_context(
            contextlib.closing(Peer(kind, place, **details))
        )


@pytest.mark.parametrize(
    ("parameters", "said"),
    [
        ({}, "not enforced, since FENCE_ENABLE is 0: set FENCE_TYPE to 4 and FENCE_ENABLE to 1"),
        ({"FENCE_ENABLE": 1, "FENCE_TYPE": 4}, "stored and enforced."),
        (
            {"FENCE_ENABLE": 1, "FENCE_TYPE": 7, "FENCE_RADIUS": 150},
            "circle of 150 m (FENCE_RADIUS",
        ),
    ],
)
@pytest.mark.parametrize("kind", ["peer-ardupilot", "genuine-ardupilot"])
def test_it_says_what_of_the_fence_is_enforced(upload, vehicles, kind, parameters, said):
    status, text = upload(vehicles(kind, parameters=parameters, may_be_unready=True), "--fence")
    assert (status, said in text) == (0, True)


@pytest.mark.parametrize("kind", ["peer-px4", "genuine-px4"])
def test_px4s_fence_is_on_by_default(upload, vehicles, kind):
    status, text = upload(vehicles(kind), "--fence")
    assert (status, "stored and enforced" in text) == (0, True)


def test_a_fence_without_clearance_is_refused_before_the_link_is_opened(upload, tmp_path):
    status, text = upload([], "--fence", address=str(tmp_path / "no_port"), clearance=0)
    assert (status, "--clearance 5" in text, "cannot open" in text) == (2, True, False)


@pytest.mark.parametrize("kind", ["peer-ardupilot", "genuine-ardupilot"])
def test_a_refusal_quotes_the_vehicle(upload, vehicles, kind):
    angles = [math.tau * corner / 70 for corner in range(70)]
    pond = Zone("Pond", [(60 + 20 * math.cos(each), 20 * math.sin(each)) for each in angles])
    status, text = upload(vehicles(kind), "--fence", zone=pond)
    assert (status, '"Fence exceeds storage size"' in text) == (1, True)


def test_arducopters_position_is_requested_for_the_pad_check(upload, peer):
    assert "stands 224 m from the pad" in upload([peer(place=place_at(200, 100))])[1]


def test_two_vehicles_with_one_id_get_nothing(upload, peer):
    twins = [peer(), peer(place=place_at(20, 0))]
    with udp_socket() as free:
        station = free.getsockname()
    for twin in twins:
        twin.radio.station = station
    status, text = upload(twins, "--system", "1", address=f"udpin:127.0.0.1:{station[1]}")
    assert (status, "both are system 1" in text) == (2, True)
    assert [twin.lists[mavlink.MAV_MISSION_TYPE_MISSION] for twin in twins] == [[], []]


def test_behind_one_radio_two_packet_counters_give_them_away():
    shared, lossy = DuplicateIdDetector(), DuplicateIdDetector()
    for step in range(600):
        shared.hear(None, (step // 2 + 90 * (step % 2)) % 256, step / 10)
        lossy.hear(None, 7 * step % 256, step / 10)
    assert (shared.found, lossy.found) == (True, False)


def test_a_sortie_that_outlasts_the_battery_on_this_autopilot_is_refused(upload, peer):
    copter = peer()
    status, text = upload([copter], endurance=125)
    assert (status, "over its endurance of 125 s" in text) == (2, True)
    assert copter.lists[mavlink.MAV_MISSION_TYPE_MISSION] == []
    status, text = upload([copter], "--ignore-battery", endurance=125)
    assert (status, "the battery will not last" in text) == (0, True)


def test_with_a_key_only_a_vehicle_that_signs_with_it_is_heard(upload, peer, tmp_path):
    (key_file := tmp_path / "key").write_text("correct horse\n")
    signing = peer(key=hashlib.sha256(b"correct horse").digest())
    assert upload([signing], "--signing-key", str(key_file))[0] == 0
    assert all(message.get_signed() for message in signing.heard)
    status, text = upload([peer()], "--signing-key", str(key_file), "--timeout", "1.5")
    assert (status, "not signed with this key" in text) == (1, True)


def test_arducopter_with_a_key_obeys_only_signed_uploads(upload, vehicles, tmp_path):
    (copter,) = vehicles("genuine-ardupilot", speed_up=6)
    (key_file := tmp_path / "key").write_text((key := bytes(range(32))).hex())
    now = int((time.time() - 1_420_070_400) * 1e5)
    copter.pilot.mav.setup_signing_send(*copter.pilot.target, key, now)
    assert upload([copter], "--signing-key", str(key_file))[0] == 0
    assert upload([copter])[0] == 1
