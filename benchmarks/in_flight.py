"""Reading in flight, against the two-phase plan, the plan that hovers, and an ideal drone."""

import importlib.util
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import fmean, median

from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, NullLocator

from benchmarks.frame import Bench, Table, Target, one_a_core, percent_above
from benchmarks.peers import Problem, makespan_at, ortools_histories
from benchmarks.planner_client import time_updates
from benchmarks.public_data import scenarios
from benchmarks.replanning import newcomers
from benchmarks.runs import audited
from benchmarks.scale import timed_command
from test.rigs.fields import SHAPES, uniform
from test.rigs.skipping import SkippedError
from wsn_mission_planner.model import Field, Plan, Settings

_LIMIT_S = 2.0
_PEER_S = 1.0  # more changes nothing: a two-phase plan has at most about 30 stops
_MOST_SHARES = {100: 0.63, 45: 0.73, 20: 0.80}
_READING_TIMES_S = (0.5, 3.0, 15.0, 60.0)
_GOOD_REACH_M = 100 * (1 - 0.5) / 0.7  # where a link's quality falls to `min_quality`


def run(bench: Bench) -> Iterator[Table]:
    """Yield the tables, first those that need neither data nor ROS."""
    yield _shapes(bench)
    yield _reading_times(bench)
    yield _scale(bench)
    yield _authors(bench)
    if importlib.util.find_spec("rclpy") is None:
        raise SkippedError("needs ROS 2 for the delay over DDS")
    yield _latency()


def _plan(bench: Bench, field: Field, drones: int, limit_s: float = _LIMIT_S, **more) -> Plan:
    settings = Settings(drones=drones, altitude=0, time_limit=bench.seconds(limit_s), **more)
    return audited(field, settings).plan


def _ideal_s(bench: Bench, field: Field, drones: int) -> float:
    """Return the makespan of drones that read and turn in no time."""
    ideal = {"radius": _GOOD_REACH_M, "min_quality": 0, "sensor_time": 0, "stop_time": 0}
    return _plan(bench, field, drones, 1.0, **ideal).makespan_s


def _shares(bench: Bench, cases: list[tuple[Field, int]]) -> list[tuple[float, float, float]]:
    """Return the makespans in flight and of the ideal drone over the peer's, and the quality."""
    covers = [
        audited(field, Settings(drones=drones, altitude=0, method="ilp", effort=0.001)).plan
        for field, drones in cases
    ]
    peers = ortools_histories([Problem.of(cover, bench.seconds(_PEER_S)) for cover in covers])
    rows = []
    for (field, drones), history in zip(cases, peers, strict=True):
        plan, peer_s = _plan(bench, field, drones, read_in_flight=True), makespan_at(history, 1e9)
        ideal_s = _ideal_s(bench, field, drones)
        rows.append((plan.makespan_s / peer_s, ideal_s / peer_s, plan.quality.index))
    return rows


def _summary(rows: list[tuple[float, float, float]]) -> list[float]:
    ours, ideal, quality = zip(*rows, strict=True)
    return [fmean(ours), fmean(ideal), fmean(map(percent_above, ours, ideal)), fmean(quality)]


_HEADER = ["Over the two-phase plan", "The ideal drone", "Above the ideal drone (%)", "Q"]
_METHOD = (
    f"Makespans at altitude 0 and {_LIMIT_S:g} s. The two-phase plan is the ILP's stops, routed by "
    "OR-Tools' guided local search, in the paper's model. Ours pays for braking and turning. The "
    f"ideal drone passes within {_GOOD_REACH_M:.1f} m of each sensor, and starts, turns and reads "
    "in no time; our own search routes it."
)


def _authors(bench: Bench) -> Table:
    rows, targets = [], []
    for sensors, most in _MOST_SHARES.items():
        cases = [(s.field, s.drones) for s in scenarios(bench, sensors) if s.iteration <= 2]
        rows.append([sensors, *_summary(_shares(bench, bench.sample(cases, 1)))])
        targets.append(Target(f"{sensors} sensors: over the two-phase plan", rows[-1][1], most))
    return Table(
        "Reading in flight on the authors' scenarios",
        f"The first two of each size and fleet of 1 to 10. {_METHOD}",
        ["Sensors", *_HEADER],
        rows,
        targets,
    )


