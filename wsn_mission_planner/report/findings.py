"""What the report says in words and figures."""

import math
from collections import Counter
from typing import NamedTuple

from wsn_mission_planner.model import Plan, Settings, Stop
from wsn_mission_planner.model.options import options_of
from wsn_mission_planner.report import palette
from wsn_mission_planner.report.wording import counted

_QUALITY_PARTS = {
    "mean": ("Average stop", "The mean quality of the stops."),
    "worst": ("Worst stop", "The quality of the weakest stop."),
    "consistency": ("Consistency", "High when the stops are alike."),
    "time_efficiency": ("Time efficiency", "High when weak links add little hover."),
    "reliability": ("Reliability", "High when few stops are problematic."),
}


class QualityPart(NamedTuple):
    """One of the five parts of a plan's quality."""

    name: str
    meaning: str
    value: float
    weight: float


def quality_parts(plan: Plan) -> list[QualityPart]:
    """Return the parts whose weighted sum is the plan's quality."""
    parts = zip(_QUALITY_PARTS.items(), plan.settings.plan_weights, strict=True)
    return [
        QualityPart(name, meaning, getattr(plan.quality, key), weight)
        for (key, (name, meaning)), weight in parts
    ]


def rating_counts(plan: Plan) -> dict[str, int]:
    """Return the number of stops with each rating, from the best to the worst."""
    counts = Counter(stop.rating for stop in plan.stops)
    return {rating: counts[rating] for rating in palette.RATING_COLOURS}


def weakness(plan: Plan, stop: Stop) -> str:
    """Say why a stop's quality is low, and what that costs."""
    shares = {
        sensor.id: math.dist((stop.x, stop.y), (sensor.x, sensor.y)) / (sensor.range_m or math.inf)
        for sensor in map(plan.sensors_by_id.__getitem__, stop.sensors)
    }
    farthest = max(shares, key=shares.__getitem__)
    cause = f"{farthest} is at {shares[farthest]:.0%} of its range"
    if len(shares) > 1:
        mean = sum(shares.values()) / len(shares)
        cause += f"; its {counted(len(shares), 'sensor')} average {mean:.0%}"
    lasts = "The reading takes" if plan.reads_in_flight else "The drone hovers"
    return f"{cause}. {lasts} {stop.extra_hover_s:.1f} s longer."


def settings_rows(settings: Settings) -> list[tuple[str, str, bool]]:
    """Return each setting that has a value: its name, that value, and whether it was changed."""
    rows = []
    for name, option in options_of(settings).items():
        if (value := getattr(settings, name)) is not None:
            parts = value if isinstance(value, tuple) else (value,)
            text = ", ".join(f"{p:.10g}" if isinstance(p, float) else str(p).lower() for p in parts)
            rows.append((name, f"{text} {option.unit}".strip(), value != option.default))
    return rows
