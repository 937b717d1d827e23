"""What is checked before anything arms."""

import math
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np
import shapely

from wsn_mission_planner.autopilot.fence_state import fence_state
from wsn_mission_planner.autopilot.live.back_end import LEAST_CHARGE
from wsn_mission_planner.autopilot.preflight.survey import Survey
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.model import Drone, Field, Settings
from wsn_mission_planner.model.limits import COLUMN_RADIUS_M, SEPARATION_M
from wsn_mission_planner.planning.airspace.heights import barring_zones
from wsn_mission_planner.planning.airspace.keep_outs import grown_zones

# The collector's own rule: a plan with a battery limit starts from a full battery.
_FULL_CHARGE = 0.9


class Verdict(Enum):
    OK = "ok"
    WARNING = "warning"
    FAILED = "FAILED"


class Check(NamedTuple):
    """One finding about one drone."""

    drone: str
    subject: str
    verdict: Verdict
    text: str

    @property
    def line(self) -> str:
        return f"{self.drone}  {self.subject:<13}  {self.verdict.value:<7}  {self.text}"


class Member(NamedTuple):
    """A drone as it was found, and as it is planned."""

    found: Survey
    drone: Drone

    @property
    def return_height_m(self) -> float:
        """Both autopilots return at the height that they have, unless their parameter is higher."""
        return max(self.drone.altitude_m, self.found.parameters.get("return_height", 0.0))


_Finding = tuple[Verdict, str]


def checks(
    members: Sequence[Member],
    field: Field,
    settings: Settings,
    *,
    pad_tolerance_m: float,
    has_our_fence: bool,
) -> Iterator[Check]:
    """Yield the findings, drone by drone."""
    for member in members:
        others = [other for other in members if other is not member]
        findings = {
            "system id": _system(member, others),
            "fix": _fix(member.found),
            "battery": _battery(member),
            "pad": _pad(member, others, field, settings, pad_tolerance_m),
            "fence": _fence(member, field, settings, has_our_fence),
            "return height": _return_height(member, others, field),
        }
        yield from (Check(member.drone.name, name, *found) for name, found in findings.items())


def _system(member: Member, others: Sequence[Member]) -> _Finding:
    system = member.found.link.system
    for other in others:
        if other.found.link.system == system:
            cure = "give each its own SYSID_THISMAV (ArduPilot) or MAV_SYS_ID (PX4)"
            return Verdict.FAILED, f"{other.drone.name} is system {system} too: {cure}"
    return Verdict.OK, f"{system}, {member.found.firmware.title}"


def _fix(found: Survey) -> _Finding:
    if found.unreadiness:
        return Verdict.FAILED, found.unreadiness
    if found.is_armed:
        return Verdict.WARNING, "it is armed already; it is commanded only if it flies a mission"
    return Verdict.OK, f"3-D, with {found.satellites} satellites"


def _battery(member: Member) -> _Finding:
    charge, is_limited = member.found.charge, member.drone.is_limited
    level = "it reports no charge" if charge is None else f"{charge:.0%}"
    least = _FULL_CHARGE if is_limited else LEAST_CHARGE
    if charge is not None and charge < least and not member.found.is_armed:
        return Verdict.FAILED, f"{level}, and it needs {least:.0%} or more to start"
    if not is_limited:
        return Verdict.WARNING, f"{level}; without --endurance or --battery it never turns back"
    return Verdict.WARNING if charge is None else Verdict.OK, level


def _pad(
    member: Member, others: Sequence[Member], field: Field, settings: Settings, tolerance_m: float
) -> _Finding:
    assert field.origin is not None
    pad, place = member.drone.pad, member.found.pad
    if (away_m := math.dist(pad, LocalFrame(field.origin).to_local(*place))) > tolerance_m:
        return Verdict.FAILED, f"it stands {away_m:.0f} m from the pad that the settings give it"
    gaps = [(math.dist(pad, other.drone.pad), other.drone.name) for other in others]
    gap_m, nearest = min(gaps, default=(math.inf, ""))
    if gap_m < settings.pad_spacing - 1:
        verdict = Verdict.FAILED if gap_m < 2 * COLUMN_RADIUS_M else Verdict.WARNING
        return verdict, f"{gap_m:.0f} m from {nearest}: stand them {settings.pad_spacing:g} m apart"
    return Verdict.OK, "{:.6f},{:.6f}".format(*place)


