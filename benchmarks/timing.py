"""The time that the collector takes on the built-in simulator, against the plan's."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from benchmarks.frame import Bench, Table, Target, one_a_core
from test.rigs.plan_flights import fly_plan, timing_cases
from wsn_mission_planner.planning import plan

SEEDS = 10


def _over_percent(seed: int) -> dict[tuple[str, bool], list[float]]:
    found = {}
    for name, (field, settings) in timing_cases(seed).items():
        for in_flight in (False, True):
            options = replace(settings, effort=0.02, seed=seed, read_in_flight=in_flight)
            flight = fly_plan(plan(field, options, threads=1))
            if flight.unread:
                raise RuntimeError(f"{name}, seed {seed}: {sorted(flight.unread)} were not read")
            found[name, in_flight] = [sortie.over_percent for sortie in flight.sorties]
    return found


def run(bench: Bench) -> Iterable[Table]:
    over: dict[tuple[str, bool], list[float]] = defaultdict(list)
    for found in one_a_core(_over_percent, range(1 if bench.quick else SEEDS)):
        for key, percents in found.items():
            over[key] += percents

    def span(percents: list[float]) -> str:
        return f"{min(percents):+.1f} to {max(percents):+.1f} ({len(percents)})"

    def worst(*, in_flight: bool) -> float:
        return max(
            abs(each) for key, found in over.items() if key[1] == in_flight for each in found
        )

    yield Table(
        "The collector against the plan",
        "Each sortie's flown time over its planned time, in percent, with the number of sorties. "
        "The collector flies the built-in simulator without errors, at four steps a second. The "
        "flight model was fitted on these fields.",
        ["Field", "Hovering", "Reading in flight"],
        [[name, span(over[name, False]), span(over[name, True])] for name in timing_cases()],
        [
            Target("Hovering: furthest from the plan", worst(in_flight=False), at_most=3, unit="%"),
            Target("In flight: furthest from the plan", worst(in_flight=True), at_most=5, unit="%"),
        ],
    )
