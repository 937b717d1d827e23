"""How a plan's zones and boundary are drawn, the same on every map."""

from typing import NamedTuple

from wsn_mission_planner.formats import colours
from wsn_mission_planner.model import Plan, Zone
from wsn_mission_planner.planning.airspace.heights import barring_zones


class ZoneStyle(NamedTuple):
    """An entry of a map's legend. Only what drones keep out of is filled."""

    label: str
    colour: str
    is_filled: bool


NO_FLY = ZoneStyle("No-fly zone", colours.NO_FLY, is_filled=True)
OBSTACLE = ZoneStyle("Obstacle", colours.OBSTACLE, is_filled=True)
OTHER_HEIGHTS = ZoneStyle("Zone at other heights", colours.OTHER_HEIGHTS, is_filled=False)
KEEP_IN = ZoneStyle("Keep-in boundary", colours.KEEP_IN, is_filled=False)


def styled_zones(plan: Plan) -> list[tuple[Zone, ZoneStyle]]:
    """Return every zone, and then the areas of the boundary, each with its style."""
    field, altitudes_m = plan.field, {drone.altitude_m for drone in plan.drones}
    barring = {id(z) for each in altitudes_m for z in barring_zones(field, plan.settings, each)}

    def style_of(zone: Zone) -> ZoneStyle:
        if zone.height_m is not None:
            return OBSTACLE
        return NO_FLY if id(zone) in barring else OTHER_HEIGHTS

    return [(z, style_of(z)) for z in field.zones] + [(area, KEEP_IN) for area in field.keep_in]


def zone_legend(plan: Plan) -> list[ZoneStyle]:
    """Return the styles that the plan's map uses."""
    used = {style for _, style in styled_zones(plan)}
    return [style for style in (NO_FLY, OBSTACLE, OTHER_HEIGHTS, KEEP_IN) if style in used]
