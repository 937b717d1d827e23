"""The study in Markdown: Table 9, and the headline findings."""

import math
from collections.abc import Iterator, Sequence

from wsn_mission_planner.study.methods import DIRECT, ILP, ILP_FIRST, IN_FLIGHT, JOINT
from wsn_mission_planner.study.results import (
    AIRTIME,
    AIRTIME_AS_PUBLISHED,
    AIRTIME_NO_STOPS,
    DISTANCE,
    MAKESPAN,
    MEASURES,
    PUBLISHED,
    QUALITY,
    STOPS,
    Measure,
    Results,
)
from wsn_mission_planner.study.statistics import CONFIDENCE, Estimate

_INTERVALS = f"± is half the {CONFIDENCE:.0%} confidence interval."
_SAVINGS = (DISTANCE, AIRTIME_AS_PUBLISHED, AIRTIME_NO_STOPS, AIRTIME, MAKESPAN)
_CLAIMS = (
    (ILP, DIRECT, DISTANCE),
    (ILP, DIRECT, AIRTIME),
    (ILP, DIRECT, MAKESPAN),
    (ILP, ILP_FIRST, QUALITY),
    (JOINT, ILP, DISTANCE),
    (JOINT, ILP, MAKESPAN),
    (IN_FLIGHT, ILP, MAKESPAN),
)


def table9(every: Sequence[Results]) -> str:
    """Return the means by size and method, a table a measure, with the sources row by row."""
    parts = ["# Table 9", f"Means over the numbers of drones and the repeats. {_INTERVALS}"]
    for objective in dict.fromkeys(results.objective for results in every):
        sources = [results for results in every if results.objective == objective]
        parts.append(f"## Objective {objective}")
        for measure in MEASURES:
            methods = sources[0].methods_with(measure)
            rows = [
                [str(size), results.source, *(_mean(results, m, measure, size) for m in methods)]
                for size in sources[0].sizes
                for results in sources
                if results.methods_with(measure)
            ]
            parts += [f"### {measure.label}", _table(["Sensors", "Source", *methods], rows)]
    return "\n\n".join(parts) + "\n"


def findings(every: Sequence[Results], *, same_fields: bool) -> str:
    """Return the means at the largest size, the ILP's savings, and the tests."""
    size = every[0].sizes[-1]
    parts = []
    shown = (STOPS, DISTANCE, AIRTIME, MAKESPAN, QUALITY)
    for results in every:
        rows = [[m, *(_mean(results, m, each, size) for each in shown)] for m in results.rows]
        header = ["Method", *(measure.label for measure in shown)]
        parts += [f"## {size} sensors: {_title(results)}", _table(header, rows)]
    if comparable := [results for results in every if {ILP, DIRECT} <= results.rows.keys()]:
        rows = [
            [measure.title, *(_saving(results, measure, size) for results in comparable)]
            for measure in _SAVINGS
        ]
        header = ["Saving (%)", *map(_title, comparable)]
        parts += [f"## {size} sensors: what ilp saves against direct", _table(header, rows)]
    if rows := [row for results in every for row in _tests(results)]:
        header = ["Results", "Claim", "Pairs", "W", "p", "Rank-biserial r"]
        parts += [
            "## One-tailed Wilcoxon tests on the (sensors, drones) means",
            _table(header, rows),
        ]
    if same_fields:
        parts += _agreement(every)
    elif any(results.source == PUBLISHED for results in every):
        parts.append("The published results are of other fields: give the authors' as --scenarios.")
    return "\n\n".join([*parts, _INTERVALS]) + "\n"


def _tests(results: Results) -> Iterator[list[str]]:
    for method, baseline, measure in _CLAIMS:
        if {method, baseline} <= set(results.methods_with(measure)):
            pairs, statistic, p_value, effect = results.test(method, baseline, measure)
            claim = f"{measure.title}: {method} beats {baseline}"
            yield [
                _title(results),
                claim,
                str(pairs),
                f"{statistic:g}",
                f"{p_value:.4g}",
                f"{effect:.2f}",
            ]


def _agreement(every: Sequence[Results]) -> Iterator[str]:
    ours = every[0].rows.get(ILP, {})
    for theirs in (results.rows.get(ILP) for results in every if results.source == PUBLISHED):
        if theirs:
            same = sum(ours[case].stops == row.stops for case, row in theirs.items())
            yield f"ilp has as many stops as published in {same} of {len(theirs)} scenarios."


def _title(results: Results) -> str:
    return f"{results.source}, {results.objective}"


def _mean(results: Results, method: str, measure: Measure, size: int) -> str:
    return _text(results.mean(method, measure, size).times(measure.scale), measure.decimals)


def _saving(results: Results, measure: Measure, size: int) -> str:
    return _text(results.change(ILP, DIRECT, measure, size).times(-100), 1)


def _text(estimate: Estimate, decimals: int) -> str:
    known = (round(number, decimals) + 0.0 for number in estimate if not math.isnan(number))
    return " ± ".join(f"{number:,.{decimals}f}" for number in known)  # adding 0.0 turns -0.0 to 0.0


def _table(header: list[str], rows: list[list[str]]) -> str:
    """Return a Markdown table, padded so that it also reads in a terminal."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    lines = (header, ["-" * width for width in widths], *rows)
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)
