"""The mission that a vehicle holds, and where in it the state machine's next command lies."""

import bisect
import itertools
import math
from collections.abc import Iterable, Sequence

from wsn_mission_planner.autopilot.firmware import Firmware
from wsn_mission_planner.formats.exports.georeference import places
from wsn_mission_planner.formats.exports.items import MissionPoint, home_item, items_by_point
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.protocol.messages import XY

# Each may take four items, and PX4 holds 500.
MOST_POINTS = 120
_SAME_PLACE_M = 0.5
_SAME_SPEED_M_S = 0.05


class LoadedMission:
    """Points and their items. It ends with a landing if its last point is above `landing`.

    Points beyond `MOST_POINTS` are left out. The vehicle then waits at the last for the rest.
    """

    def __init__(
        self,
        points: Sequence[MissionPoint],
        landing: XY,
        frame: LocalFrame,
        firmware: Firmware,
        *,
        takes_off: bool,
    ) -> None:
        self.points = list(points[:MOST_POINTS])
        self.is_whole = len(points) <= MOST_POINTS
        self.lands = self.is_whole and math.dist(points[-1][:2], landing) <= _SAME_PLACE_M
        groups = items_by_point(frame, self.points, takes_off=takes_off, lands=self.lands)
        home = [home_item(*places(frame, [landing]))] if firmware.has_home_item else []
        self.items = [*home, *itertools.chain(*groups)]
        self._starts = list(itertools.accumulate(map(len, groups[:-1]), initial=len(home)))

    def first_item_of(self, point: int) -> int:
        return self._starts[point]

    def point_of(self, item: int) -> int:
        """Return the point that an item leads to; one more than the last for the final item."""
        return max(0, bisect.bisect_right(self._starts, item) - 1)

    def has(self, points: Sequence[MissionPoint], first: int) -> bool:
        """Whether these are its points from `first` on, as far as it goes if it is cut short."""
        own = self.points[first : first + len(points)]
        is_long_enough = len(own) == len(points) or (bool(own) and not self.is_whole)
        return is_long_enough and all(map(_is_same, own, points))

    def ends_with(self, points: Sequence[MissionPoint], first: int) -> bool:
        """Whether it has these points from `first` on, and no others after them."""
        return first + len(points) >= len(self.points) and self.has(points, first)


def is_same_place(one: MissionPoint, other: MissionPoint) -> bool:
    return math.dist(one[:3], other[:3]) <= _SAME_PLACE_M


def without_repeats(after: MissionPoint, points: Iterable[MissionPoint]) -> list[MissionPoint]:
    """Leave out each point that neither leads anywhere nor holds."""
    kept = [after]
    for point in points:
        if point.hold_s or not is_same_place(point, kept[-1]):
            kept.append(point)
    return kept[1:]


def _is_same(one: MissionPoint, other: MissionPoint) -> bool:
    """The length of a hold does not count: the back end lengthens and shortens it in flight."""
    same_speed = abs(one.speed_m_s - other.speed_m_s) <= _SAME_SPEED_M_S
    return is_same_place(one, other) and same_speed and bool(one.hold_s) == bool(other.hold_s)
