"""Floors, ceilings and the keep-in boundary, from planning to the drone's own way home."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from wsn_mission_planner import (
    DroneSpec,
    Field,
    InputError,
    PlanError,
    Sensor,
    Settings,
    Zone,
    plan,
    read_plan,
    replan,
    verify,
    write_plan,
)
from wsn_mission_planner.model.height_grid import HeightGrid
from wsn_mission_planner.model.terrain import Terrain
from wsn_mission_planner.onboard.detours import Detours
from wsn_mission_planner.protocol.routes import drone_route

WALL = ((400, -300), (600, -300), (600, 300), (400, 300))
SKY = ((-2000, -2000), (2000, -2000), (2000, 2000), (-2000, 2000))
# A U, with the pad at the top of one arm and the sensor at the top of the other.
FARM = ((-100, 100), (-100, -600), (1100, -600), (1100, 100), (900, 100), (900, -400))
FARM += ((100, -400), (100, 100))
FAR_SIDE = (Sensor("far", 1000, 0, range_m=1),)


def planned(*zones, keep_in=(), zone_window=None, sensors=FAR_SIDE, **settings):
    field = Field(sensors, zones, keep_in=keep_in, zone_window=zone_window)
    usual = {"home": (0, 0), "effort": 0} | ({} if "fleet" in settings else {"drones": 1})
    return plan(field, Settings(**usual | settings))


def paths(mission):
    return shapely.MultiLineString([route.path for route in mission.routes])


@pytest.mark.parametrize(
    ("limits", "settings", "goes_round"),
    [
        ({"floor_m": 50, "ceiling_m": 80}, {"altitude": 30}, False),
        ({"floor_m": 50, "ceiling_m": 80}, {"altitude": 60}, True),
        ({"floor_m": 50, "ceiling_m": 80}, {"altitude": 90}, False),
        ({"floor_m": 50, "ceiling_m": 80}, {"altitude": 45, "clearance": 10}, True),
        ({"floor_m": 50, "ceiling_m": 80}, {"altitude": 85, "clearance": 10}, True),
        ({"floor_m": 900, "floor_above_sea": True}, {}, True),
        ({"floor_m": 900, "floor_above_sea": True}, {"highest_ground": 860}, False),
        ({"floor_m": 900, "floor_above_sea": True}, {"highest_ground": 880}, True),
        ({"ceiling_m": 10, "ceiling_above_sea": True}, {"highest_ground": 500}, True),
    ],
)
def test_a_zone_bars_only_the_drones_that_would_enter_it(limits, settings, goes_round):
    mission = planned(Zone("wall", WALL, **limits), **settings)
    # There and back: straight, or by two corners of the wall.
    assert mission.distance_m == pytest.approx(2400 if goes_round else 2000, rel=0.02)


@pytest.mark.parametrize(
    ("limits", "goes_round"),
    [
        ({"floor_m": 650, "floor_above_sea": True}, False),
        ({"floor_m": 600, "floor_above_sea": True}, True),  # max_height reaches 620 m
        ({"ceiling_m": 520, "ceiling_above_sea": True}, False),
        ({"ceiling_m": 540, "ceiling_above_sea": True}, True),
    ],
)
def test_terrain_settles_limits_above_the_sea(limits, goes_round):
    plateau = Terrain.exact(HeightGrid(-1000, -1000, 100, np.full((21, 31), 500.0)))
    field = Field(FAR_SIDE, (Zone("wall", WALL, **limits),), terrain=plateau)
    mission = plan(field, Settings(home=(0, 0), drones=1, effort=0))
    assert mission.distance_m == pytest.approx(2400 if goes_round else 2000, rel=0.02)


def test_an_unsettled_floor_is_said():
    mission = planned(Zone("TMA", WALL, floor_m=900, floor_above_sea=True))
    assert any("'TMA'" in text and "--highest-ground" in text for text in mission.warnings)


def test_drones_barred_by_as_many_zones_may_be_barred_by_different_ones():
    def ring(x):
        hole = shapely.Point(x, 0).buffer(100, quad_segs=2).exterior.coords
        return shapely.Point(x, 0).buffer(200, quad_segs=2).exterior.coords, (hole,)

    zones = Zone("low", *ring(500), ceiling_m=40), Zone("high", *ring(-500), floor_m=40)
    sensors = Sensor("east", 500, 0, range_m=1), Sensor("west", -500, 0, range_m=1)
    fleet = DroneSpec("under", altitude=30), DroneSpec("over", altitude=50)
    mission = planned(*zones, sensors=sensors, fleet=fleet)
    read = {r.drone: mission.stops_by_id[r.stops[0]].sensors for r in mission.routes}
    assert read == {"under": ("west",), "over": ("east",)}


def test_a_pad_may_lie_under_a_floor_but_no_drone_climbs_through_it():
    lid = Zone("lid", SKY, floor_m=50, ceiling_m=60)
    assert not planned(lid, altitude=40).unserved
    with pytest.raises(InputError, match=r"inside the zone 'lid'.*below 50 m.*up to 70 m"):
        planned(lid, altitude=70)


def test_a_deadline_adds_no_drone_above_a_floor():
    sensors = tuple(Sensor(f"S{n}", 900 * x, 900 * y) for n, (x, y) in enumerate([(1, 0), (0, 1)]))
    with pytest.raises(InputError, match="no fleet meets the deadline"):
        planned(Zone("lid", SKY, floor_m=38), sensors=sensors, deadline=1, level_spacing=5)


@pytest.mark.parametrize("limit", ["keep_in", "zone_window"])
def test_no_leg_leaves_the_boundary_and_nor_does_the_way_home(limit):
    bounds = {"keep_in": (Zone("farm", FARM),), "zone_window": FARM}
    mission = planned(**{limit: bounds[limit]}, clearance=10)
    inner = shapely.Polygon(FARM).buffer(-9.99)
    assert not mission.unserved
    assert inner.covers(paths(mission))
    detours = Detours(drone_route(mission, mission.drones[0], 1).keep_outs)
    assert inner.covers(shapely.LineString(detours.between((1000, 0), (0, 0))))
    # Blown out of it, a drone goes back in by the shortest way.
    assert detours.between((1150, 0), (0, 0))[1] == pytest.approx((1090, 0), abs=0.1)
    assert inner.covers(paths(replan(mission)))


def test_reading_in_flight_stays_within_the_boundary():
    sensors = tuple(Sensor(f"S{x}", x, -350, range_m=150) for x in range(0, 1001, 250))
    mission = planned(keep_in=(Zone("farm", FARM),), sensors=sensors, read_in_flight=True)
    assert mission.reads_in_flight
    assert shapely.Polygon(FARM).covers(paths(mission))


def test_a_sensor_is_read_over_the_boundary_or_else_named():
    sensors = Sensor("near", 150, 0, range_m=100), Sensor("beyond", 500, 0, range_m=100)
    mission = planned(keep_in=(Zone("farm", FARM),), sensors=sensors)
    assert [(each.id, "keep-in boundary" in each.reason) for each in mission.unserved] == [
        ("beyond", True)
    ]


@pytest.mark.parametrize(
    ("area", "settings", "message"),
    [
        (Zone("farm", FARM), {"home": (500, 0)}, "outside the keep-in boundary"),
        (Zone("farm", FARM), {"home": (95, 0), "clearance": 10}, "within 10 m of the keep-in"),
        (Zone("farm", FARM, ceiling_m=25), {}, "ceiling of 25 m"),
    ],
)
def test_a_pad_must_be_inside_the_boundary(area, settings, message):
    with pytest.raises(InputError, match=message):
        planned(keep_in=(area,), **settings)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"zones": (Zone("layer", WALL, floor_m=20, ceiling_m=40),)}, "flies into zone 'layer'"),
        ({"zones": (Zone("sea", WALL, floor_m=900, floor_above_sea=True),)}, "into zone 'sea'"),
        ({"zones": (Zone("lid", SKY, floor_m=10, ceiling_m=20),)}, "climbs into zone 'lid'"),
        ({"keep_in": (Zone("farm", FARM),)}, "outside the keep-in boundary"),
        ({"keep_in": (Zone("low", SKY, ceiling_m=20),)}, "above the ceiling of 'low'"),
        ({"zone_window": FARM}, "outside the area whose zones were read"),
    ],
)
def test_verification_does_not_ask_the_zone(monkeypatch, change, message):
    mission = planned()
    monkeypatch.setattr(Zone, "bars", lambda *_: False)
    monkeypatch.setattr(Zone, "span_m", lambda *_: (1e9, 1e9))
    with pytest.raises(PlanError, match=message):
        verify(replace(mission, field=replace(mission.field, **change)))


def test_the_plan_file_keeps_limits_boundary_window_and_doubts(tmp_path):
    zone = Zone("layer", WALL, floor_m=50, ceiling_m=900, ceiling_above_sea=True)
    field = Field(
        FAR_SIDE, (zone,), warnings=("a doubt",), keep_in=(Zone("farm", FARM),), zone_window=SKY
    )
    mission = plan(field, Settings(home=(0, 0), drones=1, effort=0))
    write_plan(mission, tmp_path / "plan.json")
    loaded = read_plan(tmp_path / "plan.json")
    assert loaded.field == mission.field
    assert "a doubt" in replan(loaded).warnings
