"""Plans over terrain, held against the raster itself and against ground that has a formula."""

import json
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from test.rigs.hill_audit import HillAudit
from test.rigs.hills import ORIGIN, cliffs, draped_makespan_s, hilly_case, made_up_raster, ridges
from wsn_mission_planner import (
    DroneSpec,
    DroneState,
    Field,
    FieldOptions,
    InputError,
    PlanError,
    Sensor,
    Settings,
    load_field,
    plan,
    replan,
    verify,
    with_terrain,
)
from wsn_mission_planner.formats.plan_file import plan_from_json, plan_to_json
from wsn_mission_planner.model.height_grid import HeightGrid
from wsn_mission_planner.model.terrain import Terrain
from wsn_mission_planner.planning.terrain.levels import NoRoomError
from wsn_mission_planner.report import write_map, write_report
from wsn_mission_planner.support.resources import resource_path
from wsn_mission_planner.verification.space import straightened

RASTER = resource_path("hills") / "elevation.tif"
QUICK = Settings(effort=0.05)
LONE = replace(QUICK, drones=1, home=(0, 0))


def on_ground(ground, *places, **sensor):
    x, y = np.meshgrid(*[np.arange(-1000.0, 1001, 10)] * 2)
    terrain = Terrain.exact(HeightGrid(-1000, -1000, 10, 500 + ground(x, y)))
    sensors = [Sensor(f"S{n}", *place, **sensor) for n, place in enumerate(places, 1)]
    return Field(sensors, terrain=terrain)


def faults(planned, raster):
    return HillAudit(json.loads(plan_to_json(planned)), raster).faults()


@pytest.fixture(scope="module")
def example():
    options = FieldOptions(terrain=str(RASTER))
    return plan(*load_field(resource_path("hills") / "sensors.csv", options, QUICK))


@pytest.fixture(scope="module")
def flat(example):
    return plan(replace(example.field, terrain=None), example.settings)


def test_the_example_clears_the_ground_that_a_flat_plan_flies_into(example, flat):
    assert (faults(example, RASTER), example.unserved, example.warnings) == ([], (), ())
    assert {"under altitude", "blocked by the ground"} <= set(faults(flat, RASTER))
    assert example.makespan_s < draped_makespan_s(flat, example)


@pytest.mark.parametrize("ground", [ridges, cliffs])
def test_fields_that_mix_every_constraint_hold_against_the_raster(tmp_path, ground):
    raster = made_up_raster(tmp_path / "a.tif", ground)
    found = {}
    for seed in range(6):
        with suppress(NoRoomError):  # a pad may stand at the foot of a cliff
            found[seed] = faults(plan(*hilly_case(seed, raster)), raster)

    assert len(found) >= 4
    assert found == {seed: [] for seed in found}


@pytest.mark.parametrize("name", ["mongon.tif", "expos.tif"])
def test_real_rasters(data_dir, name):
    raster = data_dir / "terrain" / name
    assert faults(plan(*hilly_case(1, raster)), raster) == []


def test_an_even_slope_needs_no_waypoint_and_takes_its_height_over_the_climb_rate():
    powers = {"cruise_power": 200, "hover_power": 200, "climb_power": 300}
    field = on_ground(lambda x, y: 0.6 * x, (800, 0), range_m=0)

    (route,) = plan(field, replace(LONE, descent_speed=2, **powers)).routes

    start, stop, end = route.waypoints
    assert stop.z - start.z == pytest.approx(480)
    assert stop.arrive_s - start.leave_s == pytest.approx(480 / 3, abs=2.5)
    assert end.arrive_s - stop.leave_s == pytest.approx(480 / 2, abs=2.5)
    assert route.energy_wh * 3600 == pytest.approx(200 * route.duration_s + 100 * stop.z / 3)


def test_a_ridge_keeps_the_stop_from_where_flat_ground_would_put_it():
    def ridge(x, y):
        return np.maximum(0, 60 - np.abs(x - 540))

    settings = replace(LONE, radius=300, min_quality=0, sensor_time=0, altitude=10)
    field = on_ground(ridge, (620, 0))

    assert plan(replace(field, terrain=None), settings).stops[0].x == pytest.approx(320, abs=1)
    assert plan(field, settings).stops[0].x > 520


