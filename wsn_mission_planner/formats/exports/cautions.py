"""What a pilot should know before flying the missions."""

import math
from collections.abc import Callable, Iterator, Sequence

from wsn_mission_planner.formats.exports.items import whole_seconds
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


def _outlasts_battery(plan: Plan, mission: Mission) -> bool:
    drone, route = mission.sortie.drone, mission.sortie.route
    stopped_s = sum(
        whole_seconds(stop.hover_s) + plan.settings.stop_time for stop in mission.sortie.stops
    )
    duration_s = drone.duration_s(route.distance_m, stopped_s, airborne=route.airborne)
    energy_wh = drone.energy_wh(route.distance_m, stopped_s, airborne=route.airborne) or 0.0
    used = max(
        duration_s / (drone.endurance_s or math.inf), energy_wh / (drone.usable_wh or math.inf)
    )
    return round(used, 6) > 1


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
        _outlasts_battery,
        "with each hover rounded up to whole seconds, the flight is over the drone's limit; "
        "plan with a little less endurance or more reserve",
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
