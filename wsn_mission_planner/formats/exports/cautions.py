"""What a pilot should know before flying the missions."""

from collections.abc import Callable, Iterator, Sequence

from wsn_mission_planner.formats.exports.fence import LEAST_CLEARANCE_M, MOST_CORNERS
from wsn_mission_planner.formats.exports.mission import Mission
from wsn_mission_planner.formats.geo import place_text
from wsn_mission_planner.model import Plan
from wsn_mission_planner.model.limits import LEGAL_CEILING_M

_PX4_ITEMS = 500
_ARDUPILOT_ITEMS = 700
_FENCE_ROOM = "over {ardupilot} corners (PX4: {px4})".format(**MOST_CORNERS)
# Autopilots round a corner within about 2 m of it, and satellite positions stray as far.
_SAFE_CLEARANCE_M = 5.0
_MOST_NAMED = 3


def cautions(plan: Plan, missions: Sequence[Mission]) -> Iterator[str]:
    """Yield one warning for each kind of trouble, naming the sorties that have it."""
    yield from plan.warnings
    for has_it, trouble in _CHECKS:
        names = [mission.sortie.name for mission in missions if has_it(plan, mission)]
        if names:
            yield f"{_first_few(names)}: {trouble}"
    if unfenced := list(dict.fromkeys(name for m in missions for name in m.fence.left_out)):
        yield f"the geofence leaves out far zones: {_first_few(unfenced)}"
    if plan.unserved:
        yield f"the plan leaves {len(plan.unserved):,} of its sensors unserved"
    if plan.field.geographic and plan.field.sensors:
        centre = plan.field.centre
        for pad in {m.pad for m in missions if m.sortie.drone.pad == centre}:
            yield (
                f"the drones land at the field's centre, {place_text(*pad)}, which is the "
                "default: plan with --home LAT,LON if that is not your pad"
            )


def _first_few(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def _meets_higher_ground(plan: Plan, mission: Mission) -> bool:
    if (terrain := plan.field.terrain) is None:
        return False
    drone, (_, ground_m) = mission.sortie.drone, terrain.ground.profile(mission.sortie.route.path)
    return bool(ground_m.max() - drone.pad_z_m > drone.altitude_m / 2)


_CHECKS: tuple[tuple[Callable[[Plan, Mission], bool], str], ...] = (
    (
        lambda _, mission: len(mission.items) > _PX4_ITEMS,
        f"over the {_PX4_ITEMS} items that PX4 holds by default (ArduPilot: about "
        f"{_ARDUPILOT_ITEMS}); more drones or an --endurance give shorter sorties",
    ),
    (
        lambda _, mission: mission.fence.is_too_large,
        f"the geofence has {_FENCE_ROOM}, more than the autopilot holds; simplify the zones, or "
        "plan with more --clearance, which lets the fence do with fewer",
    ),
    (
        lambda _, mission: mission.fence.is_reduced,
        f"the zones have {_FENCE_ROOM}, so the geofence was reduced to fit",
    ),
    (
        lambda plan, mission: bool(mission.fence) and plan.settings.clearance < LEAST_CLEARANCE_M,
        "the path touches the geofence, so do not fly with it: PX4 does not start, and ArduCopter "
        "turns home through the zones",
    ),
    (
        lambda plan, mission: bool(mission.fence) and plan.settings.clearance < _SAFE_CLEARANCE_M,
        "autopilots cut corners, so a path along a zone's edge may enter it; plan with "
        f"--clearance {_SAFE_CLEARANCE_M:g} or more",
    ),
    (
        lambda _, mission: mission.sortie.drone.altitude_m > LEGAL_CEILING_M,
        f"the flight level is above {LEGAL_CEILING_M:g} m, the legal ceiling in many countries",
    ),
    (
        _meets_higher_ground,
        "it crosses ground well above its pad, and an autopilot's own return to launch flies "
        "straight: set its failsafes to continue the mission, or its return height above the hills",
    ),
    (
        lambda _, mission: mission.sortie.route.airborne,
        "it begins in the air, where the drone was when replanned, and has no take-off",
    ),
)