def _shapes(bench: Bench) -> Table:
    rows = []
    for shape in ("clustered", "river", "rows"):
        cases = [(SHAPES[shape](n, 1000 + d), d) for n in (50, 100) for d in range(2, 8)]
        rows.append([shape, *_summary(_shares(bench, bench.sample(cases, 1)))])
    return Table(
        "Reading in flight on clusters, rivers and rows",
        f"12 seeded fields a row, of 50 and 100 sensors with 2 to 7 drones. {_METHOD}",
        ["Field", *_HEADER],
        rows,
        [Target("Above the ideal drone, mean", fmean(row[3] for row in rows), 8, unit="%")],
    )


def _reading_times(bench: Bench) -> Table:
    shares: dict[str, list[float]] = {}
    for shape, drones in bench.sample(zip(SHAPES, (1, 2, 3, 5), strict=True), 1):
        plan = partial(_plan, bench, SHAPES[shape](100, 2000), drones)
        shares[f"{shape}, {drones} flying"] = [
            plan(sensor_time=read_s, read_in_flight=True).makespan_s
            / plan(sensor_time=read_s).makespan_s
            for read_s in _READING_TIMES_S
        ]
    if bench.images is not None:
        _plot(shares, bench.images / "gain-against-reading-time.png")
    return Table(
        "Reading in flight, by the reading time",
        f"The makespan over that of the plan that hovers (`joint`), at altitude 0 and {_LIMIT_S:g} "
        "s each, with 100 sensors.",
        ["Field", *(f"{read_s:g} s" for read_s in _READING_TIMES_S)],
        [[name, *row] for name, row in shares.items()],
        [Target("Over the hovering plan, at worst", max(map(max, shares.values())), at_most=1)],
    )


def _plot(shares: dict[str, list[float]], path: Path) -> None:
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    axes = figure.subplots()
    for (name, row), marker in zip(shares.items(), "os^D", strict=False):
        axes.plot(_READING_TIMES_S, [100 * (1 - share) for share in row], marker + "-", label=name)
    axes.set(xscale="log", xticks=_READING_TIMES_S, xlabel="Reading time of a sensor (s)")
    axes.set(ylim=(0, None), ylabel="Makespan saved against hovering (%)")
    axes.xaxis.set(major_formatter=FormatStrFormatter("%g"), minor_locator=NullLocator())
    axes.grid(alpha=0.3)
    axes.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100)


def _scale(bench: Bench) -> Table:
    options = {"drones": 20, "time_limit": bench.seconds(20), "altitude": 0}
    sensors = 300 if bench.quick else 10_000
    ours, hovering = (timed_command(sensors, **options, read_in_flight=on) for on in (True, False))
    return Table(
        "Reading 10,000 sensors in flight",
        "The whole of `wsn-mission plan --json --drones 20 --altitude 0 --time-limit 20`.",
        ["Plan", "Wall time (s)", "Memory (GB)", "Makespan (s)", "Above the mean route (%)"],
        [["In flight", *ours], ["Hovering", *hovering]],
        [
            Target("Wall time, loading and writing included", ours.wall_s, at_most=24, unit="s"),
            Target("Memory", ours.memory_gb, at_most=1, unit="GB"),
        ],
    )


def _time_updates(read_in_flight: bool) -> list[float]:
    field = uniform(100)
    return time_updates(field, newcomers(field, 10, seed=0), read_in_flight=read_in_flight)[1]


def _latency() -> Table:
    rows = []
    for name, read_in_flight in (("In flight", True), ("Hovering", False)):
        (delays_s,) = one_a_core(_time_updates, [read_in_flight])
        rows.append([name, round(1000 * median(delays_s)), round(1000 * max(delays_s))])
    return Table(
        "From a change to new paths, reading in flight",
        "As in the benchmark `replanning`: ten sensors are added to 100, one at a time, over DDS.",
        ["Plan", "Replan, median (ms)", "worst"],
        rows,
        [Target("New paths at 100 sensors, worst", rows[0][2], at_most=300, unit="ms")],
    )
