"""A mission as it was flown, for the report to draw over its plan."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

from wsn_mission_planner.model import Plan, Sensor, Unserved
from wsn_mission_planner.protocol.flight_record import FlightRecord, TrackPoint
from wsn_mission_planner.protocol.messages import Phase
from wsn_mission_planner.report.activities import Activity

_ACTIVITIES = {
    Phase.WAITING: "waiting",
    Phase.CLIMBING: "climbing",
    Phase.CRUISING: "flying",
    Phase.READING: "reading",
    Phase.RETURNING: "flying",
    Phase.DESCENDING: "landing",
    Phase.SWAPPING: "swapping",
    Phase.LANDED: "landed",
    Phase.HOLDING: "holding",
}
_THINNING_M = 0.1
_LONGEST_THINNED_RUN = 60
# Statuses come twice a second; after a gap this long, nothing is known of a drone.
_SILENCE_S = 5.0


@dataclass(frozen=True)
class ReadingRow:
    """When a sensor was read, in seconds from the first take-off, and from how far."""

    sensor: str
    drone: str
    time_s: float
    distance_m: float
    planned_s: float | None


@dataclass(frozen=True)
class FlownMission:
    """`plan` is the one at the first take-off, and `sensors` is the field at the end."""

    plan: Plan
    record: FlightRecord
    sensors: Sequence[Sensor]
    unread: Sequence[Unserved]
    replans: int

    @cached_property
    def shown(self) -> Plan:
        """The plan with the sensors added since, and with the unread ones as its unserved."""
        sensors = self.plan.sensors_by_id | {sensor.id: sensor for sensor in self.sensors}
        field = replace(self.plan.field, sensors=tuple(sensors.values()))
        return replace(self.plan, field=field, unserved=tuple(self.unread))

    @cached_property
    def readings(self) -> list[ReadingRow]:
        """The first reading of each sensor, in order of time."""
        planned_s = {
            each.sensor: route.start_s + each.end_s
            for route in self.plan.routes
            for each in route.readings
        }
        unread = {each.id for each in self.unread}
        rows: dict[str, ReadingRow] = {}
        for reading in sorted(self.record.readings, key=lambda each: each.time_s):
            name = reading.sensor_id
            if (sensor := self.shown.sensors_by_id.get(name)) and name not in unread:
                time_s = self.record.since_start_s(reading.time_s)
                distance_m = math.dist(reading.position[:2], (sensor.x, sensor.y))
                row = ReadingRow(name, reading.drone, time_s, distance_m, planned_s.get(name))
                rows.setdefault(name, row)
        return list(rows.values())

    @cached_property
    def activities(self) -> dict[str, list[Activity]]:
        """What each drone of the plan did, with a point wherever its track bends."""
        return {
            drone.name: self._activities(self.record.tracks.get(drone.name, []))
            or [Activity(0.0, drone.pad, "silent")]
            for drone in self.plan.drones
        }

    @property
    def distance_m(self) -> float:
        """Over the ground, between the points that the drones reported in the air."""
        legs = (leg for own in self.activities.values() for leg in pairwise(own))
        airborne = ("flying", "reading", "holding", "silent")
        return sum(math.dist(a.position, b.position) for a, b in legs if a.activity in airborne)

    def _activities(self, track: Sequence[TrackPoint]) -> list[Activity]:
        end_s = self.record.makespan_s
        points = [
            Activity(
                self.record.since_start_s(each.time_s), each.position[:2], _ACTIVITIES[each.phase]
            )
            for each in track
        ]
        before = [each._replace(start_s=0.0) for each in points if each.start_s <= 0][-1:]
        points = before + [each for each in points if 0 < each.start_s <= end_s]
        if points and not before:
            points.insert(0, Activity(0.0, points[0].position, "silent"))
        next_times_s = [each.start_s for each in points[1:]] + [end_s]
        marked = [
            each._replace(activity="silent") if next_s - each.start_s > _SILENCE_S else each
            for each, next_s in zip(points, next_times_s, strict=False)
        ]
        runs = groupby(marked, lambda each: each.activity)
        return [each for _, run in runs for each in _thinned(list(run))]


def changes_of(activities: Iterable[Activity], end_s: float) -> list[Activity]:
    """Return only the points at which the activity changes, and one at the end."""
    firsts = [next(run) for _, run in groupby(activities, lambda each: each.activity)]
    return [*firsts, firsts[-1]._replace(start_s=end_s)]


def _thinned(points: list[Activity]) -> list[Activity]:
    """Drop the points that straight, even motion between their neighbours explains."""
    kept, skipped = points[:1], list[Activity]()
    for point in points[1:]:
        is_long = len(skipped) >= _LONGEST_THINNED_RUN
        if skipped and (is_long or any(_is_off(each, kept[-1], point) for each in skipped)):
            kept.append(skipped[-1])
            skipped = []
        skipped.append(point)
    return kept + skipped[-1:]


def _is_off(point: Activity, start: Activity, end: Activity) -> bool:
    share = (point.start_s - start.start_s) / (end.start_s - start.start_s or 1.0)
    expected = [a + share * (b - a) for a, b in zip(start.position, end.position, strict=True)]
    return math.dist(point.position, expected) > _THINNING_M
