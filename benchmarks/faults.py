"""Seeded missions with random faults, on the real ground station and flight logic without ROS."""

from collections import Counter
from collections.abc import Iterable

from benchmarks.frame import Bench, Table, Target, one_a_core
from test.rigs.fault_missions import fly

MISSIONS = 1000


def run(bench: Bench) -> Iterable[Table]:
    seeds = bench.sample(range(MISSIONS), when_quick=6)
    verdicts = one_a_core(fly, seeds)
    kinds = Counter(name for verdict in verdicts for name in verdict.faults)
    failed = [seed for seed, verdict in zip(seeds, verdicts, strict=True) if not verdict.is_clean]

    def none(what: str, counts: Iterable[int]) -> Target:
        return Target(what, sum(counts), at_most=0)

    yield Table(
        "Missions with random faults",
        f"{len(seeds):,} seeded missions of 10 to 30 sensors ({sum(v.sensors for v in verdicts):,} "
        "in all) and 2 to 4 drones, some with unlike speeds, batteries or a zone, "
        "each with 1 to 6 faults that "
        "may overlap. The real coordinator, journal, solver and followers run without ROS, and "
        "the journal is held against what the drones did. One drone always survives."
        + (f" Failed seeds: {failed[:20]}." if failed else ""),
        ["Fault", "Times"],
        [[name.replace("_", " "), count] for name, count in sorted(kinds.items())],
        targets=[
            none("Reachable sensors lost", (len(each.lost) for each in verdicts)),
            none("Sensors counted twice", (len(each.counted_twice) for each in verdicts)),
            none("Missions that did not end", (each.unended for each in verdicts)),
            none(
                "Routes to a sensor known to be read", (len(each.sent_again) for each in verdicts)
            ),
            none("Missions in which a revision fell", (each.revision_fell for each in verdicts)),
        ],
    )
