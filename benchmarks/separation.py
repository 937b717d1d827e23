"""How near two drones come on the built-in simulator, over many seeded missions."""

from collections.abc import Iterable
from functools import partial

from benchmarks.frame import Bench, Table, Target, one_a_core
from test.rigs.crowded_pads import KINDS, closest_m
from wsn_mission_planner.model.limits import SEPARATION_M

MISSIONS, MISSIONS_WITH_ERRORS = 300, 2000


def run(bench: Bench) -> Iterable[Table]:
    exact_m = one_a_core(partial(closest_m, with_errors=False), _seeds(bench, MISSIONS))
    erring_m = one_a_core(closest_m, _seeds(bench, MISSIONS_WITH_ERRORS))
    apart = 100 * sum(each >= SEPARATION_M for each in erring_m) / len(erring_m)
    yield Table(
        "Separation",
        "Two to ten drones on the built-in simulator, with the real planner and followers. The "
        "fields are small, so that stops and legs crowd round the pad. The errors are those of the "
        "missions with random faults, with the margins for them; distances are the true ones.",
        ["Missions", "Without errors", "Closest (m)", "With errors", "Closest (m)"],
        [
            [
                kind,
                *_figures(exact_m[index :: len(KINDS)]),
                *_figures(erring_m[index :: len(KINDS)]),
            ]
            for index, kind in enumerate(KINDS)
        ],
        [
            Target(
                "Closest approach without errors", min(exact_m), at_least=SEPARATION_M, unit="m"
            ),
            Target("Missions with errors that keep 2 m", apart, at_least=99.9, unit="%"),
        ],
    )


def _seeds(bench: Bench, count: int) -> range:
    return range(len(KINDS) if bench.quick else count)


def _figures(distances_m: list[float]) -> tuple[int, float]:
    return len(distances_m), min(distances_m)
