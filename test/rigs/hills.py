"""Made-up elevation rasters, and seeded fields on them or on real ones."""

import math
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyproj
import rasterio

from test.rigs.hard_fields import mixed_case
from wsn_mission_planner.flight_model.flight import fly
from wsn_mission_planner.flight_model.following import follow
from wsn_mission_planner.formats.terrain.loading import with_terrain
from wsn_mission_planner.model import Field, Origin, Plan, Settings

# Far enough from its zone's meridian for the raster's north to differ from true north.
ORIGIN, CRS = Origin(46.5, 11.5), "EPSG:32632"


def ridges(x: np.ndarray, y: np.ndarray, seed: int = 0) -> np.ndarray:
    """Sharp crests and valleys at any bearing, with slopes of up to about 45°."""
    rng, z_m = np.random.default_rng(seed), np.full(np.shape(x), 900.0)
    for length_m, height_m in ((1700, 260), (700, 70), (260, 14), (90, 3)):
        bearing, phase = rng.uniform(0, math.tau, 2)
        across_m = x * math.cos(bearing) + y * math.sin(bearing)
        z_m -= height_m * np.abs(np.sin(math.pi * across_m / length_m * 1.5 + phase))
    return z_m


def cliffs(x: np.ndarray, y: np.ndarray, seed: int = 0) -> np.ndarray:
    """Rolling ground, with sheer mesas and pits of 15 to 130 m."""
    rng, z_m = np.random.default_rng(seed), 0.2 * ridges(x, y, seed) + 300
    for _ in range(20):
        (east, north), size_m = rng.uniform(-1000, 1000, 2), rng.uniform(60, 260)
        is_in = np.hypot(x - east, (y - north) * rng.uniform(0.5, 2)) < size_m
        z_m += is_in * rng.choice([-1, 1, 1]) * rng.choice([15, 30, 45, 60, 130])
    return z_m


def write_raster(path, z_m, west, north, cell, crs=CRS, **details) -> Path:
    """Write heights whose first row is the northernmost. `details` go to rasterio."""
    z_m, unit = np.asarray(z_m), details.pop("unit", None)
    transform = rasterio.Affine(cell, 0, west, 0, -cell, north)
    shape = {"height": z_m.shape[0], "width": z_m.shape[1], "count": 1, "dtype": z_m.dtype}
    with rasterio.open(path, "w", crs=crs, transform=transform, **shape, **details) as raster:
        raster.write(z_m, 1)
        if unit:
            raster.units = (unit,)
    return Path(path)


def made_up_raster(path, ground, half_m: float = 3000, cell_m: float = 20, **details) -> Path:
    """Write `ground(x, y)` round `ORIGIN`, where x and y are the raster's own metres from there."""
    to_raster = pyproj.Transformer.from_crs(4326, CRS, always_xy=True)
    east, north = to_raster.transform(ORIGIN.longitude, ORIGIN.latitude)
    along_m = np.arange(-half_m + cell_m / 2, half_m, cell_m)
    z_m = ground(*np.meshgrid(along_m, along_m[::-1])).astype("float32")
    return write_raster(path, z_m, east - half_m, north + half_m, cell_m, **details)


def centred_on(field: Field, raster: Path, shift_m: tuple[float, float] = (0, 0)) -> Field:
    """Return a field in metres with the origin that puts its centre near a raster's."""
    with rasterio.open(raster) as opened:
        west, south, east, north = opened.bounds
        to_degrees = pyproj.Transformer.from_crs(opened.crs.to_wkt(), 4326, always_xy=True)
    longitude, latitude = to_degrees.transform((west + east) / 2, (south + north) / 2)
    frame = pyproj.Proj(proj="aeqd", lat_0=latitude, lon_0=longitude, ellps="WGS84")
    longitude, latitude = frame(*np.subtract(shift_m, field.centre), inverse=True)
    return replace(field, origin=Origin(latitude, longitude))


def hilly_case(seed: int, raster: Path) -> tuple[Field, Settings]:
    """Return a field that mixes every constraint, on a raster, and by chance in a wind."""
    rng = random.Random(seed)
    while (case := mixed_case(rng.getrandbits(30)))[1].altitude == 0 or _span_m(case[0]) > 2400:
        pass
    field, settings = case
    settings = replace(
        settings,
        # The flat cases' drones are for flat ground: these are lower, and last longer.
        altitude=0.7 * settings.altitude,
        fleet=[
            replace(
                spec,
                altitude=spec.altitude and 0.7 * spec.altitude,
                endurance=spec.endurance and 1.5 * spec.endurance,
            )
            for spec in settings.fleet
        ],
        endurance=settings.endurance and 1.5 * settings.endurance,
        autopilot=rng.choice([None, None, None, "ardupilot", "px4"])
        if settings.drones < 4
        else None,
        wind=(rng.uniform(0, 11), rng.uniform(0, 360)) if rng.random() < 0.4 else None,
    )
    field = centred_on(field, raster, (rng.uniform(-350, 350), rng.uniform(-350, 350)))
    return with_terrain(field, raster, settings), settings


def _span_m(field: Field) -> float:
    return float(np.ptp([(sensor.x, sensor.y) for sensor in field.sensors], axis=0).max())


def draped_makespan_s(flat: Plan, hilly: Plan) -> float:
    """Return the makespan of a flat plan's routes, lifted to the levels of a plan over terrain."""
    surface, ends_s = hilly.surface, []
    for drone in hilly.drones:
        ready_s = 0.0
        for route in flat.routes_of(drone.name):
            waypoints = follow(surface.grid, drone.level_m, surface.tolerance_m, route.waypoints)
            ends_s.append(ready_s + fly(drone, waypoints).duration_s)
            ready_s = ends_s[-1] + drone.swap_time_s
    return max(ends_s)
