"""The quality model of Gasteratos and Karydis (2025). Brackets give its equation numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from wsn_mission_planner.model.settings import Settings

_STOP_RATINGS = ((0.8, "Excellent"), (0.6, "Good"), (0.4, "Fair"), (-math.inf, "Poor"))
_PLAN_RATINGS = (*_STOP_RATINGS[:-1], (0.2, "Poor"), (-math.inf, "Very Poor"))


@dataclass(frozen=True)
class PlanQuality:
    """A plan's quality `index` [11], and the five parts that it weighs [12-14]."""

    index: float
    mean: float
    worst: float
    consistency: float
    time_efficiency: float
    reliability: float

    @property
    def rating(self) -> str:
        """The index in a word."""
        return next(word for least, word in _PLAN_RATINGS if self.index >= least)


def stop_rating(quality: float) -> str:
    """Return a stop's quality in a word."""
    return next(word for least, word in _STOP_RATINGS if quality >= least)


def stop_quality(ratios: Sequence[float], settings: Settings) -> float:
    """Return a stop's quality from its sensors' distances, each over its range [1-4]."""
    mean, spread = _mean_and_spread(ratios)
    mean_weight, max_weight, spread_weight = settings.stop_weights
    return max(0.0, 1 - (mean_weight * mean + max_weight * max(ratios) + spread_weight * spread))


def extra_hover_s(ratios: Sequence[float], read_time_s: float, settings: Settings) -> float:
    """Return the hover needed beyond `read_time_s`, the sum over the stop's sensors [5-9]."""
    for_quality_s = max(0.0, settings.good_quality - stop_quality(ratios, settings)) * read_time_s
    free = settings.penalty_free_ratio
    penalty = max(0.0, (sum(ratios) / len(ratios) - free) / (1 - free))
    efficiency = max(
        settings.min_link_efficiency, 1 - math.pow(penalty, settings.degradation_exponent)
    )
    return max(for_quality_s, read_time_s / efficiency - read_time_s)


def link_limit(settings: Settings) -> float:
    """Return the share of its range within which a lone sensor's link has `min_quality`."""
    slope = sum(settings.stop_weights[:2])
    return min(1.0, (1 - settings.min_quality) / slope) if slope else 1.0


def link_rate(ratio: float, settings: Settings, *, any_quality: bool = False) -> float:
    """Return the seconds of reading that a second gives a lone sensor, at a share of its range."""
    if ratio > (1.0 if any_quality else link_limit(settings)):
        return 0.0
    return 1 / (1 + extra_hover_s([ratio], 1.0, settings))


def plan_quality(
    qualities: Sequence[float], base_s: float, extra_s: float, settings: Settings
) -> PlanQuality:
    """Return the quality of a plan. `base_s` is its reading time plus its stop time."""
    if not qualities:
        return PlanQuality(1.0, 1.0, 1.0, 1.0, 1.0, 1.0)
    mean, spread = _mean_and_spread(qualities)
    problematic = sum(quality < settings.problematic_quality for quality in qualities)
    parts = (
        mean,
        min(qualities),
        1 - min(1.0, spread),
        base_s / (base_s + extra_s) if base_s else 1.0,
        math.exp(-settings.reliability_decay * problematic / len(qualities)),
    )
    index = sum(weight * part for weight, part in zip(settings.plan_weights, parts, strict=True))
    return PlanQuality(index, *parts)


def _mean_and_spread(values: Sequence[float]) -> tuple[float, float]:
    mean = sum(values) / len(values)
    return mean, math.sqrt(sum([(value - mean) ** 2 for value in values]) / len(values))
