"""How near two drones come on the built-in simulator, over many seeded missions."""

from collections.abc import Iterable

from benchmarks.frame import Bench, Table, Target, one_a_core
from test.rigs.crowded_pads import KINDS, closest_m
from wsn_mission_planner.model.limits import SEPARATION_M

MISSIONS = 300


def run(bench: Bench) -> Iterable[Table]:
    seeds = range(len(KINDS) if bench.quick else MISSIONS)
    distances_m = one_a_core(closest_m, seeds)
    by_kind = {kind: distances_m[index :: len(KINDS)] for index, kind in enumerate(KINDS)}
    yield Table(
        "Separation",
        "Two to ten drones on the built-in simulator, with the real planner and followers. The "
        "fields are small, so that stops and legs crowd round the pad.",
        ["Missions", "Count", "Closest approach (m)"],
        [[kind, len(found), min(found)] for kind, found in by_kind.items()],
        [Target("Closest approach", min(distances_m), at_least=SEPARATION_M, unit="m")],
    )
