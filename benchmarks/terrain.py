"""Terrain and wind: safety against the raster itself, the gain over draping, speed, and flights."""

import json
import re
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean, median

import numpy as np

from benchmarks.frame import Bench, Table, Target, one_a_core, percent_above
from test.rigs.fields import SHAPES, field_of, uniform
from test.rigs.hill_audit import HillAudit
from test.rigs.hills import (
    centred_on,
    cliffs,
    draped_makespan_s,
    hilly_case,
    made_up_raster,
    ridges,
)
from test.rigs.plan_flights import fly_plan
from wsn_mission_planner import FieldOptions, InputError, Settings, load_field, plan, with_terrain
from wsn_mission_planner.formats.plan_file import plan_to_json
from wsn_mission_planner.support.resources import resource_path

_POWERS = {"battery": 100, "cruise_power": 220, "hover_power": 250, "climb_power": 340}


def run(bench: Bench) -> Iterator[Table]:
    """Yield the tables."""
    with tempfile.TemporaryDirectory() as folder:
        made_up = {
            "ridges": made_up_raster(Path(folder, "ridges.tif"), ridges, half_m=9000, cell_m=30),
            "cliffs": made_up_raster(Path(folder, "cliffs.tif"), cliffs, cell_m=10),
        }
        yield _flights(bench)
        yield _speed(bench, made_up["ridges"])
        real = {name: bench.data_path(f"terrain/{name}") for name in ("mongon.tif", "expos.tif")}
        yield _gain(bench, real["mongon.tif"])
        yield _safety(bench, real | made_up)


def _flights(bench: Bench) -> Table:
    hills, rows = resource_path("hills"), []
    options = FieldOptions(terrain=str(hills / "elevation.tif"))
    field, settings = load_field(hills / "sensors.csv", options, Settings(effort=0.2, **_POWERS))
    cases = [
        ("hills", field, {}),
        ("hills, 6 m/s from 270°", field, {"wind": (6, 270)}),
        ("hills, 6 m/s from 20°, `max_airspeed` 11", field, {"wind": (6, 20), "max_airspeed": 11}),
        ("flat, 6 m/s from 135°", uniform(40), {"wind": (6, 135)}),
        ("flat, 6 m/s from 90°, `speed` 14", uniform(40, 1), {"wind": (6, 90), "speed": 14}),
    ]
    for name, case, changes in bench.sample(cases):
        flight = fly_plan(plan(case, replace(settings, **changes)))
        times = [sortie.over_percent for sortie in flight.sorties]
        energies = [percent_above(each.flown_wh, each.planned_wh) for each in flight.sorties]
        worst = (max(errors, key=abs) for errors in (times, energies))
        rows.append([name, *worst, len(flight.unread) + len(flight.crashes)])
    return Table(
        "Hills and wind in the built-in simulator",
        "Three drones fly each plan. Figures are for the sortie that is furthest from its plan. "
        "The simulator draws power by the planner's own curve, so the energy tests the timeline, "
        "not that curve.",
        ["Field", "Time over plan (%)", "Energy over plan (%)", "Unread or crashed"],
        rows,
        [
            Target("Time", max(abs(row[1]) for row in rows), at_most=8, unit="%"),
            Target("Energy", max(abs(row[2]) for row in rows), at_most=8, unit="%"),
            Target("Unread or crashed", sum(row[3] for row in rows), at_most=0),
        ],
    )


def _timed(raster: Path, case: tuple[int, int, int]) -> tuple[float, float, float, float]:
    sensors, drones, seed = case
    field, settings = centred_on(uniform(sensors, seed), raster), Settings(drones=drones)
    plan(with_terrain(centred_on(uniform(5), raster), raster), Settings(effort=0))  # loads the code
    clock_s = [time.process_time()]
    plan(field, settings, threads=1)
    clock_s.append(time.process_time())
    field = with_terrain(field, raster)
    clock_s.append(time.process_time())
    plan(field, settings, threads=1)
    clock_s.append(time.process_time())
    peak_kib = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    flat_s, reading_s, hilly_s = np.diff(clock_s).tolist()
    return flat_s, reading_s, hilly_s, int(peak_kib) * 1024 / 1e9


