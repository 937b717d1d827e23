"""The autopilot formats, read back by pymavlink and MAVSDK."""

import json
import math
from dataclasses import replace

import pytest
import shapely
from mavsdk import ComponentType, Configuration, Mavsdk
from mavsdk.plugins.mission_raw import MissionRaw
from pymavlink import mavwp
from pymavlink.dialects.v20 import common as mavlink

from wsn_mission_planner.formats.exports.folder import export
from wsn_mission_planner.model import InputError

TAKE_OFF, SPEED, WAYPOINT, LAND = 22, 178, 16, 21
# Command, metres east and north, altitude and hover. The two sensors need 2.1 s + 0.8 s.
ROUND_THE_LAKE = [
    (TAKE_OFF, 0, 0, 30, 0),
    (WAYPOINT, 94, -46, 30, 0),
    (WAYPOINT, 206, -46, 30, 0),
    (WAYPOINT, 300, 10, 30, 3),
    (WAYPOINT, 206, -46, 30, 0),
    (WAYPOINT, 94, -46, 30, 0),
    (WAYPOINT, 0, 0, 30, 0),
    (LAND, 0, 0, 0, 0),
]


@pytest.fixture(scope="module")
def importer():
    """MAVSDK imports only for a vehicle that it has heard, so it is handed one heartbeat."""
    with Mavsdk(Configuration.create_with_component_type(ComponentType.GROUND_STATION)) as sdk:
        sdk.add_any_connection("raw://")
        vehicle = mavlink.MAVLink(None, 1, 1)
        heartbeat = vehicle.heartbeat_encode(2, mavlink.MAV_AUTOPILOT_PX4, 0, 0, 0)
        sdk.pass_received_raw_bytes(heartbeat.pack(vehicle))
        yield MissionRaw(sdk.first_autopilot(30))


def load_waypoints(path):
    loader = mavwp.MAVWPLoader()
    loader.load(str(path))
    return loader.wpoints


def flown(items, metres, degree=1):
    assert {item.frame for item in items if item.command != SPEED} <= {3, 6}  # above home
    return [
        (item.command, *metres(item.x / degree, item.y / degree), item.z, item.param1)
        for item in items
        if item.command != SPEED
    ]


def test_pymavlink_reads_home_take_off_speed_bends_hover_and_landing(survey, metres, tmp_path):
    export(survey, "waypoints", tmp_path)
    home, *items = load_waypoints(tmp_path / "heavy_sortie_1.waypoints")
    assert (home.command, home.x, home.y) == (WAYPOINT, 47, 8)
    assert flown(items, metres) == ROUND_THE_LAKE
    assert (items[1].command, items[1].param1, items[1].param2) == (SPEED, 1, 8)
    assert all(item.autocontinue and not math.isnan(item.param4) for item in items)


def test_mavsdk_reads_the_same_flight_from_both_formats(survey, importer, metres, tmp_path):
    qgc, *_ = export(survey, "qgc", tmp_path)
    waypoints, *_ = export(survey, "waypoints", tmp_path)
    from_qgc = importer.import_qgroundcontrol_mission(str(qgc)).mission_items
    from_text = importer.import_mission_planner_mission(str(waypoints)).mission_items
    for items in (from_qgc, from_text[-len(from_qgc) :]):
        assert flown(items, metres, 1e7) == ROUND_THE_LAKE
        assert (items[1].command, items[1].param2) == (SPEED, 8)


def test_each_sortie_has_a_file_with_its_drones_pad_level_and_speed(survey, metres, tmp_path):
    files = export(survey, "waypoints", tmp_path)
    assert [file.stem for file in files] == ["heavy_sortie_1", "heavy_sortie_2", "light_sortie_1"]
    home, *items = load_waypoints(files[2])
    assert metres(home.x, home.y) == (-20, 20)
    assert items[1].param2 == 12
    assert flown(items, metres) == [
        (TAKE_OFF, -20, 20, 45, 0),
        (WAYPOINT, -200, 200, 45, 3),  # a whole number of seconds is not rounded further
        (WAYPOINT, -20, 20, 45, 0),
        (LAND, -20, 20, 0, 0),
    ]


def test_the_geofence_is_the_zones_that_bar_each_drone(survey, importer, metres, tmp_path):
    low, _, high = export(survey, "qgc", tmp_path)
    lake, barn = (zone.polygon for zone in survey.field.zones)
    for file, barred in ((low, lake | barn), (high, lake)):
        corners = importer.import_qgroundcontrol_mission(str(file)).geofence_items
        assert {corner.command for corner in corners} == {5002}  # exclusion
        pieces = []
        while corners:
            count = int(corners[0].param1)
            pieces.append(shapely.Polygon([metres(c.x / 1e7, c.y / 1e7) for c in corners[:count]]))
            corners = corners[count:]
        assert shapely.union_all(pieces).equals(barred)  # so the island stays open


def test_the_plan_file_has_the_keys_that_qgroundcontrol_requires(survey, tmp_path):
    plan = json.loads(export(survey, "qgc", tmp_path)[0].read_text())
    assert (plan["fileType"], plan["version"]) == ("Plan", 1)
    assert [plan[part]["version"] for part in ("mission", "geoFence", "rallyPoints")] == [2, 2, 2]
    assert plan["mission"]["plannedHomePosition"] == [47, 8, 0]
    assert [item["doJumpId"] for item in plan["mission"]["items"]] == list(range(1, 10))
    assert plan["mission"]["items"][0]["params"] == [0, 0, 0, None, 47, 8, 30]


def test_a_stop_above_the_pad_keeps_its_hover(survey, metres, tmp_path):
    stop = replace(survey.stops[0], x=0, y=0)
    route = replace(survey.routes[0], track=(), path=((0, 0), (0, 0), (0, 0)))
    (file,) = export(replace(survey, stops=(stop,), routes=(route,)), "waypoints", tmp_path)
    expected = [(TAKE_OFF, 0, 0, 30, 0), (WAYPOINT, 0, 0, 30, 3), (LAND, 0, 0, 0, 0)]
    assert flown(load_waypoints(file)[1:], metres) == expected


def test_a_sortie_that_begins_in_the_air_has_no_take_off(survey, metres, tmp_path, caplog):
    route = replace(survey.routes[0], track=(), path=survey.routes[0].path[2:], airborne=True)
    (file,) = export(replace(survey, routes=(route,)), "waypoints", tmp_path)
    assert flown(load_waypoints(file)[1:], metres) == ROUND_THE_LAKE[2:]
    assert "heavy_sortie_1: it begins in the air" in caplog.text


@pytest.mark.parametrize("file_format", ["waypoints", "qgc"])
def test_a_flat_plan_cannot_be_flown(survey, file_format, tmp_path):
    flat = replace(survey, drones=tuple(replace(drone, altitude_m=0) for drone in survey.drones))
    with pytest.raises(InputError, match=r"altitude 0.*cannot be flown.*--altitude"):
        export(flat, file_format, tmp_path)
    assert not list(tmp_path.iterdir())
