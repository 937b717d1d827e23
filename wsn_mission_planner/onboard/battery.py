"""How fast a drone uses up its battery, and how much more it can fly."""

import math
from collections import deque
from typing import NamedTuple

from wsn_mission_planner.model.drone import SECONDS_PER_HOUR
from wsn_mission_planner.protocol.messages import XYZ, Vehicle

# The drain is judged over this much planned use, and not before the least.
_WINDOW, _LEAST_SAMPLE = 0.1, 0.02
_TOO_FAST = 1.1
_PERCENT = 0.01
_OVERFULL = 1.02
_NEARLY_EMPTY = 0.98


class Drain(NamedTuple):
    """Shares of a full battery used each second, as planned."""

    cruise: float
    hover: float
    climb: float

    def at(self, velocity: XYZ, vehicle: Vehicle) -> float:
        """Return the drain in any motion. Over a sortie it adds up to the plan's own sum."""
        cruising = math.hypot(velocity[0], velocity[1]) / vehicle.speed_m_s
        climbing = max(0.0, velocity[2]) / vehicle.climb_speed_m_s
        extra = (self.cruise - self.hover) * cruising + (self.climb - self.hover) * climbing
        return max(self.hover + extra, min(self))


def drains(vehicle: Vehicle) -> list[Drain]:
    """Return a drain for each limit that a drone has. The first is that of its real battery.

    An endurance counts as a battery that is down to the reserve after that time.
    """
    found = []
    if vehicle.capacity_wh:
        joules = vehicle.capacity_wh * SECONDS_PER_HOUR
        powers_w = (vehicle.cruise_power_w, vehicle.hover_power_w, vehicle.climb_power_w)
        found.append(Drain(*(power_w / joules for power_w in powers_w)))
    if vehicle.endurance_s:
        each_s = (1 - vehicle.reserve) / vehicle.endurance_s
        found.append(Drain(each_s, each_s, each_s))
    return found


class Gauge:
    """The charge of one drone: measured where it is reported, or else reckoned from motion."""

    def __init__(self) -> None:
        self.measured: float | None = None
        self.pace = 1.0  # the real drain over the planned one
        self.flown_s = 0.0
        self._reckoned = self._changed_at = self._heard_at = 0.0
        self._nonsense: float | None = None
        self._samples: deque[tuple[float, float]] = deque()
        self._drains: list[Drain] = []

    def fit(self, vehicle: Vehicle) -> None:
        self._vehicle = vehicle
        self._drains = drains(vehicle)

    @property
    def is_limited(self) -> bool:
        return bool(self._drains)

    @property
    def drains_too_fast(self) -> bool:
        return self.pace > _TOO_FAST

    @property
    def used(self) -> float:
        """The share of a full battery that is gone. A reading that stands still is reckoned on."""
        if self.measured is None:
            return self._reckoned
        return 1 - self.measured + (self._reckoned - self._changed_at) * self.pace

    @property
    def problem(self) -> str:
        """Why the battery's reading makes no sense, if it does not."""
        if self._nonsense is None or (self._nonsense < 0 and not self.is_limited):
            return ""
        return f"its battery's percentage reads {self._nonsense:.3g}, and must be from 0 to 1"

    def measure(self, charge: float) -> None:
        """Take the share that is left. ROS sends NaN where it is not measured."""
        self._nonsense = charge if charge < 0 or charge > _OVERFULL else None
        if self._nonsense is not None or math.isnan(charge):
            return
        interval, self._heard_at = self._reckoned - self._heard_at, self._reckoned
        charge, before = min(charge, 1.0), self.measured
        if charge == before:
            return
        self.measured, self._changed_at = charge, self._reckoned
        samples = self._samples
        # Only changes in flight are samples: a gauge with steps is exact at the moment of a step.
        if before is None or interval <= 0:
            return
        samples.append((self._reckoned, charge))
        while len(samples) > 1 and self._reckoned - samples[1][0] >= _WINDOW:
            samples.popleft()
        if (planned := self._reckoned - samples[0][0]) >= _LEAST_SAMPLE:
            has_steps = _is_whole_percent(charge) and _is_whole_percent(samples[0][1])
            doubt = min(_PERCENT, interval * self.pace) if has_steps else 0.0
            self.pace = max(1.0, (samples[0][1] - charge - doubt) / planned)

    def fly(self, velocity: XYZ, elapsed_s: float) -> None:
        self.flown_s += elapsed_s
        if self._drains:
            self._reckoned += self._drains[0].at(velocity, self._vehicle) * elapsed_s

    def join_in_flight(self) -> None:
        """Infer how long a sortie has lasted whose start was not seen."""
        if self._drains:
            self.flown_s = self.used / min(self._drains[0])

    def swap(self) -> None:
        self.flown_s = self._reckoned = self._changed_at = self._heard_at = 0.0
        self._samples.clear()

    def spent(self, after_s: float) -> tuple[float, float]:
        """Return the seconds and watt-hours to count as used, after hovering a while longer."""
        vehicle, flown_s = self._vehicle, self.flown_s
        if self._drains and not vehicle.capacity_wh:
            flown_s = max(flown_s, self.used / self._drains[0].hover)
        hover_wh = vehicle.hover_power_w * after_s / SECONDS_PER_HOUR
        return flown_s + after_s, max(0.0, self.used) * vehicle.capacity_wh + hover_wh

    def is_nearly_empty(self, hover_s: float) -> bool:
        """Whether the measured charge lasts no longer than this."""
        if not self._drains or self.measured is None:
            return False
        return self.used + self._drains[0].hover * hover_s * self.pace >= _NEARLY_EMPTY

    def affords(self, distance_m: float, hover_s: float, climb_m: float = 0.0) -> bool:
        """Whether the drone can do this much and still have its reserve.

        A plan may use everything but the reserve, and no flight is exact, so half of the reserve
        is there for that. A battery that drains too fast keeps all of it.
        """
        if not self._drains:
            return True
        vehicle = self._vehicle
        cruise_s, climb_s = distance_m / vehicle.speed_m_s, climb_m / vehicle.climb_speed_m_s
        battery, *others = self._drains
        need = battery.cruise * cruise_s + battery.hover * hover_s + battery.climb * climb_s
        kept = vehicle.reserve if self.drains_too_fast else vehicle.reserve / 2
        sortie_s = self.flown_s + cruise_s + hover_s + climb_s
        in_time = all(sortie_s * other.hover <= 1 - vehicle.reserve / 2 for other in others)
        return in_time and self.used + need * self.pace <= 1 - kept


def _is_whole_percent(charge: float) -> bool:
    return abs(charge / _PERCENT - round(charge / _PERCENT)) < 1e-4
