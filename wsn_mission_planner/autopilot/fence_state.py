"""What a vehicle's parameters make of its geofence."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from wsn_mission_planner.autopilot.firmware import ARDUCOPTER, Firmware

FENCE_MEANINGS = ("fence_enabled", "fence_types", "fence_action", "fence_radius", "fence_ceiling")
_CEILING_BIT, _CIRCLE_BIT, _POLYGON_BIT = 1, 2, 4
_PX4_WARNING_ONLY = 1
_ARDUCOPTER_CURE = (
    "set FENCE_TYPE to 4 and FENCE_ENABLE to 1, with a FENCE_ACTION other than 0 (the default "
    "FENCE_TYPE also turns on a 300 m circle and a 100 m ceiling)"
)
_PX4_CURE = "set GF_ACTION to 2 (hold)"


@dataclass(frozen=True)
class FenceState:
    """`fault` says why polygons are not enforced, and is empty if they are.

    `radius_m` and `ceiling_m` are the further limits round the home that are in force.
    """

    fault: str
    radius_m: float = math.inf
    ceiling_m: float = math.inf

    @property
    def further_limits(self) -> str:
        """Such as ", with a ceiling of 100 m"; empty if there are none."""
        limits = {"a circle": self.radius_m, "a ceiling": self.ceiling_m}
        named = [f"{name} of {metres:g} m" for name, metres in limits.items() if metres < math.inf]
        return f", with {' and '.join(named)}" if named else ""

    def conflict(self, farthest_m: float, highest_m: float) -> str:
        """Say how a flight that goes this far and this high would breach those limits."""
        if farthest_m >= self.radius_m:
            return (
                f"its fence is a circle of {self.radius_m:g} m (FENCE_RADIUS or GF_MAX_HOR_DIST), "
                f"and the flight goes {farthest_m:.0f} m from the pad"
            )
        if highest_m >= self.ceiling_m:
            return (
                f"its fence has a ceiling of {self.ceiling_m:g} m (FENCE_ALT_MAX or "
                f"GF_MAX_VER_DIST), and the flight goes up to {highest_m:.0f} m"
            )
        return ""


def fence_state(firmware: Firmware | None, values: Mapping[str, float]) -> FenceState:
    """Judge the values that `read_parameters` gave for `FENCE_MEANINGS`."""
    if firmware is None:
        return FenceState("whether it is enforced could not be checked on this autopilot")
    cure = _ARDUCOPTER_CURE if firmware is ARDUCOPTER else _PX4_CURE
    if values.get("fence_enabled") == 0:
        return FenceState(f"it is not enforced, since FENCE_ENABLE is 0: {cure}")
    if any(each not in values for each in FENCE_MEANINGS if each in firmware.parameters):
        return FenceState(f"whether it is enforced could not be checked. To enforce it, {cure}")
    radius_m, ceiling_m = values["fence_radius"] or math.inf, values["fence_ceiling"] or math.inf
    action = int(values["fence_action"])
    if firmware is not ARDUCOPTER:
        if action <= _PX4_WARNING_ONLY:
            return FenceState(f"it is not enforced, since GF_ACTION is {action}: {cure}")
        return FenceState("", radius_m, ceiling_m)
    if not action:
        return FenceState(f"it is not enforced, since FENCE_ACTION is 0: {cure}")
    types = int(values["fence_types"])
    return FenceState(
        "" if types & _POLYGON_BIT else f"it is not enforced, since FENCE_TYPE is {types}: {cure}",
        radius_m if types & _CIRCLE_BIT else math.inf,
        ceiling_m if types & _CEILING_BIT else math.inf,
    )
