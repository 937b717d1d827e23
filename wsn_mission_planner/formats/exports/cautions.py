"""What a pilot should know before flying the missions."""

import math
from collections.abc import Callable, Iterator, Sequence

from wsn_mission_planner.formats.exports.mission import Mission
from wsn_mission_planner.formats.geo import place_text
from wsn_mission_planner.model import Plan
from wsn_mission_planner.model.limits import LEGAL_CEILING_M

_PX4_ITEMS = 500
_ARDUPILOT_ITEMS = 700
_PX4_FIRST_WAYPOINT_M = 900.0
_ARDUPILOT_FENCE_CORNERS = 70
# Autopilots round a corner within about 2 m of it, and satellite positions stray as far.
_LEAST_CLEARANCE_M = 5.0
_MOST_NAMED = 3


def cautions(plan: Plan, missions: Sequence[Mission]) -> Iterator[str]:
    """Yield one warning for each kind of trouble, naming the sorties that have it."""
    for has_it, trouble in _CHECKS:
        names = [mission.sortie.name for mission in missions if has_it(plan, mission)]
        if names:
            more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
            yield f"{', '.join(names[:_MOST_NAMED])}{more}: {trouble}"
    if plan.unserved:
        yield f"the plan leaves {len(plan.unserved):,} of its sensors unserved"
    if plan.field.geographic and plan.field.sensors:
        centre = plan.field.centre
        for pad in {m.pad for m in missions if m.sortie.drone.pad == centre}:
            yield (
                f"the drones land at the field's centre, {place_text(*pad)}, which is the "
                "default: plan with --home LAT,LON if that is not your pad"
            )


def _first_leg_m(mission: Mission) -> float:
    start, *rest = mission.sortie.waypoints
    return math.dist(start.position, rest[0].position) if rest else 0.0


_CHECKS: tuple[tuple[Callable[[Plan, Mission], bool], str], ...] = (
    (
        lambda _, mission: len(mission.items) > _PX4_ITEMS,
        f"over the {_PX4_ITEMS} items that PX4 holds by default (ArduPilot: about "
        f"{_ARDUPILOT_ITEMS}); more drones or an --endurance give shorter sorties",
    ),
    (
        lambda _, mission: _first_leg_m(mission) > _PX4_FIRST_WAYPOINT_M,
        f"the first waypoint is over {_PX4_FIRST_WAYPOINT_M:g} m away, to which PX4 may object "
        "(see its parameter MIS_DIST_1WP)",
    ),
    (
        lambda _, mission: len(mission.fence.items) > _ARDUPILOT_FENCE_CORNERS,
        f"the geofence has over {_ARDUPILOT_FENCE_CORNERS} corners, more than some autopilots hold",
    ),
    (
        lambda plan, mission: bool(mission.fence) and plan.settings.clearance < _LEAST_CLEARANCE_M,
        "autopilots cut corners, so a path along a zone's edge may enter it; plan with "
        f"--clearance {_LEAST_CLEARANCE_M:g} or more",
    ),
    (
        lambda _, mission: mission.sortie.drone.altitude_m > LEGAL_CEILING_M,
        f"the flight level is above {LEGAL_CEILING_M:g} m, the legal ceiling in many countries",
    ),
    (
        lambda _, mission: mission.sortie.route.airborne,
        "it begins in the air, where the drone was when replanned, and has no take-off",
    ),
)
