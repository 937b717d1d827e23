"""The whole `wsn-mission plan` command, from start to exit, on small and very large fields."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from benchmarks.frame import Bench, Table, Target, percent_above
from test.rigs.fields import uniform
from test.rigs.in_flight_audit import audit_of
from wsn_mission_planner.cli.options import flag_of
from wsn_mission_planner.model import Settings

# A child's peak memory starts from its parent's, so a small process stands between the two.
_GO_BETWEEN = """
import resource, subprocess, sys
subprocess.run(sys.argv[2:], stdout=open(sys.argv[1], "w"), check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class _Measured(NamedTuple):
    wall_s: float
    memory_gb: float
    makespan_s: float
    above_mean_route: float


def run(bench: Bench) -> Iterator[Table]:
    """Yield the table."""
    timed_command(20, effort=0.01)  # fills the compile cache and the system's file cache
    small = [timed_command(100, field_seed=seed) for seed in bench.sample(range(5), 1)]
    shrink = 10 if bench.quick else 1
    large = timed_command(10_000 // shrink, drones=20, time_limit=bench.seconds(10))
    huge = timed_command(100_000 // shrink, drones=100, time_limit=bench.seconds(100) / shrink)
    usual = _Measured(*map(median, zip(*small, strict=True)))
    yield Table(
        "The whole command",
        "`wsn-mission plan FIELD --json` on uniform fields of the paper's density, with a warm "
        "compile cache. Memory is the peak resident size. The first row is the median of "
        f"{len(small)} fields.",
        ["Run", "Wall time (s)", "Memory (GB)", "Makespan (s)", "Above the mean route (%)"],
        [
            ["100 sensors, defaults", *usual],
            ["10,000 sensors, `--drones 20 --time-limit 10`", *large],
            ["100,000 sensors, `--drones 100 --time-limit 100`", *huge],
        ],
        [
            Target("100 sensors: wall time", usual.wall_s, at_most=3, unit="s"),
            Target("10,000 sensors: wall time", large.wall_s, at_most=15, unit="s"),
            Target("10,000 sensors: memory", large.memory_gb, at_most=1, unit="GB"),
            Target(
                "10,000 sensors: makespan above the mean route",
                large.above_mean_route,
                at_most=3,
                unit="%",
            ),
            Target("100,000 sensors: wall time", huge.wall_s, at_most=130, unit="s"),
            Target("100,000 sensors: memory", huge.memory_gb, at_most=2, unit="GB"),
        ],
    )


def timed_command(sensors: int, field_seed: int = 0, **options: float) -> _Measured:
    """Run the command on a uniform field, and audit its plan."""
    field, settings = uniform(sensors, field_seed), Settings(**options)
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "field.csv"), Path(folder, "plan.json")
        source.write_text("id,x,y\n" + "".join(f"{s.id},{s.x!r},{s.y!r}\n" for s in field.sensors))
        command = [sys.executable, "-m", "wsn_mission_planner.cli", "plan", source, "--json"]
        flags = {flag_of(name): value for name, value in options.items() if value is not False}
        command += [flag if value is True else f"{flag}={value}" for flag, value in flags.items()]
        started = time.perf_counter()
        peak_kib = subprocess.check_output([sys.executable, "-c", _GO_BETWEEN, result, *command])
        wall_s = time.perf_counter() - started
        document = json.loads(result.read_text())
    if faults := audit_of(field, settings, document).faults():
        raise AssertionError(faults)
    durations_s = [route["duration_s"] for route in document["routes"]]
    durations_s += [0.0] * (settings.drones - len(durations_s))
    makespan_s = document["summary"]["makespan_s"]
    balance = percent_above(makespan_s, fmean(durations_s))
    return _Measured(wall_s, int(peak_kib) * 1024 / 1e9, makespan_s, balance)
