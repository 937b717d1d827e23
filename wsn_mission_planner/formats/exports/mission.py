"""A planned sortie as an autopilot's mission, which both autopilot formats and the upload share."""

from dataclasses import dataclass

from wsn_mission_planner.formats.exports.fence import Fence, fence_of
from wsn_mission_planner.formats.exports.georeference import frame_of, places
from wsn_mission_planner.formats.exports.items import (
    Frame,
    Item,
    MissionPoint,
    home_item,
    items_by_point,
)
from wsn_mission_planner.formats.exports.named_sortie import NamedSortie
from wsn_mission_planner.model import InputError, Plan, Point


@dataclass(frozen=True)
class Mission:
    """What an autopilot needs for one sortie. `pad` is a latitude and a longitude."""

    sortie: NamedSortie
    pad: Point
    items: tuple[Item, ...]
    fence: Fence

    @property
    def home(self) -> Item:
        return home_item(self.pad)

    @property
    def placed_items(self) -> list[Item]:
        return [item for item in self.items if item.frame == Frame.ABOVE_HOME]

    @property
    def highest_m(self) -> float:
        """The greatest height above the pad."""
        return max(item.altitude_m for item in self.items)


def mission_of(plan: Plan, sortie: NamedSortie) -> Mission:
    """Return take-off, each speed, bend and stop, and a landing on the drone's own pad."""
    drone = sortie.drone
    if drone.altitude_m <= 0:
        raise InputError(
            f"{drone.name} is planned at altitude 0, the flat model, which cannot be flown: "
            "plan again with a height such as --altitude 30"
        )
    frame = frame_of(plan)
    points = [
        MissionPoint(*step.position, step.z - drone.pad_z_m, step.speed_m_s, step.hold_s)
        for step in sortie.waypoints
    ]
    groups = items_by_point(frame, points, takes_off=not sortie.route.airborne, lands=True)
    (pad,) = places(frame, [drone.pad])
    fence = fence_of(plan.field, plan.settings, drone, [point[:2] for point in points], frame)
    return Mission(sortie, pad, tuple(item for group in groups for item in group), fence)
