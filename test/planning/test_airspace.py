"""Ways round zones, against a plain visibility graph over every corner."""

import itertools
import math

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import dijkstra

from wsn_mission_planner import Field, Sensor, Settings, Zone, plan
from wsn_mission_planner.planning.airspace.keep_outs import Airspace, grown_zones


def star(rng):
    angles = (np.arange(7) + rng.uniform(0, 0.9, 7)) * 2 * math.pi / 7
    spokes = rng.uniform(15, 70, (7, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    return Zone("star", rng.uniform(0, 300, 2) + spokes)


def length_m(path):
    return sum(itertools.starmap(math.dist, itertools.pairwise(path)))


def shortest_m(zones, start, end):
    core = shapely.union_all([zone.polygon for zone in zones]).buffer(-1e-6)
    points = [start, end, *(corner for zone in zones for corner in zone.outline)]
    lengths_m = [
        [0 if shapely.LineString([a, b]).intersects(core) else math.dist(a, b) for b in points]
        for a in points
    ]
    return dijkstra(np.array(lengths_m), indices=0)[1]


@pytest.mark.parametrize("seed", range(10))
def test_the_way_round_overlapping_concave_zones_is_the_shortest(seed):
    rng = np.random.default_rng(seed)
    zones = [star(rng) for _ in range(6)]
    start, end = (-80.0, 100.0), (380.0, 200.0)
    assert length_m(Airspace(zones).path(start, end)) == pytest.approx(
        shortest_m(zones, start, end)
    )


def test_a_hole_cannot_be_entered_but_can_be_crossed_within():
    hole = [(1, 1), (9, 1), (9, 9), (6, 9), (5, 3), (4, 9), (1, 9)]
    airspace = Airspace([Zone("atoll", [(0, 0), (10, 0), (10, 10), (0, 10)], (hole,))])
    assert airspace.path((-5, 5), (2, 8)) is None
    assert airspace.path((2, 8), (8, 8)) == ((2, 8), (5, 3), (8, 8))


def test_a_finely_drawn_shore_is_smoothed_outwards_only():
    angles = np.linspace(0, 2 * math.pi, 6000, endpoint=False)
    radii_m = 500 + 5 * np.sin(200 * angles)
    lake = Zone("lake", np.column_stack([radii_m * np.cos(angles), radii_m * np.sin(angles)]))
    (barred,) = grown_zones((lake,), [], clearance_m=0)
    assert barred.vertex_count <= 1500
    assert barred.polygon.contains(lake.polygon)
    assert lake.polygon.buffer(4).contains(barred.polygon)


def test_sensors_behind_a_round_lake_are_served_by_the_way_round_it():
    lake = Zone("lake", shapely.Point(0, 0).buffer(200, quad_segs=5).exterior.coords)
    field = Field([Sensor("behind", 300, 0, range_m=0)], [lake])
    planned = plan(field, Settings(home=(-300, 0), drones=1, clearance=5, effort=0.05))
    tangent_m, arc_m = math.sqrt(300**2 - 205**2), 205 * 2 * math.asin(205 / 300)
    assert planned.distance_m == pytest.approx(2 * (2 * tangent_m + arc_m), rel=0.005)


def test_a_sensor_on_a_wall_is_read_from_its_own_side():
    barn = Zone("barn", [(0, -50), (40, -50), (40, 50), (0, 50)], height_m=100)
    field = Field([Sensor("far wall", 40, 0)], [barn])
    (stop,) = plan(field, Settings(home=(-200, 0), drones=1, effort=0.05)).stops
    assert stop.x >= 40


def test_a_sensor_just_in_range_of_the_clearance_is_served():
    zone = Zone("zone", [(500, -500), (1500, -500), (1500, 500), (500, 500)])
    settings = Settings(home=(0, 0), clearance=50, effort=0.05)
    assert not plan(Field([Sensor("a", 549.5, 0)], [zone]), settings).unserved


def test_a_deadline_takes_a_higher_drone_where_only_that_serves_every_sensor():
    outer, inner = (shapely.box(500 - m, -m, 500 + m, m).exterior.coords for m in (60, 50))
    field = Field([Sensor("a", 500, 0)], [Zone("wall", outer, (inner,), height_m=31)])
    sized = plan(field, Settings(home=(0, 0), radius=20, deadline=3600, effort=0.05))
    assert (len(sized.drones), sized.unserved) == (2, ())
