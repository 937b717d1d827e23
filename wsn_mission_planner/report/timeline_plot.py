"""The report's timeline, in Bokeh: a bar for each drone."""

from itertools import pairwise
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomJSTickFormatter, FixedTicker, Range1d, Span
from bokeh.plotting import figure

from wsn_mission_planner.model import Plan
from wsn_mission_planner.report import palette
from wsn_mission_planner.report.activities import Activity
from wsn_mission_planner.report.map_plot import relay_taps

_ROW_PX, _LEAST_ROW_PX, _ROWS_PX, _AXIS_PX = 34, 14, 400, 34
_MOST_TICKS = 4.5  # what fits a phone
_TICK_STEPS_S = (
    *(unit_s * count for unit_s in (1, 60) for count in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 5, 10, 20, 50, 100, 200, 500)),
)
# Each activity's colour (None for the drone's own), opacity and share of the row's height.
_BARS = {
    "flying": (None, 0.3, 0.66),
    "reading": (None, 1.0, 0.66),
    "climbing": (palette.MUTED, 0.6, 0.66),
    "landing": (palette.MUTED, 0.6, 0.66),
    "holding": (palette.UNSERVED, 1.0, 0.66),
    "silent": (palette.UNSERVED, 1.0, 0.1),
    "swapping": (palette.INK, 1.0, 0.1),
}


def timeline_plot(plan: Plan, phases: dict[str, list[Activity]]) -> Any:
    """Return the timeline, with a cursor that the page's script moves.

    A row's name begins with its drone's.
    """
    end_s = max(own[-1].start_s for own in phases.values())
    row_px = min(_ROW_PX, max(_LEAST_ROW_PX, _ROWS_PX // len(phases)))
    plot = figure(
        name="timeline",
        x_range=Range1d(0, max(plan.makespan_s, end_s, 1.0)),
        y_range=list(reversed(phases)),
        height=row_px * len(phases) + _AXIS_PX,
        sizing_mode="stretch_width",
        tools=[],
        toolbar_location=None,
        outline_line_color=None,
        min_border_right=20,
    )
    colour_of = palette.drone_colours(plan)
    for activity, (colour, alpha, height) in _BARS.items():
        spans = [
            (drone, phase.start_s, following.start_s)
            for drone, own in phases.items()
            for phase, following in pairwise(own)
            if phase.activity == activity
        ]
        bars = {
            "y": [drone for drone, _, _ in spans],
            "left": np.array([start_s for _, start_s, _ in spans]),
            "right": np.array([end_s for _, _, end_s in spans]),
            "colour": [colour or colour_of[drone.split()[0]] for drone, _, _ in spans],
        }
        style = {"fill_color": "colour", "fill_alpha": alpha, "line_color": None}
        plot.hbar("y", height, "right", "left", source=ColumnDataSource(bars), **style)
    cursor = Span(name="cursor", location=0, dimension="height", line_width=2, level="overlay")
    plot.add_layout(cursor)
    _style_axes(plot)
    relay_taps(plot)
    return plot


def _style_axes(plot: Any) -> None:
    end_s = plot.x_range.end
    step_s = next((step for step in _TICK_STEPS_S if end_s / step <= _MOST_TICKS), end_s)
    ticker = FixedTicker(ticks=np.arange(0, end_s + 1, step_s).tolist())
    plot.xaxis[0].update(
        ticker=ticker, formatter=CustomJSTickFormatter(code="return clockText(tick)")
    )
    for axis in plot.axis:
        axis.update(
            axis_line_color=None,
            major_tick_line_color=None,
            minor_tick_line_color=None,
            major_label_text_font="system-ui",
            major_label_text_font_size="12px",
            major_label_text_color=palette.MUTED,
        )
    plot.xgrid.grid_line_color = palette.GRID
    plot.ygrid.visible = False
