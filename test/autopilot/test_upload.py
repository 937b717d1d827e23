import itertools
import socket
import threading

import openpyxl
import pytest
from pymavlink.dialects.v20 import common as mavlink
from pyproj import Geod

from wsn_mission_planner.autopilot import pace
from wsn_mission_planner.cli.main import main

HEAVY = ("--drone", "heavy", "--sortie", "1")
COMMANDS = [22, 178, 16, 16, 16, 16, 16, 16, 21]
# Only a test of silence ever waits this long.
PATIENT = ("--timeout", "120")


@pytest.fixture
def upload(pytestconfig, capsys):
    def run(address, *flags):
        plan = str(pytestconfig.rootpath / "test/survey_plan.json")
        status = main(["upload", plan, "--to", address, *PATIENT, *flags])
        return status, "".join(capsys.readouterr())

    return run


@pytest.fixture
def send(upload, vehicle):
    return lambda *flags: upload(vehicle.address, *HEAVY, "--system", "1", *flags)


def altering(kind, **fields):
    def alter(message):
        if message.get_type() == kind:
            vars(message).update(fields)
        return [message]

    return alter


def metres_between(item, latitude, longitude):
    return Geod(ellps="WGS84").inv(item.y / 1e7, item.x / 1e7, longitude, latitude)[2]


def assert_is_the_first_sortie(items):
    assert [item.command for item in items] == COMMANDS
    assert [item.z for item in items] == [30, 0, 30, 30, 30, 30, 30, 30, 0]
    assert (items[1].param2, items[4].param1) == (8, 3)
    assert (items[-1].x, items[-1].y) == (470_000_000, 80_000_000)
    assert metres_between(items[4], 47, 8) == pytest.approx(300.17, abs=0.02)


def test_three_commands_lead_from_a_spreadsheet_to_a_mission_that_mavsdk_holds(vehicle, tmp_path):
    loggers = {"Well": (46.952, 7.441), "Oak": (46.955, 7.446), "Weir": (46.949, 7.447)}
    book = openpyxl.Workbook()
    for row in (("Name", "Lat", "Long"), *((name, *place) for name, place in loggers.items())):
        book.active.append(row)
    book.save(sheet := tmp_path / "loggers.xlsx")
    out, how = str(tmp_path), ["--home", "46.95,7.44", "--drones", "1", "--effort", "0.05"]
    assert main(["plan", str(sheet), *how, "--out", out]) == 0
    assert main(["export", out, "--format", "qgc", "--out", out]) == 0
    assert main(["upload", out, "--to", vehicle.address, *PATIENT]) == 0
    items = vehicle.stored()
    hovers = [item for item in items if item.command == 16 and item.param1 >= 3]
    for place in loggers.values():
        assert min(metres_between(hover, *place) for hover in hovers) <= 100.02
    assert (items[-1].command, items[-1].x, items[-1].y) == (21, 469_500_000, 74_400_000)


@pytest.mark.parametrize("vehicle", ["udp", "serial"], indirect=True)
def test_the_vehicle_holds_the_sortie_and_is_asked_only_for_its_position(vehicle, send):
    status, text = send()
    assert (status, "System 1 holds heavy_sortie_1" in text) == (0, True)
    assert_is_the_first_sortie(vehicle.stored())
    assert {message.get_type() for message in vehicle.sent_to_it} <= {
        *("HEARTBEAT", "COMMAND_LONG"),
        *("MISSION_COUNT", "MISSION_ITEM_INT"),
        *("MISSION_REQUEST_LIST", "MISSION_REQUEST_INT", "MISSION_ACK"),
    }
    commands = {(m.command, m.param1) for m in vehicle.sent_to_it if hasattr(m, "confirmation")}
    assert commands == {(mavlink.MAV_CMD_REQUEST_MESSAGE, 33)}
    assert "could not be checked that it stands on the pad" in text


