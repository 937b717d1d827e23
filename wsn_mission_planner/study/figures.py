"""The counterparts of the paper's Figures 7 to 13, and two that it lacks."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from wsn_mission_planner.study.charts import Panel, draw, save
from wsn_mission_planner.study.methods import DIRECT, ILP, ILP_FIRST, IN_FLIGHT, JOINT
from wsn_mission_planner.study.results import (
    AIRTIME,
    AIRTIME_AS_PUBLISHED,
    AIRTIME_NO_STOPS,
    DISTANCE,
    MAKESPAN,
    PLACEMENT_TIME,
    QUALITY,
    STOPS,
    Measure,
    Results,
)
from wsn_mission_planner.study.statistics import Estimate


def write_figures(every: Sequence[Results], folder: Path) -> None:
    """Draw the first objective's results. Makespan has its own objective's too, if that was run."""
    sources = [results for results in every if results.objective == every[0].objective]
    timed = [every[0], *(results for results in every[1:] if results.objective == "makespan")]
    for name, title, panels in _figures(list(every[0].rows)):
        if figure := draw(title, panels, timed if name == "makespan" else sources):
            save(figure, folder / name)
        else:
            for kind in ("png", "pdf"):  # of an earlier run with other methods
                (folder / f"{name}.{kind}").unlink(missing_ok=True)


def _figures(methods: list[str]) -> Iterator[tuple[str, str, list[Panel]]]:
    compared = [method for method in methods if method != ILP_FIRST or ILP not in methods]
    clustering = [method for method in compared if method != DIRECT]
    ours = [method for method in methods if method in (ILP, JOINT)]
    yield (
        "figure07_improvement",
        "Figure 7. Distance saved against visiting every sensor, and sparsity",
        [
            _change("Improvement P (%)", DISTANCE, ours, DIRECT, -100),
            Panel("Sparsity S (access points / sensors)", ours, _sparsity),
        ],
    )
    assigned = [ILP, ILP_FIRST] if ILP_FIRST in methods else []
    yield (
        "figure08_assignment",
        "Figure 8. Quality with nearest assignment (ilp) and without (ilp-first)",
        [_mean(QUALITY, assigned), _change("Gain in Q (%)", QUALITY, [ILP], ILP_FIRST, 100)],
    )
    for name, title, measure in (
        ("figure09_access_points", "Figure 9. Access points", STOPS),
        ("figure10_distance", "Figure 10. Distance of all drones", DISTANCE),
        ("figure11_airtime", "Figure 11. Airtime, counted alike for every method", AIRTIME),
        ("figure12_quality", "Figure 12. Plan quality", QUALITY),
        ("makespan", "Time until the last drone lands", MAKESPAN),
    ):
        shown = [m for m in compared if m != IN_FLIGHT or measure is not STOPS]  # it has none
        others = [method for method in shown if method != DIRECT]
        against = _change("Difference from ilp (%)", measure, others, ILP, 100)
        means = _mean(measure, others if measure is QUALITY else shown)
        # On the scale of the published rivals' differences, ours could not be told apart.
        yield name, title, [means, against._replace(one_scale=measure is MAKESPAN, dodged=True)]
    yield (
        "figure13_placement_time",
        "Figure 13. Time to place the access points",
        [_mean(PLACEMENT_TIME, clustering)._replace(logarithmic=True, dodged=True)],
    )
    yield (
        "airtime_counts",
        "Airtime saved against visiting every sensor, by what is counted",
        [
            _change("The paper's count (%)", AIRTIME_AS_PUBLISHED, ours, DIRECT, -100),
            _change("Reading on both sides (%)", AIRTIME_NO_STOPS, ours, DIRECT, -100),
            _change("Reading and stop time (%)", AIRTIME, ours, DIRECT, -100),
        ],
    )


def _mean(measure: Measure, methods: list[str]) -> Panel:
    def estimate(results: Results, method: str, size: int) -> Estimate:
        return results.mean(method, measure, size).times(measure.scale)

    return Panel(measure.label, methods, estimate)


def _change(label: str, measure: Measure, methods: list[str], baseline: str, scale: int) -> Panel:
    def estimate(results: Results, method: str, size: int) -> Estimate:
        return results.change(method, baseline, measure, size).times(scale)

    return Panel(label, methods, estimate)


def _sparsity(results: Results, method: str, size: int) -> Estimate:
    return results.mean(method, STOPS, size).times(1 / size)
