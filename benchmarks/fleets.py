"""Large fleets on the built-in simulator: separation, zones, and flown against planned time."""

from collections.abc import Iterable

from benchmarks.frame import Bench, Table, Target, one_a_core
from test.rigs.large_fleets import KINDS, UNDISTURBED, fly
from wsn_mission_planner.model.limits import SEPARATION_M

MISSIONS = 100


def run(bench: Bench) -> Iterable[Table]:
    flights = one_a_core(fly, range(len(KINDS) if bench.quick else MISSIONS))
    by_kind = {kind: flights[index :: len(KINDS)] for index, kind in enumerate(KINDS)}
    over = {kind: [each.over_plan_percent for each in by_kind[kind]] for kind in UNDISTURBED}
    closest_m = min(each.closest_m for each in flights)
    yield Table(
        "Large fleets",
        "12 to 30 drones, four sensors a drone, on the built-in simulator at two steps a second, "
        "with the real planner and followers. The zones have no clearance; the deepest that a "
        f"drone reached into one was {max(each.into_zones_m for each in flights):.2f} m.",
        ["Missions", "Count", "Closest approach (m)", "Flown time over the plan (%)"],
        [
            [
                kind,
                len(found),
                min(each.closest_m for each in found),
                f"{min(over[kind]):+.1f} to {max(over[kind]):+.1f}" if kind in over else "",
            ]
            for kind, found in by_kind.items()
        ],
        [Target("Closest approach", closest_m, at_least=SEPARATION_M, unit="m")],
    )