def test_a_fifth_of_the_packets_may_be_lost_each_way(vehicle, send):
    lost = []

    def lossy(lost_turn):
        # By count: with dice, a slow machine's extra retries could meet a long run of losses.
        fates = itertools.cycle(turn == lost_turn for turn in range(5))

        def pass_or_lose(message):
            if message.get_type().startswith("MISSION") and next(fates):
                lost.append(message)
                return []
            return [message]

        return pass_or_lose

    vehicle.up, vehicle.down = lossy(0), lossy(2)
    assert send()[0] == 0
    assert len(lost) >= 4
    assert_is_the_first_sortie(vehicle.stored())


def test_every_packet_may_come_twice(vehicle, send):
    vehicle.down = lambda message: [message, message]
    assert send()[0] == 0
    assert_is_the_first_sortie(vehicle.stored())


def test_the_read_back_stands_in_for_a_lost_acknowledgement(vehicle, send):
    vehicle.down = lambda message: [] if message.get_type() == "MISSION_ACK" else [message]
    assert send()[0] == 0
    assert_is_the_first_sortie(vehicle.stored())


def test_a_read_back_that_breaks_off_is_begun_again_without_writing_again(vehicle, send):
    def deaf_in_the_first_read(message):
        lists = [sent.get_type() for sent in vehicle.sent_to_it].count("MISSION_REQUEST_LIST")
        return [] if lists == 1 and message.get_type() == "MISSION_REQUEST_INT" else [message]

    vehicle.up = deaf_in_the_first_read
    assert send()[0] == 0
    kinds = [message.get_type() for message in vehicle.sent_to_it]
    first = kinds.index("MISSION_REQUEST_LIST")
    again = kinds.index("MISSION_REQUEST_LIST", first + 1)
    assert "MISSION_COUNT" not in kinds[first:again]


def test_repeats_come_soon_on_a_quick_link_and_never_before_a_slow_ones_answer():
    quick, radio = pace.Pace(), pace.Pace()
    for _ in range(10):
        quick.answered(0.002)
        radio.answered(0.4)
    assert quick.wait_s < 0.2 < 0.4 < radio.wait_s
    for _ in range(20):
        quick.missed()
    assert quick.wait_s == radio.wait_s


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"x": 470_000_100}, "latitude 47.00001, not 47"),
        ({"y": 0}, "longitude 0, not 8"),
        ({"z": float("nan")}, "altitude nan, not 30"),
        ({"param1": 1}, "hover 1, not 0"),
        ({"param2": 5}, "speed 5, not 8"),
        ({"frame": 0}, "frame 0, not 3"),
        ({"command": 20}, "command 20, not 22"),
    ],
)
def test_a_mission_that_comes_back_changed_is_an_error(vehicle, send, fields, complaint):
    vehicle.down = altering("MISSION_ITEM_INT", **fields)
    status, text = send()
    assert (status, complaint in text, "Do not fly" in text) == (1, True, True)


def test_ardupilot_gets_a_home_first_and_may_trim_what_it_stores(vehicle, send):
    def like_ardupilot(message):
        if message.get_type() == "HEARTBEAT":
            message.autopilot = mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA
        elif message.get_type() == "MISSION_ITEM_INT":
            if message.seq == 0:
                message.x, message.y, message.z = 1, 2, 488  # its own home
            elif message.command == 178:
                message.frame = 0
            else:
                message.param2, message.param4, message.z = 0, 0, message.z - 0.01
        return [message]

    vehicle.down = like_ardupilot
    assert send("--ignore-battery")[0] == 0
    home, *items = vehicle.stored()
    assert (home.command, home.frame, home.x) == (16, 0, 470_000_000)
    assert_is_the_first_sortie(items)


def test_the_geofence_is_replaced_only_when_asked(vehicle, send):
    assert "geofence is left as it is" in send()[1]
    assert [item.mission_type for item in vehicle.stored()] == [0] * len(COMMANDS)
    assert {getattr(message, "mission_type", 0) for message in vehicle.sent_to_it} == {0}
    assert send("--fence")[0] == 0
    assert {corner.command for corner in vehicle.stored(mavlink.MAV_MISSION_TYPE_FENCE)} == {5002}
    assert_is_the_first_sortie(vehicle.stored())


