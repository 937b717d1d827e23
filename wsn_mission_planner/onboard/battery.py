"""How fast a drone uses up its battery, and how much more it can fly."""

import math
from collections import deque
from typing import NamedTuple

from wsn_mission_planner.flight_model.power import power_w
from wsn_mission_planner.model import Drone
from wsn_mission_planner.model.drone import SECONDS_PER_HOUR
from wsn_mission_planner.onboard.motion import STILL
from wsn_mission_planner.protocol.messages import XYZ, Vehicle
from wsn_mission_planner.protocol.vehicles import drone_of

# The drain is judged over this much planned use, and not before the least.
_WINDOW, _LEAST_SAMPLE = 0.1, 0.02
_TOO_FAST = 1.1
_PERCENT = 0.01
_OVERFULL = 1.02
_LOW, _NEARLY_EMPTY = 0.3, 0.98


class Cost(NamedTuple):
    """The time and the energy of a flight. The energy is 0 where the powers are not known."""

    time_s: float
    wh: float


def has_battery(vehicle: Vehicle) -> bool:
    """Whether its sorties have a limit."""
    return bool(vehicle.capacity_wh or vehicle.endurance_s)


def share_of_battery(vehicle: Vehicle, cost: Cost) -> float:
    """Return how much of a full battery a flight takes.

    Without a capacity, the battery is down to the reserve after the endurance.
    """
    if vehicle.capacity_wh:
        return cost.wh / vehicle.capacity_wh
    return _share_of_endurance(vehicle, cost.time_s)


def cost_at(drone: Drone, velocity: XYZ, duration_s: float) -> Cost:
    """Return the cost of flying at one velocity."""
    return Cost(duration_s, power_w(drone, *velocity) * duration_s / SECONDS_PER_HOUR)


def _share_of_endurance(vehicle: Vehicle, time_s: float) -> float:
    return time_s * (1 - vehicle.reserve) / vehicle.endurance_s if vehicle.endurance_s else 0.0


class Gauge:
    """The charge of one drone: measured where it is reported, or else reckoned from motion."""

    def __init__(self) -> None:
        self.measured: float | None = None
        self.pace = 1.0  # the real drain over the planned one
        self.flown_s = 0.0
        self._reckoned = self._changed_at = self._heard_at = 0.0
        self._nonsense: float | None = None
        self._samples: deque[tuple[float, float]] = deque()
        self.is_limited = False

    def fit(self, vehicle: Vehicle) -> None:
        self._vehicle, self._drone = vehicle, drone_of(vehicle)
        self.is_limited = has_battery(vehicle)

    @property
    def is_low(self) -> bool:
        """Whether the charge is measured, and is into the reserve or nearly gone."""
        if not self.is_limited or self.measured is None:
            return False
        return 1 - self.used < max(self._vehicle.reserve, _LOW)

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
        if self.is_limited:
            self._reckoned += self._share(cost_at(self._drone, velocity, elapsed_s))

    def join_in_flight(self) -> None:
        """Infer how long a sortie has lasted whose start was not seen."""
        if self.is_limited:
            cruise = (self._drone.speed_m_s, 0.0, 0.0)
            each_s = min(self._share(cost_at(self._drone, at, 1.0)) for at in (STILL, cruise))
            self.flown_s = self.used / each_s

    def swap(self) -> None:
        self.flown_s = self._reckoned = self._changed_at = self._heard_at = 0.0
        self._samples.clear()

    def spent(self, after_s: float) -> tuple[float, float]:
        """Return the seconds and watt-hours to count as used, after hovering a while longer."""
        vehicle, flown_s = self._vehicle, self.flown_s
        if self.is_limited and not vehicle.capacity_wh:
            flown_s = max(flown_s, self.used / _share_of_endurance(vehicle, 1.0))
        hover_wh = cost_at(self._drone, STILL, after_s).wh
        return flown_s + after_s, max(0.0, self.used) * vehicle.capacity_wh + hover_wh

    def empties(self, cost: Cost) -> bool:
        """Whether a flight takes all that is left."""
        return self.used + self._share(cost) * self.pace >= _NEARLY_EMPTY

    def affords(self, cost: Cost) -> bool:
        """Whether the drone can make a flight and still have its reserve.

        A plan may use everything but the reserve, and no flight is exact, so half of the reserve
        is there for that. A battery that drains too fast keeps all of it.
        """
        vehicle = self._vehicle
        kept = vehicle.reserve if self.drains_too_fast else vehicle.reserve / 2
        of_endurance = _share_of_endurance(vehicle, self.flown_s + cost.time_s)
        in_time = not vehicle.capacity_wh or of_endurance <= 1 - vehicle.reserve / 2
        return in_time and self.used + self._share(cost) * self.pace <= 1 - kept

    def _share(self, cost: Cost) -> float:
        return share_of_battery(self._vehicle, cost)


def _is_whole_percent(charge: float) -> bool:
    return abs(charge / _PERCENT - round(charge / _PERCENT)) < 1e-4
