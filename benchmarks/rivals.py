"""The rival placements on 10,000 sensors, beside the ILP; and the quick study."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

import numpy as np

from benchmarks.frame import Bench, Table, Target
from test.rigs.fields import SHAPES
from wsn_mission_planner.placement import ilp, placement_named
from wsn_mission_planner.placement.assignment import UNCOVERED, assign

RIVALS = ("voronoi", "kmeans", "dbscan", "graph", "circle-packing")
ILP_LIMIT_S = 3.0


def run(bench: Bench) -> Iterator[Table]:
    """Time each placement alone, then the whole command for the quick study."""
    sensors = 300 if bench.quick else 10_000
    rows, slowest_s, uncovered = [], 0.0, 0
    for name, (positions, reaches_m) in _fields(sensors).items():
        rows.append([name])
        for method in ("ilp", *RIVALS):
            place = _ilp if method == "ilp" else placement_named(method)
            started = time.perf_counter()
            stops = place(positions, reaches_m, 0)
            elapsed_s = time.perf_counter() - started
            rows[-1].append(f"{len(stops):,} in {elapsed_s:.1f} s")
            slowest_s = max(slowest_s, elapsed_s if method in RIVALS else 0)
            uncovered += int((assign(stops, positions, reaches_m, nearest=True) == UNCOVERED).sum())
    yield Table(
        "Rival placements",
        f"Stops and wall time for {sensors:,} sensors, placement alone. The ILP has a limit of "
        f"{ILP_LIMIT_S:g} s. The quick study is the whole command, with the search compiled.",
        ["Field", "ilp", *RIVALS],
        rows,
        [
            Target("Slowest rival", slowest_s, at_most=60, unit="s"),
            Target("Sensors left uncovered", uncovered, at_most=0),
            Target("`wsn-mission study --quick`", _quick_study_s(bench), at_most=60, unit="s"),
        ],
    )


def _fields(sensors: int) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    uniform, clustered = (
        np.array([(sensor.x, sensor.y) for sensor in SHAPES[shape](sensors).sensors])
        for shape in ("uniform", "clustered")
    )
    equal_m = np.full(sensors, 100.0)
    return {
        "uniform": (uniform, equal_m),
        "clustered, ranges 0 to 200 m": (clustered, np.linspace(0, 200, sensors)),
        "400 times as dense": (uniform / 20, equal_m),
    }


def _ilp(positions: np.ndarray, reaches_m: np.ndarray, seed: int) -> np.ndarray:
    return ilp.fewest_stops(positions, reaches_m, time_limit_s=ILP_LIMIT_S)[0]


def _quick_study_s(bench: Bench) -> float:
    smaller = ["--sizes", "10", "--drones", "2", "--methods", "ilp"] if bench.quick else []
    with tempfile.TemporaryDirectory() as out:
        command = ["wsn_mission_planner.cli", "study", "--quick", "--out", out, *smaller]
        started = time.perf_counter()
        subprocess.run([sys.executable, "-m", *command], check=True, capture_output=True)
        return time.perf_counter() - started