def test_a_refusal_is_named(vehicle, send):
    vehicle.down = altering("MISSION_ACK", type=mavlink.MAV_MISSION_NO_SPACE)
    status, text = send()
    assert (status, "MAV_MISSION_NO_SPACE" in text) == (1, True)


def test_a_link_that_dies_midway_is_an_error(vehicle, send, monkeypatch):
    monkeypatch.setattr(pace, "_LONGEST_S", 0.05)
    vehicle.up = lambda message: [] if message.get_type() == "MISSION_ITEM_INT" else [message]
    # MAVSDK gives up in its own time, and that must not get through either.
    vehicle.down = lambda message: [] if message.get_type() == "MISSION_ACK" else [message]
    status, text = send()
    assert (status, "of 9 items. Do not fly" in text) == (1, True)


def test_an_armed_vehicle_is_left_alone(vehicle, send):
    vehicle.down = altering("HEARTBEAT", base_mode=mavlink.MAV_MODE_FLAG_SAFETY_ARMED)
    status, text = send()
    assert (status, "is armed" in text) == (1, True)
    assert not any(message.get_type().startswith("MISSION") for message in vehicle.sent_to_it)


def test_with_two_vehicles_on_the_link_the_user_chooses(vehicle, upload, send):
    def with_a_neighbour(message):
        vehicle.say(mavlink.MAVLink_heartbeat_message(2, 12, 0, 0, 0, 3), systems=(7, 1))
        return [message]

    vehicle.down = with_a_neighbour
    status, text = upload(vehicle.address, *HEAVY)
    assert (status, "(system 1, system 7): give --system" in text) == (2, True)
    assert send()[0] == 0


def test_a_vehicle_away_from_its_pad_gets_a_warning(vehicle, send):
    fix = mavlink.MAVLink_global_position_int_message(0, 470_010_000, 80_000_000, 0, 0, 0, 0, 0, 0)
    vehicle.down = lambda message: [fix, message]
    assert "stands 111 m from the pad" in send()[1]


def test_silence_is_an_error(vehicle, send):
    vehicle.down = lambda _: []
    status, text = send("--timeout", "0.2")
    assert (status, "no heartbeat from system 1 within 0.2 s" in text) == (1, True)


def test_a_tcp_peer_that_hangs_up_is_an_error(upload):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(120)
        hang_up = threading.Thread(target=lambda: server.accept()[0].close())
        hang_up.start()
        status, text = upload(f"tcp:127.0.0.1:{server.getsockname()[1]}", *HEAVY)
        hang_up.join()
    assert (status, "closed the connection" in text) == (1, True)


def test_the_address_has_no_default(pytestconfig, capsys):
    assert main(["upload", str(pytestconfig.rootpath / "test/survey_plan.json"), *HEAVY]) == 2
    assert "--to" in capsys.readouterr().err


@pytest.mark.parametrize("address", ["", "14550", "udp:14550", "udpout:127.0.0.1:70000"])
def test_a_bad_address_shows_the_good_forms(upload, address):
    status, text = upload(address, *HEAVY)
    assert (status, "udpin:HOST:PORT" in text) == (2, True)


def test_an_ordinary_file_is_not_a_serial_port(upload, tmp_path):
    (file := tmp_path / "flight.tlog").write_text("kept")
    status, text = upload(str(file), *HEAVY)
    assert (status, "cannot open" in text, file.read_text()) == (2, True, "kept")


@pytest.mark.parametrize(
    ("flags", "hint"),
    [
        ((), "give --drone, one of heavy, light"),
        (("--drone", "spare"), "'spare' has no sortie"),
        (("--drone", "heavy"), "give --sortie, from 1 to 2"),
        (("--drone", "light", "--sortie", "2"), "light flies 1 sortie"),
    ],
)
def test_the_sortie_is_never_guessed(upload, tmp_path, flags, hint):
    status, text = upload(str(tmp_path / "no_port"), *flags)
    assert (status, hint in text) == (2, True)