def test_the_slant_range_counts_the_slope():
    settings = replace(LONE, slant_range=True, min_quality=0, sensor_time=0)

    (route,) = plan(on_ground(lambda x, y: -0.5 * x, (600, 0)), settings).routes

    stop = route.waypoints[1]
    assert np.hypot(stop.x - 600, stop.z + 300) == pytest.approx(100, abs=2)
    assert np.hypot(stop.x - 600, stop.z + 300) <= 100 + 1e-6


@pytest.mark.parametrize("method", ["joint", "own"])
def test_a_drone_far_below_a_sensor_is_out_of_its_slant_range_too(method):
    field = on_ground(lambda x, y: 1.5 * np.clip(x - 400, 0, 200), (590, 0))
    error = field.terrain.error.with_heights(field.terrain.error.z_m + 4)
    field = replace(field, terrain=replace(field.terrain, error=error))
    settings = replace(LONE, slant_range=True, min_quality=0, sensor_time=0)
    placement = {"joint": None, "own": lambda *_: np.array([[505.0, 0.0]])}[method]

    (route,) = plan(field, settings, placement=placement).routes

    stop = next(waypoint for waypoint in route.waypoints if waypoint.stop)
    assert np.hypot(stop.x - 590, abs(stop.z - 285) + 4) <= 100


def test_drones_go_round_a_cliff_that_max_height_cannot_clear_and_say_so():
    def mesa(x, y):
        return 200.0 * (np.hypot(x - 400, y) < 120)

    field = on_ground(mesa, (800, 0), (400, 0), range_m=30)

    planned = plan(field, LONE)

    assert max(point[3] for point in planned.routes[0].track) <= 120
    assert [entry.id for entry in planned.unserved] == ["S2"]
    assert "too steep" in planned.unserved[0].reason
    assert "too steep to clear it within max_height 120 m" in planned.warnings[0]
    assert replan(planned).field.zones == planned.field.zones
    assert not replan(planned, None, replace(LONE, max_height=300)).unserved


def test_pads_stand_on_their_own_ground():
    fleet = [DroneSpec("low", pad=(-500, 0)), DroneSpec("high", pad=(500, 0))]
    field = on_ground(lambda x, y: 0.3 * x, (-700, 0), (700, 0))

    planned = plan(field, replace(LONE, fleet=fleet))

    ends = {route.drone: (route.track[0][3], route.track[-1][3]) for route in planned.routes}
    assert ends == {"low": pytest.approx((-150, -150)), "high": pytest.approx((150, 150))}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"altitude": 0}, "set it above 0"),
        ({"drones": 25}, r"drone_25 would fly up to \d+ m above the ground, and max_height is 120"),
        ({"deadline": 60, "effort": 0}, "no fleet meets the deadline of 60 s"),
        ({"home": (5000, 0)}, "the terrain has no height at the home"),
    ],
)
def test_what_cannot_be_flown_is_refused(example, changes, cause):
    with pytest.raises(InputError, match=cause):
        plan(example.field, replace(example.settings, **changes))


def test_a_replan_in_the_air_keeps_the_surface_and_the_levels(example):
    states = [DroneState(route.drone, position=route.path[4]) for route in example.routes]
    more = replace(example.settings, drones=4, reoptimise=True)

    after = replan(example, None, more, states=states)

    assert (after.surface, after.drones[:3]) == (example.surface, example.drones)
    assert faults(after, RASTER) == []
    with pytest.raises(InputError, match="in the air, so terrain cannot be added or taken away"):
        replan(example, replace(example.field, terrain=None), states=states)
    higher = example.field.terrain.elevation
    higher = Terrain.exact(higher.with_heights(higher.z_m + 5))
    with pytest.raises(InputError, match="the terrain under it cannot change"):
        replan(example, replace(example.field, terrain=higher), states=states)


