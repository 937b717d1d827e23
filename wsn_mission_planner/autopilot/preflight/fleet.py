"""Make a fleet of the vehicles on some links: their kinds, pads and speeds become settings."""

import contextlib
import logging
import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pymavlink.dialects.v20 import common as mavlink

from wsn_mission_planner.autopilot.link import Link, VehicleError
from wsn_mission_planner.autopilot.live.options import FlightOptions
from wsn_mission_planner.autopilot.preflight.checks import Check, Member, Verdict, checks
from wsn_mission_planner.autopilot.preflight.survey import NamedLink, Survey, survey
from wsn_mission_planner.autopilot.transfer import store
from wsn_mission_planner.autopilot.upload import find_disarmed
from wsn_mission_planner.formats.config import Config
from wsn_mission_planner.formats.exports.fence import check_can_be_flown, fence_of
from wsn_mission_planner.formats.fields import load_field
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.mission.journal.snapshot import last_snapshot
from wsn_mission_planner.mission.journal.tables import opened_for_reading
from wsn_mission_planner.model import DroneSpec, Field, InputError, Origin, Point, Settings
from wsn_mission_planner.model.motion import preset_for
from wsn_mission_planner.planning.fleet import build_fleet

_PAD_DIGITS = 2
_PAD_TOLERANCE_M = FlightOptions().pad_tolerance
# A drone's node repeats these before each take-off.
_REPEATED_CHECKS = ("fix", "battery")

_log = logging.getLogger("wsn_mission_planner")


@dataclass(frozen=True)
class FoundFleet:
    """`config` is the user's, with the fleet as it was found."""

    config: Config
    origin: Origin
    surveys: tuple[Survey, ...]
    checks: tuple[Check, ...]
    resumes: bool  # there is a journal of an earlier flight

    @property
    def armed(self) -> list[str]:
        return [found.link.drone for found in self.surveys if found.is_armed]

    @property
    def failed(self) -> list[Check]:
        return [check for check in self.checks if check.verdict is Verdict.FAILED]

    def refuse_if_unfit(self) -> None:
        """Raise `InputError` for a failed check, unless a drone is in the air and needs us."""
        if self.armed and not self.resumes:
            raise InputError(
                f"{self.armed[0]} is armed, and there is no journal to resume, so its flight may "
                "be someone else's: land and disarm it, or give that flight's --out or journal:="
            )
        if self.failed and not self.armed:
            faults = "; ".join(f"{c.drone}, {c.subject}: {c.text}" for c in self.failed)
            raise InputError(f"nothing was armed, since a check failed. {faults}")

    def failed_check(self, drone: str) -> str:
        """Say what keeps a drone from taking off, while those in the air are flown on."""
        lasting = (c for c in self.failed if c.drone == drone and c.subject not in _REPEATED_CHECKS)
        return next((f"its {check.subject} check failed ({check.text})" for check in lasting), "")


def find_fleet(
    field_file: str | os.PathLike[str],
    config: Config,
    links: Sequence[NamedLink],
    *,
    key: bytes | None,
    timeout_s: float,
    fence: bool,
    journal: Path | None = None,
) -> FoundFleet:
    """Survey and check the vehicles. With `fence`, give each disarmed one its zones."""
    field, _ = load_field(field_file, config.field_options, config.settings)
    if field.origin is None:
        raise InputError("the field is in metres and has no place on Earth: give --origin LAT,LON")
    _refuse_unflyable(config, links, field, fence)
    earlier = _launched_with(journal)

    def look(*, store_fences: bool) -> FoundFleet:
        surveys = tuple(survey(link, key, timeout_s) for link in links)
        specs = tuple(_spec(each, config.settings, _pad(each, field, earlier)) for each in surveys)
        values = {"home": specs[0].pad, **config.values, "fleet": specs, "drones": len(specs)}
        found = replace(config, values=values)
        placed, settings = load_field(field_file, found.field_options, found.settings)
        assert placed.origin is not None
        members = [*map(Member, surveys, build_fleet(placed, settings))]
        findings = checks(
            members, placed, settings, pad_tolerance_m=_PAD_TOLERANCE_M, has_our_fence=fence
        )
        fleet = FoundFleet(found, placed.origin, surveys, tuple(findings), bool(earlier))
        fit = [member for member in members if not fleet.failed_check(member.drone.name)]
        if store_fences and (fleet.resumes if fleet.armed else len(fit) == len(members)):
            for member in fit:
                _store_fence(member, placed, settings, key, timeout_s)
        return fleet

    fleet = look(store_fences=fence)
    # ArduCopter fails its own checks while its polygon fence is on and empty.
    may_be_cured = fence and any(found.unreadiness for found in fleet.surveys)
    return look(store_fences=False) if may_be_cured else fleet


