"""How quickly a change reaches the drones, and how much of the plan it leaves alone."""

import importlib.util
import random
import statistics
from collections.abc import Iterable
from dataclasses import replace

from benchmarks.frame import Bench, Table, Target, one_a_core, percent_above
from benchmarks.planner_client import time_updates
from benchmarks.runs import warm_up
from test.rigs.fields import SHAPES, uniform
from test.rigs.skipping import SkippedError
from wsn_mission_planner import plan, replan
from wsn_mission_planner.model import Field, Sensor, Settings

_LIMITS_MS = {100: 200, 10_000: 2000}
_UPDATES = 10
_SEEDS = 5


def newcomers(field: Field, count: int, seed: int) -> list[Sensor]:
    """Return sensors anywhere in the field's bounding box."""
    rng = random.Random(seed)
    xs, ys = [each.x for each in field.sensors], [each.y for each in field.sensors]
    return [
        Sensor(f"new{n}", rng.uniform(min(xs), max(xs)), rng.uniform(min(ys), max(ys)))
        for n in range(count)
    ]


def _add_one(case: tuple[str, int, float]) -> tuple[float, float]:
    """Return the percent of stops kept, and by how many the makespan exceeds a fresh plan's."""
    shape, seed, effort = case
    field = SHAPES[shape](100, seed)
    before = plan(field, Settings(effort=effort), threads=1)
    grown = replace(field, sensors=(*field.sensors, *newcomers(field, 1, seed)))
    after, fresh = replan(before, grown), plan(grown, before.settings, threads=1)
    places = {(stop.x, stop.y) for stop in after.stops}
    kept = statistics.mean((stop.x, stop.y) in places for stop in before.stops)
    return 100.0 * kept, percent_above(after.makespan_s, fresh.makespan_s)


def _stability(bench: Bench) -> Table:
    effort = 0.05 if bench.quick else 1.0
    cases = bench.sample([(shape, seed, effort) for shape in SHAPES for seed in range(_SEEDS)])
    results = dict(zip(cases, one_a_core(_add_one, cases), strict=True))
    rows = []
    for shape in dict.fromkeys(case[0] for case in cases):
        kept, above = zip(
            *(each for case, each in results.items() if case[0] == shape), strict=True
        )
        rows.append([shape, statistics.mean(kept), min(kept), statistics.mean(above), max(above)])
    return Table(
        "What one added sensor changes",
        f"{len(cases)} fields of 100 sensors with the default settings. One sensor is added at "
        "random in the bounding box, and `replan()` is held against a fresh `plan()`.",
        ["Field", "Stops kept, mean (%)", "least", "Makespan above fresh, mean (%)", "most"],
        rows,
        [
            Target("Stops kept, worst field", min(row[2] for row in rows), at_least=90, unit="%"),
            Target("Makespan above fresh, worst field", max(row[4] for row in rows), 5, unit="%"),
        ],
    )


def _time(sensors: int) -> tuple[float, list[float], float]:
    field = uniform(sensors)
    return time_updates(field, newcomers(field, _UPDATES, seed=0))


def _latency(bench: Bench) -> Table:
    rows, targets = [], []
    for sensors, limit_ms in bench.sample(_LIMITS_MS.items(), when_quick=1):
        ((first_s, delays_s, silence_s),) = one_a_core(_time, [sensors])
        median_ms, worst_ms = (round(1000 * of(delays_s)) for of in (statistics.median, max))
        rows.append([sensors, first_s, median_ms, worst_ms, silence_s])
        targets.append(
            Target(f"New paths at {sensors:,} sensors, worst", worst_ms, limit_ms, unit="ms")
        )
        targets.append(Target("Longest gap in diagnostics meanwhile", silence_s, 2, unit="s"))
    return Table(
        "From a change to new paths",
        f"A planner process with its defaults and a journal, and no collectors. A client adds "
        f"{_UPDATES} sensors, one at a time, and times each from publishing it until every "
        "drone's new path has arrived, the 50 ms debounce included. The first plan includes "
        "loading the search. Diagnostics are due every second.",
        [
            "Sensors",
            "First plan (s)",
            "Replan, median (ms)",
            "worst",
            "Diagnostics, longest gap (s)",
        ],
        rows,
        targets,
    )


def run(bench: Bench) -> Iterable[Table]:
    warm_up()
    yield _stability(bench)
    if importlib.util.find_spec("rclpy") is None:
        raise SkippedError("needs ROS 2 for the delays over DDS")
    yield _latency(bench)
