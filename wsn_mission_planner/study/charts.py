"""How the study's figures are drawn: a column a source, a row a quantity, a style a method."""

import io
import itertools
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from wsn_mission_planner.formats.atomic import write_atomically
from wsn_mission_planner.study.results import OURS, Results
from wsn_mission_planner.study.statistics import CONFIDENCE, Estimate

# Okabe and Ito's colours, then Paul Tol's. Markers tell the methods apart in black and white too.
_STYLES = {
    "direct": ("#888888", "x"),
    "ilp": ("#000000", "o"),
    "ilp-first": ("#882255", "+"),
    "voronoi": ("#56B4E9", "v"),
    "kmeans": ("#E69F00", "s"),
    "dbscan": ("#009E73", "D"),
    "graph": ("#CC79A7", "^"),
    "circle-packing": ("#0072B2", "p"),
    "density-peaks": ("#661100", "1"),
    "joint": ("#D55E00", "*"),
    "read-in-flight": ("#AA4499", "d"),
}
_OWN_COLOURS, _OWN_MARKERS = ("#332288", "#999933", "#44AA99"), "PX<>h"
_PANEL_INCHES = (4.4, 2.7)
_DOTS_PER_INCH = 150
_DODGE = 0.005  # of the axis
_TRUETYPE = 42  # many journals refuse the default Type 3 fonts


class Panel(NamedTuple):
    """One quantity against the number of sensors, with a line for each of `methods`."""

    label: str
    methods: Sequence[str]
    estimate: Callable[[Results, str, int], Estimate]
    logarithmic: bool = False
    one_scale: bool = True  # for all sources
    # Methods stand apart, so that no interval hides another. On steep lines that would mislead.
    dodged: bool = False


def draw(title: str, panels: Sequence[Panel], sources: Sequence[Results]) -> Figure | None:
    """Return the figure, without the panels and sources that have nothing to show."""
    panels = [panel for panel in panels if _lines(panel, sources[0])]
    sources = [results for results in sources if any(_lines(panel, results) for panel in panels)]
    if not panels:
        return None
    width, height = _PANEL_INCHES
    size = (width * len(sources) + 2.2, height * len(panels) + 0.8)
    figure = Figure(size, layout="constrained")
    grid = np.asarray(figure.subplots(len(panels), len(sources), sharex=True, squeeze=False))
    own = [method for method in sources[0].rows if method not in _STYLES]
    own_styles = zip(itertools.cycle(_OWN_COLOURS), itertools.cycle(_OWN_MARKERS))
    styles = {**_STYLES, **dict(zip(own, own_styles, strict=False))}
    for panel, row in zip(panels, grid, strict=True):
        for results, axes in zip(sources, row, strict=True):
            if panel.one_scale and axes is not row[0]:
                axes.sharey(row[0])
            _plot(axes, panel, results, styles)
        row[0].set_ylabel(panel.label)
    for results, top, bottom in zip(sources, grid[0], grid[-1], strict=True):
        name = "This study" if results.source == OURS else "Published results"
        top.set_title(f"{name} ({results.objective})", fontsize="medium")
        bottom.set_xlabel("Sensors")
        bottom.xaxis.set_major_locator(
            MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
        )
    lines = {line.get_label(): line for axes in grid.flat for line in axes.lines}
    note = f"Bars: {CONFIDENCE:.0%} interval"
    grid[0, -1].legend(
        lines.values(), lines, title=note, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False
    )
    figure.suptitle(title)
    return figure


def save(figure: Figure, stem: Path) -> None:
    """Write a figure for the screen and for print."""
    for kind in ("png", "pdf"):
        image = io.BytesIO()
        with rc_context({"pdf.fonttype": _TRUETYPE}):
            figure.savefig(image, format=kind, dpi=_DOTS_PER_INCH)
        write_atomically(stem.with_suffix(f".{kind}"), image.getvalue())
        figure.set_layout_engine("none")  # laying out takes longer than drawing, so do it once


def _lines(panel: Panel, results: Results) -> dict[str, list[Estimate]]:
    lines = {m: [panel.estimate(results, m, size) for size in results.sizes] for m in panel.methods}
    return {m: line for m, line in lines.items() if not all(np.isnan(e.value) for e in line)}


def _plot(axes: Axes, panel: Panel, results: Results, styles: dict[str, tuple[str, str]]) -> None:
    lines = _lines(panel, results)
    step = _DODGE * max(1, results.sizes[-1] - results.sizes[0]) if panel.dodged else 0
    for number, (method, line) in enumerate(lines.items()):
        colour, marker = styles[method]
        values, margins = np.array(line).T
        sizes = np.add(results.sizes, step * (number - (len(lines) - 1) / 2))
        axes.vlines(sizes, values - margins, values + margins, colour, linewidth=0.8)
        axes.plot(sizes, values, color=colour, marker=marker, label=method, markersize=5, lw=1.2)
    if panel.logarithmic:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
    axes.grid(color="#E4E4E4", linewidth=0.6)
    axes.set_axisbelow(True)
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)
