"""Missions with heights and with speed changes, flown on the genuine simulators."""

import random
from dataclasses import replace

import numpy as np
import pyproj
import pytest

from test.rigs.autopilots.places import ORIGIN, local_track
from test.rigs.autopilots.sorties import fly_export
from wsn_mission_planner import FieldOptions, Settings, plan, read_field
from wsn_mission_planner.formats.exports.named_sortie import sorties_of
from wsn_mission_planner.model import Field, Origin, Sensor

ONE_DRONE = {"drones": 1, "home": (0, 0), "effort": 0.3}


def scattered(count, half_m):
    rng = random.Random(3)
    return [(rng.uniform(-half_m, half_m), rng.uniform(-half_m, half_m)) for _ in range(count)]


def flown(vehicle, planned):
    """Fly the one sortie in time, and return its track as columns of time, x, y and height."""
    planned = replace(planned, field=replace(planned.field, origin=Origin(*ORIGIN)))
    (sortie,) = sorties_of(planned)
    start_s, end_s = fly_export(vehicle, planned, sortie)
    planned_s, count = sortie.route.duration_s, len(sortie.waypoints)
    print(f"{count} waypoints, planned {planned_s:.1f} s, flown {end_s - start_s:.1f} s")
    assert end_s - start_s == pytest.approx(planned_s, rel=0.08)
    return np.array([point for point in local_track(vehicle) if point[0] >= start_s]).T


def test_a_mission_over_real_heights(vehicles, data_dir, tmp_path):
    """The simulator's ground is flat, so the pad is below a slope and the raster judges."""
    rasterio = pytest.importorskip("rasterio")
    from scipy.ndimage import map_coordinates, maximum_filter

    path = data_dir / "terrain/mongon.tif"
    with rasterio.open(path) as raster:
        heights, to_cell = raster.read(1).astype(float), ~raster.transform
        inner = (maximum_filter(heights, 15) - heights)[25:-25, 25:-25]
        row, column = np.add(np.unravel_index(inner.argmax(), inner.shape), 25)
        to_earth = pyproj.Transformer.from_crs(raster.crs, 4326)
        origin = to_earth.transform(*raster.xy(row, column))
        local = f"+proj=aeqd +lat_0={origin[0]} +lon_0={origin[1]} +ellps=WGS84"
        to_raster = pyproj.Transformer.from_crs(local, raster.crs)

    def ground_m(x, y):
        columns, rows = to_cell * to_raster.transform(np.asarray(x), np.asarray(y))
        return map_coordinates(heights, [rows - 0.5, columns - 0.5], order=1) - heights[row, column]

    places = [place for place in scattered(24, 220) if ground_m(*np.c_[place].T)[0] > 20][:5]
    rows = (f"S{number},{x},{y}" for number, (x, y) in enumerate(places))
    (file := tmp_path / "field.csv").write_text("\n".join(["id,x,y", *rows]))
    field = read_field(file, FieldOptions(origin=origin, terrain=str(path)))
    planned = plan(field, Settings(autopilot="ardupilot", **ONE_DRONE))
    _, x, y, height = flown(*vehicles("genuine-ardupilot", speed_up=30), planned)
    over_m = (height - ground_m(x, y))[np.hypot(x, y) > 5]
    print(f"up to {height.max():.0f} m; {over_m.min():.1f} to {over_m.max():.1f} m over the ground")
    assert (height.max() > 100, over_m.min() > 29, over_m.max() < 121) == (True, True, True)


def link_rate(share):
    """The paper's model, for one sensor at a share of its range."""
    efficiency = np.maximum(0.5, 1 - np.maximum(0, (share - 0.3) / 0.7) ** 1.5)
    slowing = np.maximum(np.maximum(0, 0.7 * share - 0.2), 1 / efficiency - 1)
    return (share <= 1) / (1 + slowing)


@pytest.mark.parametrize("kind", ["ardupilot", "px4"])
@pytest.mark.parametrize(("range_m", "read_times_s"), [(100, (3,)), (40, (3, 3, 15, 40))])
def test_a_mission_that_reads_in_flight(vehicles, kind, range_m, read_times_s):
    """In the plan's order and one at a time, each sensor gets its time in one unbroken window."""
    sensors = {
        f"S{n}": Sensor(f"S{n}", x, y, read_time_s=read_times_s[n % len(read_times_s)])
        for n, (x, y) in enumerate(scattered(int(range_m * 0.3), 3.5 * range_m))
    }
    settings = Settings(autopilot=kind, read_in_flight=True, radius=range_m, **ONE_DRONE)
    planned = plan(Field(tuple(sensors.values())), settings)
    assert planned.routes[0].reads_in_flight
    times, x, y, _ = flown(*vehicles(f"genuine-{kind}", speed_up=15), planned)
    step = 1
    for window in planned.routes[0].readings:
        sensor, got_s = sensors[window.sensor], 0.0
        rates = link_rate(np.hypot(x - sensor.x, y - sensor.y) / range_m)
        while got_s < sensor.read_time_s:
            assert step < len(times), f"{sensor.id} did not get its time"
            got_s = (got_s + rates[step] * (times[step] - times[step - 1])) * (rates[step] > 0)
            step += 1
