"""The whole of `wsn-mission demo`: real processes over DDS, from the command to its exit."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from benchmarks.frame import Bench, Table, Target, percent_above
from benchmarks.public_data import scenarios
from benchmarks.runs import warm_up
from test.rigs.fields import uniform
from wsn_mission_planner.model import Field

_HEADER = ["Field", "Drones", "Read once", "Planned (s)", "Flown (s)", "Wall time (s)"]


class Demo(NamedTuple):
    drones: int
    read_once: int
    planned_s: float
    flown_s: float
    wall_s: float


def _demo(field: Field | Path, drones: int, *flags: str) -> Demo:
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(field, Field):
            rows = [f"S{number},{s.x},{s.y}" for number, s in enumerate(field.sensors)]
            (field := Path(folder, "field.csv")).write_text("\n".join(["id,x,y", *rows]))
        command = [sys.executable, "-m", "wsn_mission_planner.cli", "demo", str(field), "--json"]
        started = time.monotonic()
        done = subprocess.run([*command, f"--drones={drones}", *flags], capture_output=True)
        wall_s = time.monotonic() - started
    if done.returncode:
        raise RuntimeError(done.stderr.decode()[-2000:])
    result = json.loads(done.stdout)
    read = [each["sensor"] for each in result["collected"]]
    once = sum(read.count(sensor) == 1 for sensor in read)
    return Demo(drones, once, result["planned_makespan_s"], result["flown_makespan_s"], wall_s)


def run(bench: Bench) -> Iterable[Table]:
    warm_up()
    drones, sensors = (4, 50) if bench.quick else (20, 1000)
    large = _demo(uniform(sensors), drones)
    yield Table(
        "A large mission over DDS",
        "`wsn-mission demo` with its defaults, once. The wall time is that of the whole command.",
        _HEADER,
        [[f"{sensors:,} uniform sensors", *large]],
        [Target("Sensors read once", large.read_once, at_least=sensors)],
    )
    lab = _demo(bench.data_path("fields/intel_lab_mote_locs.txt"), 3, "--radius=6")
    paper = _demo(next(each for each in scenarios(bench, 100) if each.drones == 3).field, 3)
    off_plan = abs(percent_above(paper.flown_s, paper.planned_s))
    yield Table(
        "The demo on real input",
        "As above. The scenario is the authors' first of 100 sensors and three drones.",
        _HEADER,
        [["Intel lab, 54 sensors, 6 m range", *lab], ["Scenario, 100 sensors", *paper]],
        [
            Target("Sensors read once", lab.read_once + paper.read_once, at_least=154),
            Target("Scenario: flown time off the plan", off_plan, at_most=10, unit="%"),
            Target("Scenario: wall time", paper.wall_s, at_most=30, unit="s"),
        ],
    )
