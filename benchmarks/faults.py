"""Seeded missions with random faults, on the real ground station and flight logic without ROS."""

import math
from collections import Counter
from collections.abc import Iterable

from benchmarks.frame import Bench, Table, Target, one_a_core
from test.rigs.fault_missions import PREVENTABLE, UNPREVENTABLE, fly
from wsn_mission_planner.model.limits import SEPARATION_M

MISSIONS = 10_000
_WORDS = {
    "battery emptied": "a battery was emptied",
    "forced down": "a sound battery forced a landing",
}


def run(bench: Bench) -> Iterable[Table]:
    seeds = bench.sample(range(MISSIONS), when_quick=6)
    verdicts = one_a_core(fly, seeds)
    kinds = Counter(name for verdict in verdicts for name in verdict.faults)
    failed = [seed for seed, verdict in zip(seeds, verdicts, strict=True) if not verdict.is_clean]
    mishaps = Counter(name for verdict in verdicts for name in verdict.mishaps)
    apart = [each.closest_m >= SEPARATION_M for each in verdicts if each.closest_m < math.inf]

    def none(what: str, counts: Iterable[int]) -> Target:
        return Target(what, sum(counts), at_most=0)

    yield Table(
        "Missions with random faults",
        f"{len(seeds):,} seeded missions of 10 to 30 sensors ({sum(v.sensors for v in verdicts):,} "
        "in all) and 2 to 4 drones, some with unlike speeds, batteries or a zone, each with 1 to 6 "
        "faults that may overlap. Each has errors of its own, of up to 2 m in position and 3 m in "
        "height, with wind, gusts and delay, and is planned with the margins for them. The real "
        "coordinator, journal, solver and followers run without ROS, and the journal is held "
        "against what the drones truly did. One drone always survives. Missions with a mishap that "
        "the reserve could not prevent: "
        + "; ".join(f"{name}, {mishaps[name]}" for name in UNPREVENTABLE)
        + "."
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
            *(
                none(f"Missions in which {_WORDS.get(name, f'a drone {name}')}", [mishaps[name]])
                for name in PREVENTABLE
            ),
            Target(
                "Missions with 2 m between drones",
                100 * sum(apart) / len(apart),
                at_least=99.9,
                unit="%",
            ),
        ],
    )
