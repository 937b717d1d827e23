"""Seeded fields that mix batteries, zones, obstacles, honest ranges and unlike drones."""

from collections import Counter
from collections.abc import Iterator

from benchmarks.frame import Bench, Table, Target, one_a_core
from benchmarks.runs import warm_up
from test.rigs.mixed_plans import examine


def run(bench: Bench) -> Iterator[Table]:
    """Yield the table."""
    warm_up()
    seeds = bench.sample(range(1000), 20)
    results = one_a_core(examine, seeds)
    faults = [fault for found, _ in results for fault in found]
    tally = sum((counts for _, counts in results), Counter())
    yield Table(
        "Every constraint at once",
        f"{len(seeds):,} seeded fields of up to 60 sensors, over every method and objective. "
        "Shapely and plain arithmetic check each plan: no sortie over its limit, no leg in a "
        "zone, no sensor out of range or out of sight, and none unserved that a sortie of its own "
        "could read." + "".join(f"\n- {fault}" for fault in faults[:20]),
        list(tally),
        [list(tally.values())],
        [Target("Faults", len(faults), at_most=0)],
    )