def _fence(member: Member, field: Field, settings: Settings, has_our_fence: bool) -> _Finding:
    """A drone may take over any sensor, so its fence has to allow them all."""
    state, pad = fence_state(member.found.firmware, member.found.parameters), member.drone.pad
    farthest_m = max((math.dist(pad, (s.x, s.y)) for s in field.sensors), default=0.0)
    over_ground_m = member.drone.altitude_m if field.terrain is None else settings.max_height
    if conflict := state.conflict(farthest_m, _ridge_m(member, field) + over_ground_m):
        return Verdict.FAILED, conflict
    if not (field.zones or field.keep_in):
        return Verdict.OK, "the field has no zones"
    if (round_zones_m := _farthest_detour_m(member, field, settings)) >= state.radius_m:
        circle = f"its fence is a circle of {state.radius_m:g} m"
        detour = f"{circle}, and a way round a zone may go {round_zones_m:.0f} m out"
        return Verdict.WARNING, f"{detour}; {state.fault}" if state.fault else detour
    if state.fault:
        return Verdict.WARNING, state.fault
    if not has_our_fence:
        return Verdict.WARNING, "it is left as it is; --fence replaces it with the zones"
    if member.found.is_armed:
        return Verdict.WARNING, "it is left as it is, since the vehicle is armed"
    return Verdict.OK, f"stored and enforced{state.further_limits}"


def _farthest_detour_m(member: Member, field: Field, settings: Settings) -> float:
    """Return how far from the pad any zone reaches that may lie across a leg."""
    pad = member.drone.pad
    legs = shapely.MultiPoint([pad, *((each.x, each.y) for each in field.sensors)]).convex_hull
    zones = grown_zones(
        barring_zones(field, settings, member.drone.altitude_m), [member.drone], settings.clearance
    )
    in_the_way = (zone for zone in zones if zone.polygon.intersects(legs))
    return max((math.dist(pad, at) for zone in in_the_way for at in zone.outline), default=0.0)


def _ridge_m(member: Member, field: Field) -> float:
    """Return how far any ground between the pad and the sensors is above the pad."""
    if field.terrain is None:
        return 0.0
    places = np.array([member.drone.pad, *((sensor.x, sensor.y) for sensor in field.sensors)])
    (west, south), (east, north) = places.min(axis=0), places.max(axis=0)
    _, highest_m = field.terrain.elevation_range_m((west, south, east, north))
    return float(highest_m - field.terrain.elevation.at(*member.drone.pad))


def _return_height(member: Member, others: Sequence[Member], field: Field) -> _Finding:
    name, factor = member.found.firmware.parameters["return_height"]
    height_m, level_m = member.return_height_m, member.drone.altitude_m
    if "return_height" not in member.found.parameters:
        return Verdict.FAILED if others else Verdict.WARNING, f"{name} could not be read"
    cure = f"set {name} to {level_m / factor:g} or less, to return on its own level"
    for other in others if height_m > level_m else ():
        heights_m = (other.return_height_m, other.drone.altitude_m)
        if min(abs(height_m - each) for each in heights_m) < SEPARATION_M:
            return Verdict.FAILED, f"{height_m:g} m, as for {other.drone.name}: {cure}"
    for other in others:
        if abs(level_m - other.drone.altitude_m) < SEPARATION_M:
            return Verdict.FAILED, f"it shares its level with {other.drone.name}"
    if (rise_m := _ridge_m(member, field)) > height_m / 2:
        hills = f"the ground rises {rise_m:.0f} m: a failsafe's straight return may hit it"
        return Verdict.WARNING, f"{height_m:g} m above the pad, and {hills}"
    for other in others:
        if level_m < other.drone.altitude_m < height_m:
            return (
                Verdict.WARNING,
                f"{height_m:g} m, through the level of {other.drone.name}: {cure}",
            )
    return Verdict.OK, f"{height_m:g} m"
