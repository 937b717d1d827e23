"""The PNG map: its frame, heading and legend."""

import io
import warnings
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from wsn_mission_planner.formats.zone_styles import zone_legend
from wsn_mission_planner.model import Plan
from wsn_mission_planner.report import palette
from wsn_mission_planner.report.extent import Extent, extent_of
from wsn_mission_planner.report.fonts import add_fallback_fonts
from wsn_mission_planner.report.map_layers import draw_ground
from wsn_mission_planner.report.map_relief import draw_profile
from wsn_mission_planner.report.readings import stops_text
from wsn_mission_planner.report.wording import (
    counted,
    distance_text,
    duration_text,
    headline,
    whereabouts,
)

_DPI = 140
_MOST_WIDTH_IN, _MOST_HEIGHT_IN = 9.6, 6.6
_LEFT_IN, _LEGEND_IN, _BOTTOM_IN, _HEADING_IN = 0.85, 2.45, 0.6, 0.95
_PROFILE_IN, _PROFILE_GAP_IN = 1.0, 0.5
_NARROWEST, _WIDEST = 0.9, 1.85
_MOST_LISTED_DRONES = 8
_KILOMETRES_FROM_M = 5_000


def map_image(plan: Plan, image_format: str) -> bytes:
    """Return the plan's map in one of matplotlib's formats."""
    image = io.BytesIO()
    with matplotlib.style.context("default"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `add_fallback_fonts` says so
        figure = _figure(plan)
        add_fallback_fonts(figure)
        figure.savefig(image, format=image_format, dpi=_DPI)
    return image.getvalue()


def _figure(plan: Plan) -> Figure:
    extent = extent_of(plan)
    aspect = min(max(extent.width_m / extent.height_m, _NARROWEST), _WIDEST)
    extent = extent.widened_to(aspect)
    map_height_in = min(_MOST_HEIGHT_IN, _MOST_WIDTH_IN / aspect)
    width_in = _LEFT_IN + map_height_in * aspect + _LEGEND_IN
    flying = [drone for drone in plan.drones if plan.field.terrain and plan.routes_of(drone.name)]
    profiled = flying[:_MOST_LISTED_DRONES]
    below_in = _BOTTOM_IN + len(profiled) * _PROFILE_IN + bool(profiled) * _PROFILE_GAP_IN
    height_in = below_in + map_height_in + _HEADING_IN
    figure = Figure((width_in, height_in))
    left, bottom = _LEFT_IN / width_in, below_in / height_in
    width = map_height_in * aspect / width_in
    axes = figure.add_axes((left, bottom, width, map_height_in / height_in))
    for row, drone in enumerate(reversed(profiled)):
        foot, height = (_BOTTOM_IN + row * _PROFILE_IN) / height_in, _PROFILE_IN / height_in
        strip = figure.add_axes((left, foot, width, 0.9 * height))
        draw_profile(strip, plan, drone)
        strip.tick_params(labelbottom=row == 0)
    draw_ground(axes, plan, extent)
    _frame(axes, extent)
    if plan.field.terrain:
        axes.grid(visible=False)
    title, subtitle = headline(plan), _subtitle(plan)
    figure.text(left, 1 - 0.45 / height_in, title, size=15, weight="bold", color=palette.INK)
    figure.text(left, 1 - 0.75 / height_in, subtitle, size=10, color=palette.MUTED)
    if place := whereabouts(plan):
        figure.text(
            1 - 0.2 / width_in, 0.2 / height_in, place, size=8.5, ha="right", color=palette.MUTED
        )
    axes.legend(
        handles=[*_drone_keys(plan), *_stop_keys(plan), *_ground_keys(plan)],
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        borderaxespad=0,
        frameon=False,
        fontsize=8.5,
        labelcolor=palette.INK,
        labelspacing=0.7,
    )
    return figure


def _frame(axes: Axes, extent: Extent) -> None:
    unit, metres = ("km", 1000) if extent.width_m >= _KILOMETRES_FROM_M else ("m", 1)
    axes.set(xlim=(extent.west, extent.east), ylim=(extent.south, extent.north))
    axes.set(facecolor=palette.GROUND, axisbelow=True)
    for axis, direction in ((axes.xaxis, "east"), (axes.yaxis, "north")):
        axis.set_major_locator(MaxNLocator(9, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value / metres:,.10g}"))
        axis.set_label_text(f"{direction} ({unit})", color=palette.MUTED, size=8.5)
    axes.tick_params(length=0, labelsize=8, labelcolor=palette.MUTED)
    axes.tick_params("y", labelrotation=90)
    for label in axes.get_yticklabels():
        label.set_verticalalignment("center")
    axes.grid(color=palette.GRID, linewidth=0.5)
    for spine in axes.spines.values():
        spine.set_color(palette.RANGE_EDGE)


def _subtitle(plan: Plan) -> str:
    flying = len({route.drone for route in plan.routes})
    facts = [
        counted(flying, "drone"),
        *([counted(len(plan.routes), "sortie")] if len(plan.routes) > flying else []),
        stops_text(plan),
        distance_text(plan.distance_m),
        *([f"quality {plan.quality.index:.2f} ({plan.quality.rating})"] if plan.stops else []),
    ]
    return "  ·  ".join(facts)


def _drone_keys(plan: Plan) -> list[Artist]:
    keys: list[Artist] = []
    for index, drone in enumerate(plan.drones[:_MOST_LISTED_DRONES]):
        detail = "idle"
        if routes := plan.routes_of(drone.name):
            distance_m = sum(route.distance_m for route in routes)
            detail = f"{distance_text(distance_m)}, {duration_text(routes[-1].end_s)}"
        label = f"{drone.name[:24]}\n{detail}"
        keys.append(Line2D([], [], color=palette.drone_colour(index), lw=2.5, label=label))
    if (unlisted := len(plan.drones) - _MOST_LISTED_DRONES) > 0:
        keys.append(Line2D([], [], lw=0, label=f"and {unlisted} more"))
    return keys


def _stop_keys(plan: Plan) -> list[Artist]:
    ratings = [stop.rating for stop in plan.stops]
    noun, size = ("reading", 4.5) if plan.reads_in_flight else ("stop", 7.5)
    keys = [
        _mark(f"{rating} {noun} ({ratings.count(rating):,})", "o", size, colour, palette.INK)
        for rating, colour in palette.RATING_COLOURS.items()
        if rating in ratings
    ]
    if plan.reads_in_flight:
        keys.insert(0, Line2D([], [], color=palette.MUTED, lw=5, alpha=0.55, label="While reading"))
    return keys


def _ground_keys(plan: Plan) -> list[Artist]:
    keys = [
        _mark("Sensor", "o", 4, palette.SENSOR),
        _mark("Radio range", "o", 12, palette.RANGE, palette.RANGE_EDGE),
        _mark("Pad", "^", 9, palette.INK),
    ]
    if plan.unserved:
        keys.append(_mark(f"Unserved ({len(plan.unserved):,})", "X", 8, palette.UNSERVED))
    for label, colour, is_filled in zone_legend(plan):
        look: dict[str, Any] = {"fc": f"{colour}33"} if is_filled else {"fc": "none", "ls": "--"}
        keys.append(Patch(ec=colour, lw=0.9, label=label, **look))
    return keys


def _mark(label: str, marker: str, size: float, fill: str, edge: str = "none") -> Artist:
    return Line2D([], [], lw=0, marker=marker, ms=size, mfc=fill, mec=edge, mew=0.8, label=label)
