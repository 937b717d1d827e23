"""Check a flat plan file that reads in flight, by stepping along its tracks.

Like `audit`, it is slow and simple on purpose, and uses none of the planner's code.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from types import SimpleNamespace

import numpy as np

from test.rigs.audit import SLACK, Audit
from wsn_mission_planner.model import Field, Settings

_STEP_S = 0.02
_SIGHT_STEP_S = 0.5
_MOST_ACCELERATION_M_S2 = 3.25  # judged over 2 s to either side


def rate(ratio: np.ndarray) -> np.ndarray:
    """Return the paper's link for one sensor: the reading that a second gives."""
    efficiency = np.maximum(0.5, 1 - (np.maximum(0, ratio - 0.3) / 0.7) ** 1.5)
    return 1 / np.maximum(np.maximum(1, 0.8 + 0.7 * ratio), 1 / efficiency)


def places(track: np.ndarray, times_s: np.ndarray) -> np.ndarray:
    """Return x + iy at some times."""
    t, x, y, _ = track.T
    return np.interp(times_s, t, x + 1j * y)


def audit_of(field: Field, settings: Settings, document: dict) -> Audit:
    """Return the audit that suits a fresh plan's file. With the setting, it may still hover."""
    hovers = any(point["stop"] for route in document["routes"] for point in route["waypoints"])
    return (Audit if hovers else InFlightAudit)(field, settings, document)


class InFlightAudit(Audit):
    """The rules for a plan whose sorties read in flight."""

    def _sortie_faults(self, route: dict, drone: SimpleNamespace) -> Iterator[str]:
        track, rows = route["track"], np.array(route["track"])
        if max(math.dist(track[end][1:3], drone.pad) for end in (0, -1)) > SLACK:
            yield "a sortie does not run from pad to pad"
        for a, b in pairwise(route["path"]):
            if self.is_barred(tuple(a), tuple(b), drone):
                yield f"the leg {a} to {b} is barred"
        steps_m = [math.dist(a[1:3], b[1:3]) for a, b in pairwise(track)]
        for step_m, (a, b) in zip(steps_m, pairwise(track), strict=True):
            if step_m > drone.speed * (b[0] - a[0]) + SLACK:
                yield f"it is too fast at {a[0]:.1f} s"
        times_s = np.arange(0, track[-1][0], 0.1)
        before, now, after = (places(rows, times_s + shift_s) for shift_s in (-2, 0, 2))
        if (np.abs(before - 2 * now + after) / 4 > _MOST_ACCELERATION_M_S2).any():
            yield "it turns or brakes too hard"
        if not self.fits(sum(steps_m), track[-1][0], drone):
            yield "a sortie is over its limit"
        listed = Counter(name for stop in route["stops"] for name in self.stops[stop]["sensors"])
        if listed != Counter(reading["sensor"] for reading in route["readings"]):
            yield "its readings are not its sensors"
        free_s = 0.0
        for stop, reading in zip(route["stops"], route["readings"], strict=False):
            if reading["start_s"] < free_s - SLACK:
                yield f"{reading['sensor']} overlaps the reading before it"
            free_s = reading["end_s"]
            yield from self._reading_faults(rows, reading, self.stops[stop]["quality"], drone)

    def _reading_faults(
        self, track: np.ndarray, reading: dict, quality: float, drone: SimpleNamespace
    ) -> Iterator[str]:
        sensor, settings = self.sensors[reading["sensor"]], self.settings
        start_s, end_s = reading["start_s"], reading["end_s"]
        edges_s = np.linspace(start_s, end_s, 2 + int((end_s - start_s) / _STEP_S))
        at = places(track, (edges_s[1:] + edges_s[:-1]) / 2)
        ratios = np.abs(at - complex(sensor.x, sensor.y)) / (self.range_of(sensor) or math.inf)
        is_good = 1 - 0.7 * ratios >= min(settings.min_quality, quality) - SLACK
        got_s = (rate(ratios) * is_good).mean() * (end_s - start_s)
        need_s = settings.sensor_time if sensor.read_time_s is None else sensor.read_time_s
        if got_s < need_s + settings.connect_time + settings.reading_margin - 1e-3 * need_s:
            yield f"{sensor.id} gets only {got_s:.3f} s"
        tried = at[:: round(_SIGHT_STEP_S / _STEP_S)].tolist()
        if not all(self.hears((place.real, place.imag), sensor, drone) for place in tried):
            yield f"{sensor.id} cannot be heard throughout"