def test_the_plan_file_alone_verifies_and_draws(example, tmp_path):
    read = plan_from_json(plan_to_json(example))
    write_map(read, tmp_path / "map.svg")
    write_report(read, tmp_path / "report.html")

    assert read == example
    assert (tmp_path / "map.svg").read_text().count("above the ground") == 3
    assert (tmp_path / "report.html").read_text().count('<figure class="profile">') == 3


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda d: d["settings"].update(max_height=50), "over the max_height of 50 m"),
        (lambda d: d["drones"][1].update(lift_m=4), "the levels of drone_1 and drone_2"),
        (lambda d: d["surface"].update(tolerance_m=1), "off its level"),
        (lambda d: d["terrain"].update(zero_m=300), "not on the ground"),
        (lambda d: d.pop("terrain"), "off its path or its flight level"),
        (lambda d: d["terrain"].update(rows=7), "terrain: its elevation is not 7 by"),
    ],
)
def test_an_edited_plan_file_is_refused(example, edit, cause):
    document = json.loads(plan_to_json(example))
    edit(document)

    with pytest.raises(InputError, match=cause):
        plan_from_json(json.dumps(document))


@pytest.mark.parametrize(
    ("x", "cause"), [(200, r"m above the ground, under its altitude"), (560, "blocks the link")]
)
def test_verification_finds_a_wall_that_the_planner_did_not_see(x, cause):
    settings = replace(LONE, min_quality=0, sensor_time=0)
    planned = plan(on_ground(lambda x, y: 0 * x, (600, 0)), settings)
    terrain = replace(on_ground(lambda east, _: 20.0 * (east == x)).terrain, zero_m=500)
    field, surface = (
        replace(planned.field, terrain=terrain),
        replace(planned.surface, terrain=terrain, slope=5),
    )

    with pytest.raises(PlanError, match=cause):
        verify(replace(planned, field=field, surface=surface))


def test_a_max_height_that_a_flat_plan_breaks_is_not_passed_over_in_silence():
    field = Field([Sensor("a", 200, 0)])
    assert plan(field, replace(QUICK, max_height=36)).warnings == ()
    (warning,) = plan(field, replace(QUICK, max_height=35)).warnings
    assert "drone_3 flies at 36 m, over max_height 35 m" in warning


def test_an_error_at_the_pad_lifts_the_whole_flight():
    field = on_ground(lambda x, y: 0 * x, (300, 0))
    grid, x = field.terrain.elevation, np.arange(-1000.0, 1001, 10)
    error = grid.with_heights(np.where(np.abs(x) <= 20, 8.0, 0.0) + 0 * grid.z_m)
    exact, rough = plan(field, LONE), plan(replace(field, terrain=Terrain(grid, error)), LONE)

    (warning,) = rough.warnings
    assert "ground at a pad is uncertain by 8 m" in warning
    assert min(step.z for step in exact.routes[0].waypoints) < LONE.altitude + 8
    assert min(step.z for step in rough.routes[0].waypoints) >= LONE.altitude + 8
    assert plan_from_json(plan_to_json(rough)).field.terrain == rough.field.terrain
    terrain = replace(rough.field.terrain, pad_error_m=0)
    field, surface = replace(rough.field, terrain=terrain), replace(rough.surface, terrain=terrain)
    with pytest.raises(PlanError, match="error at the pad of drone_1"):
        verify(replace(rough, field=field, surface=surface))


@pytest.mark.parametrize("read_in_flight", [False, True])
def test_a_sensor_at_a_cliffs_edge_is_heard_over_the_raster_itself(tmp_path, read_in_flight):
    raster = made_up_raster(tmp_path / "step.tif", lambda x, y: 500 + 45 * (x > 300), 1200, 10)
    sensors = [Sensor(f"S{n}", 303 + 1.5 * n, 150 * n - 450) for n in range(7)]
    settings = replace(LONE, read_in_flight=read_in_flight, altitude=15, radius=150)
    planned = plan(with_terrain(Field(sensors, origin=ORIGIN), raster, settings), settings)

    assert planned.unserved == ()
    assert faults(planned, raster) == []


def test_two_stops_at_one_corner_do_not_hide_it_from_verification():
    path = np.array([(0, 0), (50, 0), (100, 0), (100 + 1e-12, 1e-12), (100, 80)])
    assert [tuple(each) for each in straightened(path).round()] == [
        (0, 0),
        (100, 0),
        (100, 0),
        (100, 80),
    ]