def _speed(bench: Bench, raster: Path) -> Table:
    rows, targets = [], []
    for sensors, drones, fields in ((100, 3, 5), (1_000 if bench.quick else 10_000, 6, 1)):
        cases = [(sensors, drones, seed) for seed in bench.sample(range(fields), 1)]
        runs = one_a_core(partial(_timed, raster), cases)
        flat_s, reading_s, hilly_s, memory_gb = map(median, zip(*runs, strict=True))
        rows.append([sensors, drones, flat_s, reading_s, hilly_s, memory_gb])
        ratio = (reading_s + hilly_s) / flat_s
        targets.append(Target(f"{sensors:,} sensors: over the flat time", ratio, at_most=2))
    return Table(
        "Planning time with terrain",
        "CPU time of `plan()` on one thread at the default effort, on made-up ridges. The ratio "
        "counts the reading of the raster too. The first row is the median of five fields.",
        ["Sensors", "Drones", "Flat (s)", "Reading (s)", "With terrain (s)", "Memory (GB)"],
        rows,
        [*targets, Target("Peak memory", rows[-1][-1], at_most=1, unit="GB")],
    )


def _gain_percent(raster: Path, case: tuple[int, int]) -> float:
    drones, seed = case
    shape = SHAPES[list(SHAPES)[seed % len(SHAPES)]]((30, 60, 100)[seed % 3], 100 * drones + seed)
    places = np.array([(sensor.x, sensor.y) for sensor in shape.sensors])
    field = centred_on(field_of(places * min(1.5, 2800 / np.ptp(places, axis=0).max())), raster)
    settings = Settings(drones=drones)
    hilly = plan(with_terrain(field, raster), settings, threads=1)
    draped_s = draped_makespan_s(plan(field, settings, threads=1), hilly)
    return 100 * (1 - hilly.makespan_s / draped_s)


def _gain(bench: Bench, raster: Path) -> Table:
    rows = []
    for drones in bench.sample((1, 3, 6), 1):
        cases = [(drones, seed) for seed in bench.sample(range(12), 1)]
        gains = one_a_core(partial(_gain_percent, raster), cases)
        rows.append([drones, len(gains), min(gains), fmean(gains), max(gains)])
    return Table(
        "Against a flat plan draped over the ground",
        "Makespan saved on `mongon.tif`, for fields of four shapes with 30 to 100 sensors. The "
        "flat plan's routes are lifted to the same levels, and are not charged for blocked links.",
        ["Drones", "Fields", "Least (%)", "Mean (%)", "Most (%)"],
        rows,
        [Target("The least saved", min(row[2] for row in rows), at_least=0, unit="%")],
    )


def _audited(case: tuple[int, Path]) -> tuple[Counter[str], float, float]:
    seed, raster = case
    try:
        planned = plan(*hilly_case(seed, raster), threads=1)
    except InputError:
        return Counter(refused=1), np.inf, np.inf
    audit = HillAudit(json.loads(plan_to_json(planned)), raster)
    counts = Counter(planned=1, sensors=len(planned.field.sensors), unserved=len(planned.unserved))
    return counts + Counter(faults=len(audit.faults())), *audit.heights_m()


def _safety(bench: Bench, rasters: dict[str, Path]) -> Table:
    rows = []
    for first, (name, raster) in enumerate(rasters.items()):
        cases = [(seed, raster) for seed in bench.sample(range(first, 1000, len(rasters)))]
        counts, low_m, high_m = zip(*one_a_core(_audited, cases), strict=True)
        total = sum(counts, Counter())
        keys = ("planned", "refused", "sensors", "unserved", "faults")
        rows.append([name, *(total[key] for key in keys), min(low_m), min(high_m)])
    return Table(
        "1,000 fields on hills",
        "Fields that mix zones, obstacles, batteries, unlike drones, autopilots and wind. Each "
        "plan file is checked every metre against the raster itself, for heights, speeds, "
        "batteries, links, zones, and 2 m between any two drones' tracks. A field is refused "
        "where its levels or a pad do not fit under `max_height`. The last columns are the least "
        "in hand over `altitude` and under `max_height`.",
        ["Raster", "Planned", "Refused", "Sensors", "Unserved", "Faults", "Low (m)", "High (m)"],
        rows,
        [Target("Faults", sum(row[5] for row in rows), at_most=0)],
    )