def _launched_with(journal: Path | None) -> Mapping[str, Any]:
    """Return the parameters of the flight that a journal holds, if it holds one."""
    if journal is None or not (journal.is_file() and journal.stat().st_size):
        return {}
    with opened_for_reading(journal) as database:
        snapshot = last_snapshot(database)
    return snapshot.launched_with if snapshot else {}


def _refuse_unflyable(
    config: Config, links: Sequence[NamedLink], field: Field, fence: bool
) -> None:
    """Refuse what needs no vehicle to be judged, before a link is opened."""
    settings, names = config.settings, {link.drone for link in links}
    if settings.altitude == 0 or any(spec.altitude == 0 for spec in settings.fleet):
        raise InputError("altitude 0 is the flat model, which cannot be flown: give a height")
    if settings.fleet and (unknown := names - {spec.name for spec in settings.fleet}):
        known = ", ".join(spec.name for spec in settings.fleet)
        raise InputError(f"{min(unknown)} is not in the fleet of {config.path}, which has {known}")
    if fence:
        clearance_m = settings.clearance if settings.is_given("clearance") else None
        check_can_be_flown(bool(field.zones or field.keep_in), "any drone", clearance_m)


def _pad(found: Survey, field: Field, earlier: Mapping[str, Any]) -> Point:
    """Return a pad as a user gives it: on Earth for a geographic field, else in its metres.

    A resumed flight keeps its pads, which cannot move while a drone is in the air.
    """
    assert field.origin is not None
    frame = LocalFrame(field.origin)
    x, y = frame.to_local(*found.pad)
    if pad := earlier.get(f"fleet.{found.link.drone}.pad"):
        was = frame.to_local(*pad) if field.geographic else pad
        if math.dist(was, (x, y)) <= _PAD_TOLERANCE_M / 2:
            return pad[0], pad[1]
    return found.pad if field.geographic else (round(x, _PAD_DIGITS), round(y, _PAD_DIGITS))


def _spec(found: Survey, settings: Settings, pad: Point) -> DroneSpec:
    """Return the user's options for a drone, with the vehicle's own for those not given."""
    name, firmware, values = found.link.drone, found.firmware, found.parameters
    spec = next((each for each in settings.fleet if each.name == name), DroneSpec(name))
    if spec.autopilot not in (None, firmware.name):
        raise InputError(f"{name} is {firmware.title}, but its settings say {spec.autopilot}")
    # A preset is fitted to the default parameters, and changes in proportion to them.
    preset = preset_for(firmware.name).motion
    own: dict[str, object] = {
        setting: round(preset[setting] * values[setting] / usual, 3)
        for setting, usual in firmware.usual_motion.items()
        if values.get(setting, usual) not in (usual, 0) and not settings.is_given(setting)
    }
    own = {setting: value for setting, value in own.items() if getattr(spec, setting) is None}
    if 0 < values.get("speed", 0) < (spec.speed or settings.speed):
        own["speed"] = values["speed"]
    return replace(spec, autopilot=firmware.name, pad=spec.pad or pad, **own)  # type: ignore[arg-type]


def _store_fence(
    member: Member, field: Field, settings: Settings, key: bytes | None, timeout_s: float
) -> None:
    assert field.origin is not None
    sensors = [(sensor.x, sensor.y) for sensor in field.sensors]
    fence = fence_of(field, settings, member.drone, sensors, LocalFrame(field.origin))
    if member.found.is_armed or not fence:
        return
    if fence.left_out:
        names = ", ".join(fence.left_out[:3])
        _log.warning("%s has no room to fence the far zones, such as %s", member.drone.name, names)
    _, address, system = member.found.link
    try:
        with contextlib.closing(Link(address, system, key)) as link:
            link.run(find_disarmed(link, timeout_s))
            link.run(store(link, fence.items, mavlink.MAV_MISSION_TYPE_FENCE))
    except VehicleError as error:
        raise VehicleError(f"{member.drone.name} did not take its fence: {error}") from None
