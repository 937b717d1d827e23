"""Tell a sensor that has moved from one whose reported position only jitters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.model import Sensor

# Projecting twice moves a sensor by nanometres, which is no change.
_SAME_PLACE_M = 1e-4
# The plan keeps the tolerance as a margin, so a short range allows only a small one.
_LARGEST_SHARE_OF_REACH = 0.5
_DRIFT_IN_TOLERANCES = 4
# A satellite fix replaces one that it agrees with only if its error is below this share.
_BETTER_FIX_SHARE = 2 / 3


@dataclass(frozen=True)
class PositionTolerance:
    """How far each sensor may be reported from its known position without having moved.

    `noise_m` lists the sensors whose positions may jitter. Its value is how far apart two
    satellite fixes of that sensor may lie, or 0 for any other source.
    """

    parameters: flat.Parameters
    noise_m: Mapping[str, float]

    def range_m(self, sensor: Sensor) -> float:
        return self._own_or(sensor.range_m, "radius")

    def error_m(self, sensor: Sensor) -> float:
        return self._own_or(sensor.position_error_m, "position_error")

    def tolerance_m(self, sensor: Sensor) -> float:
        wanted_m = max(self._own_or(None, "position_tolerance"), self.noise_m.get(sensor.id, 0.0))
        reach_m = max(0.0, self.range_m(sensor) - self.error_m(sensor))
        return min(wanted_m, _LARGEST_SHARE_OF_REACH * reach_m)

    def drift_m(self, sensor: Sensor) -> float:
        """Return the longest step that counts as drift, rather than as a jump to another place."""
        return _DRIFT_IN_TOLERANCES * self.tolerance_m(sensor)

    def with_margin(self, sensor: Sensor) -> Sensor:
        """Return the sensor to plan for, which is in range anywhere within its tolerance."""
        if sensor.id not in self.noise_m or not (margin_m := self.tolerance_m(sensor)):
            return sensor
        return replace(sensor, position_error_m=self.error_m(sensor) + margin_m)

    def merged(self, known: Sensor | None, reported: Sensor, *, exact: bool) -> Sensor:
        """Return a sensor after a report of it: `known` itself if the report holds no news."""
        if known is None:
            return reported
        error_m = reported.position_error_m
        if is_apart(known, reported):
            growth_m = self.error_m(reported) - self.error_m(known)
            tolerance_m = 0.0 if exact else self.tolerance_m(known)
            if distance_m(known, reported) + max(0.0, growth_m) >= tolerance_m:
                return reported
            if -growth_m < tolerance_m:  # an error estimate jitters with its position
                error_m = known.position_error_m
        values = (reported.range_m, reported.read_time_s, error_m)
        if values == (known.range_m, known.read_time_s, known.position_error_m):
            return known
        return Sensor(known.id, known.x, known.y, *values)

    def is_news(self, known: Sensor, fix: Sensor) -> bool:
        """Whether a satellite fix disagrees with an earlier one, or is clearly more accurate."""
        known_m, fix_m = self.error_m(known), self.error_m(fix)
        least_gain_m = self._own_or(None, "position_tolerance")
        if fix_m < min(_BETTER_FIX_SHARE * known_m, known_m - least_gain_m):
            return True
        return distance_m(known, fix) >= max(self.tolerance_m(known), known_m + fix_m)

    def _own_or(self, own: float | None, name: str) -> float:
        return float(self.parameters.get(name, flat.OPTIONS[name].default)) if own is None else own


def is_apart(one: Sensor, other: Sensor) -> bool:
    """Whether two positions differ by more than rounding."""
    return distance_m(one, other) > _SAME_PLACE_M


def distance_m(one: Sensor, other: Sensor) -> float:
    return math.hypot(one.x - other.x, one.y - other.y)
