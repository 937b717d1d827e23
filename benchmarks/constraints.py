"""Zones and batteries: how long planning takes, and how short the sorties are."""

import random
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from benchmarks.frame import Bench, Table, Target, one_a_core, percent_above
from benchmarks.peers import Problem, pyvrp_distance, require_pyvrp
from benchmarks.runs import audited
from test.rigs.fields import SHAPES, uniform
from test.rigs.hard_fields import scatter_zones
from wsn_mission_planner.model import Settings

# Sensors, zones, endurance in seconds, fields, and the target in seconds.
_TIMED = ((100, 10, 260, 5, 2), (1000, 50, 800, 3, 10))


def run(bench: Bench) -> Iterator[Table]:
    """Yield the tables."""
    yield _planning_time(bench)
    require_pyvrp()
    yield _against_pyvrp(bench)


def _planning_time(bench: Bench) -> Table:
    rows, targets = [], []
    for sensors, zones, endurance_s, fields, most_s in _TIMED:
        settings, runs = Settings(endurance=endurance_s, effort=bench.seconds(1)), []
        for seed in bench.sample(range(fields), 1):
            field = uniform(sensors, seed)
            scattered = scatter_zones(field, zones, [field.centre], random.Random(seed), 0.3)
            runs.append(audited(replace(field, zones=scattered), settings, all_served=False))
        figures = [(len(r.plan.routes), len(r.plan.unserved), r.wall_s) for r in runs]
        rows.append(
            [sensors, zones, endurance_s, len(runs), *map(fmean, zip(*figures, strict=True))]
        )
        slowest_s = max(run.wall_s for run in runs)
        targets.append(
            Target(f"{sensors:,} sensors, the slowest", slowest_s, at_most=most_s, unit="s")
        )
    return Table(
        "Planning with zones and batteries",
        "The whole of `plan()` at the default effort, with 3 drones, on uniform fields. The "
        "zones may be concave, hollow or overlapping, and about 3 in 10 are obstacles. Figures "
        "are means.",
        ["Sensors", "Zones", "Endurance (s)", "Fields", "Sorties", "Unserved", "Wall time (s)"],
        rows,
        targets,
    )


def _against_pyvrp(bench: Bench) -> Table:
    limit_s, names, plans = bench.seconds(2), [], []
    cases = [
        (shape, *size)
        for shape in SHAPES
        for size in (("ilp", 100), ("direct", 100), ("direct", 300))
    ]
    for shape, method, sensors in bench.sample(cases, 3):
        field = SHAPES[shape](sensors, seed=2000)
        furthest_m = max(abs(complex(s.x, s.y) - complex(*field.centre)) for s in field.sensors)
        settings = Settings(method=method, objective="distance", altitude=0, time_limit=limit_s)
        endurance_s = round(2.5 * furthest_m / settings.speed + 80)
        plans.append(audited(field, replace(settings, endurance=endurance_s)).plan)
        names.append(f"{shape}, `{method}`")
    problems = [Problem.of(plan, limit_s, endurance_s=plan.settings.endurance) for plan in plans]
    rows = [
        [
            name,
            len(plan.stops),
            len(plan.routes),
            plan.distance_m,
            peer_m,
            percent_above(plan.distance_m, peer_m),
        ]
        for name, plan, peer_m in zip(
            names, plans, one_a_core(pyvrp_distance, problems), strict=True
        )
    ]
    return Table(
        "Sorties under an endurance",
        f"`--objective distance --altitude 0 --time-limit {limit_s:g}` with fixed stops. The "
        "endurance is 80 s more than 1.25 round trips to the furthest sensor. PyVRP routes the "
        "same stops, with any number of sorties, in the same time on its one thread.",
        ["Field", "Stops", "Sorties", "Distance (m)", "PyVRP (m)", "Longer (%)"],
        rows,
        [
            Target(
                "Longer than PyVRP's, on average",
                fmean(row[-1] for row in rows),
                at_most=2,
                unit="%",
            )
        ],
    )
