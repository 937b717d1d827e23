"""Keep a vehicle's mission in step with the state machine's commands.

The vehicle holds the whole rest of the sortie, holds and landing included, and flies it by
itself. While that is what the state machine asks for, nothing needs to be sent, and a dead link
ends in a landing on the pad. Otherwise the current item is moved, or the mission replaced.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from wsn_mission_planner.autopilot.firmware import Firmware
from wsn_mission_planner.autopilot.link import Link, Task
from wsn_mission_planner.autopilot.live.commands import Commands
from wsn_mission_planner.autopilot.live.loaded_mission import (
    LoadedMission,
    is_same_place,
    without_repeats,
)
from wsn_mission_planner.autopilot.live.telemetry import Telemetry
from wsn_mission_planner.formats.exports.items import MissionPoint
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.protocol.messages import XY, XYZ

# More than an autopilot's own radius, so that a reading ends before the autopilot's hold does.
_ARRIVAL_M = 2.5
_STANDING_M_S = 2.0
# A vehicle further than this from a stop that it has left is not sent straight back.
_TURN_BACK_M = 15.0
# What is left of a hold after the readings is waited out, up to this long.
_LINGER_S = 5.0
# Both autopilots were seen to stop from 9 m/s in 17 to 20 m.
_BRAKING_M_S2, _REACTION_S = 2.5, 0.4


@dataclass
class Leg:
    """One command: from `start` through `points`, or straight down if there are none.

    `first` is the index of its first point in the loaded mission, once it is found there.
    """

    start: MissionPoint
    points: list[MissionPoint]
    onward: Callable[[], list[MissionPoint]]
    given_s: float
    first: int | None = None
    arrived_s: float | None = None
    is_onward_loaded: bool = True

    @property
    def end(self) -> MissionPoint:
        return self.points[-1] if self.points else self.start

    @property
    def last(self) -> int | None:
        return None if self.first is None else self.first + max(0, len(self.points) - 1)


class Navigator:
    """Give it each `Leg` with `follow`, and run `next_task` whenever the last task has ended."""

    def __init__(
        self,
        link: Link,
        firmware: Firmware,
        frame: LocalFrame,
        telemetry: Telemetry,
        commands: Commands,
    ) -> None:
        self.pad: XY = (0.0, 0.0)
        self.leg: Leg | None = None
        self.has_strayed = False  # the vehicle flew on, and the way must be found again
        self.speed_limit_m_s = math.inf
        self._link, self._firmware, self._frame = link, firmware, frame
        self._telemetry, self._commands = telemetry, commands
        self._mission: LoadedMission | None = None
        self._is_loading = False
        self._limited: tuple[float, int] | None = None  # the limit in force, and on which point

    def follow(self, leg: Leg) -> None:
        before, self.leg, self.speed_limit_m_s = self.leg, leg, math.inf
        self._find(leg, before)

    def forget(self) -> None:
        """Drop the command and the mission: someone else may have changed what the vehicle does."""
        self.leg = self._mission = self._limited = None
        self._is_loading = self.has_strayed = False

    @property
    def is_touching_down(self) -> bool:
        mission, is_low = self._mission, self._position[2] < _ARRIVAL_M
        return bool(mission and mission.lands and is_low and self._target >= len(mission.points))

    def watch_arrival(self) -> None:
        leg = self.leg
        if leg is None or leg.arrived_s is not None or not self._telemetry.airborne:
            return
        last = -1 if leg.last is None or self._is_loading else leg.last
        is_last_leg = len(leg.points) <= 1 or 0 <= last <= self._target
        is_standing = math.hypot(*self._telemetry.velocity) < _STANDING_M_S
        is_there = self._distance_to(leg.end) <= _ARRIVAL_M and (is_last_leg or is_standing)
        if is_there or (not leg.end.hold_s and 0 <= last < self._target):
            leg.arrived_s = self._telemetry.time_s

    def stopping_point(self) -> tuple[XY, float]:
        leg, (x, y, _), (east, north, _) = self.leg, self._position, self._telemetry.velocity
        if leg and leg.arrived_s is not None and self._distance_to(leg.end) <= 2 * _ARRIVAL_M:
            return leg.end[:2], 0.0
        speed_m_s = math.hypot(east, north)
        ahead_s = speed_m_s / (2 * _BRAKING_M_S2) + _REACTION_S
        if self._mission and not self._is_loading and self._target < len(self._mission.points):
            target = self._mission.points[self._target][:2]
            if math.dist((x, y), target) <= speed_m_s * ahead_s:  # it brakes or turns there anyway
                return target, 2 * ahead_s
        return (x + east * ahead_s, y + north * ahead_s), 2 * ahead_s

    def next_task(self) -> Task[None] | None:
        """Return what must be sent now to a vehicle in the air, if anything."""
        leg, mission = self.leg, self._mission
        if leg is None:
            return None
        if mission is None or leg.first is None or leg.last is None:
            return self.load(leg)
        if self._limited != self._wanted_limit(mission):
            return self._limit_speed(mission)
        if not leg.points:
            return None
        now_s, target = self._telemetry.time_s, self._target
        if leg.arrived_s is not None and leg.end.hold_s and not leg.is_onward_loaded:
            left_s = max(1.0, leg.end.hold_s - (now_s - leg.arrived_s))
            leg.start, leg.points = leg.end, [leg.end._replace(hold_s=left_s)]
            return self.load(leg)
        if target >= len(mission.points) and not mission.is_whole:
            self.has_strayed = True
        elif target > leg.last and leg.end.hold_s:
            if target == leg.last + 1 and self._distance_to(leg.end) <= _TURN_BACK_M:
                return self._commands.head_for(mission, leg.last)
            self.has_strayed = True
        elif target < leg.first and now_s - leg.given_s > _LINGER_S and self._has_lingered(target):
            return self._commands.head_for(mission, leg.first)
        return None

    def load(self, leg: Leg) -> Task[None]:
        """Put a leg and the rest of the sortie on the vehicle, and start it."""
        takes_off = not self._telemetry.airborne
        # The state machine made sure of the way from `start`, which the vehicle has yet to reach.
        is_ahead = not takes_off and self._distance_to(leg.start) > _ARRIVAL_M
        lead = [leg.start._replace(hold_s=0.0)] if is_ahead or not leg.points else []
        if leg.points and is_same_place(leg.start, leg.points[0]):
            lead = []
        points = [*lead, *leg.points, *without_repeats(leg.end, leg.onward())]
        landing = self.pad if leg.points else leg.start[:2]
        mission = LoadedMission(points, landing, self._frame, self._firmware, takes_off=takes_off)
        leg.first, leg.is_onward_loaded = len(lead), True
        self._mission, self._is_loading, self._limited = mission, True, None
        yield from (self._commands.launch if takes_off else self._commands.replace)(mission)
        self._is_loading = False

    def _find(self, leg: Leg, before: Leg | None) -> None:
        """Set `leg.first`, if the loaded mission flies this leg from where the vehicle is."""
        if (mission := self._mission) is None:
            return
        points, target = mission.points, self._target
        if not leg.points:
            is_due = mission.lands and target >= len(points) - 1
            if is_due and math.dist(points[-1][:2], leg.start[:2]) <= _ARRIVAL_M:
                leg.first = len(points)
            return
        next_after = (
            [before.last + 1] if before and before.arrived_s and before.last is not None else []
        )
        for first in (*next_after, target, target + 1, target - 1):
            if first < 0 or not mission.has(leg.points, first):
                continue
            follows_on = first > 0 and is_same_place(leg.start, points[first - 1])
            if first == target or follows_on or is_same_place(leg.start, points[first]):
                rest = [*leg.points, *without_repeats(leg.end, leg.onward())]
                leg.is_onward_loaded = mission.ends_with(rest, first)
                if leg.is_onward_loaded or leg.end.hold_s:  # else there is no halt to load it in
                    leg.first = first
                return

    def _has_lingered(self, target: int) -> bool:
        """Whether the vehicle stands at a stop. One that is on its way may not skip a corner."""
        point = self._mission.points[target] if self._mission else None
        return bool(point and point.hold_s and self._distance_to(point) <= 2 * _ARRIVAL_M)

    def _planned_speed_m_s(self, mission: LoadedMission) -> float:
        return mission.points[min(self._target, len(mission.points) - 1)].speed_m_s

    def _wanted_limit(self, mission: LoadedMission) -> tuple[float, int] | None:
        """A limit is sent again on each point, since the mission's own speeds replace it."""
        binds = self.speed_limit_m_s < self._planned_speed_m_s(mission)
        return (self.speed_limit_m_s, self._target) if binds else None

    def _limit_speed(self, mission: LoadedMission) -> Task[None]:
        before, wanted, limit_m_s = self._limited, self._wanted_limit(mission), self.speed_limit_m_s
        if limit_m_s == 0:
            yield from self._commands.hold()
        else:
            if before and before[0] == 0:
                yield from self._commands.continue_mission()
            yield from self._commands.change_speed(min(limit_m_s, self._planned_speed_m_s(mission)))
        self._limited = wanted

    @property
    def _target(self) -> int:
        """The point that the vehicle flies to or holds at."""
        current = self._link.latest.get("MISSION_CURRENT")
        if current is None or self._mission is None or self._is_loading:
            return 0
        return self._mission.point_of(current.seq)

    @property
    def _position(self) -> XYZ:
        return self._telemetry.position or (*self.pad, 0.0)

    def _distance_to(self, point: MissionPoint) -> float:
        return math.dist(self._position, point[:3])
