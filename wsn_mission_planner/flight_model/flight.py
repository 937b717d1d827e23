"""Time a drone's flight through waypoints: spin-up, climb, legs, halts, descent and landing."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import partial
from operator import itemgetter
from typing import NamedTuple

from wsn_mission_planner.flight_model.legs import XYZ, Leg, junction_speeds_m_s, leg_between, steps
from wsn_mission_planner.flight_model.power import power_w
from wsn_mission_planner.flight_model.wind import top_ground_speed_m_s
from wsn_mission_planner.model import Drone, TrackPoint, Waypoint
from wsn_mission_planner.model.drone import SECONDS_PER_HOUR

_SAME_PLACE_M = 1e-9


class Flight(NamedTuple):
    """The waypoints with their times, and the track. `energy_wh` is None without the powers."""

    waypoints: tuple[Waypoint, ...]
    track: tuple[TrackPoint, ...]
    energy_wh: float | None

    @property
    def duration_s(self) -> float:
        """The time from the start to the end."""
        return self.track[-1][0]


def fly(
    drone: Drone, waypoints: Sequence[Waypoint], *, takes_off: bool = True, lands: bool = True
) -> Flight:
    """Return the flight through the waypoints, from rest at the first to rest at the last.

    If it `takes_off`, it starts on the pad below the first waypoint; if it `lands`, it ends on the
    pad below the last. A drone without `motion` follows the paper's model, and changes speed at
    once. A leg that the wind slows comes back with that speed.
    """
    if drone.max_airspeed_m_s is not None:
        waypoints = [waypoints[0], *map(partial(_in_wind, drone), waypoints, waypoints[1:])]
    first, last = waypoints[0], waypoints[-1]
    course = _Course(drone, (first.x, first.y, drone.pad_z_m if takes_off else first.z))
    if takes_off:
        course.take_off(first.z)
    timed: list[Waypoint] = []
    for number, waypoint in enumerate(waypoints):
        course.add_leg(waypoint[:3], waypoint.speed_m_s)
        if waypoint.halts or number == len(waypoints) - 1:
            *passed, (arrive_s, _) = course.fly_legs()
            for time_s, used_wh in passed:
                timed.append(Waypoint(*waypoints[len(timed)][:6], time_s, time_s, used_wh))
            if waypoint.halts:
                course.wait(course.settle_s + waypoint.hold_s)
            timed.append(Waypoint(*waypoint[:6], arrive_s, course.time_s, course.used_wh))
    if lands:
        course.land(last.z)
    return Flight(tuple(timed), tuple(course.track), course.used_wh if drone.power else None)


def with_waits(drone: Drone, flight: Flight, each_s: float) -> Flight:
    """Return the flight with a further wait at each stop."""
    if not each_s:
        return flight
    each_wh = power_w(drone) * each_s / SECONDS_PER_HOUR
    waypoints: list[Waypoint] = []
    track: list[TrackPoint] = []
    waits = copied = 0

    def copy_track(until_s: float) -> None:
        nonlocal copied
        end = bisect_right(flight.track, until_s, copied, key=itemgetter(0))
        late_s = waits * each_s
        track.extend([(t + late_s, x, y, z) for t, x, y, z in flight.track[copied:end]])
        copied = end

    for waypoint in flight.waypoints:
        arrive_s = waypoint.arrive_s + waits * each_s
        if waypoint.stop is not None:
            copy_track(waypoint.arrive_s)
            waits += 1
            track.append((waypoint.leave_s + waits * each_s, *track[-1][1:]))
            copied += waypoint.leave_s > waypoint.arrive_s  # the end of the shorter halt
        leave_s, used_wh = waypoint.leave_s + waits * each_s, waypoint.used_wh + waits * each_wh
        waypoints.append(Waypoint(*waypoint[:6], arrive_s, leave_s, used_wh))
    copy_track(math.inf)
    energy_wh = None if flight.energy_wh is None else flight.energy_wh + waits * each_wh
    return Flight(tuple(waypoints), tuple(track), energy_wh)


def _in_wind(drone: Drone, start: Waypoint, end: Waypoint) -> Waypoint:
    top_m_s = top_ground_speed_m_s(drone, end.x - start.x, end.y - start.y)
    return end._replace(speed_m_s=min(end.speed_m_s, top_m_s))


class _Course:
    """A track in the making. Legs are collected until a halt, and then flown together."""

    def __init__(self, drone: Drone, start: XYZ) -> None:
        self.track: list[TrackPoint] = [(0.0, *start)]
        self.time_s = self.used_wh = 0.0
        self.settle_s = drone.motion.settle_s if drone.motion else 0.0
        self._drone, self._end = drone, start
        self._legs: list[Leg | None] = []  # None has no length

    def add_leg(self, end: XYZ, speed_m_s: float = math.inf, sink_m_s: float = 0.0) -> None:
        if math.dist(self._end, end) <= _SAME_PLACE_M:
            self._legs.append(None)
        else:
            self._legs.append(leg_between(self._drone, self._end, end, speed_m_s, sink_m_s))
            self._end = end

    def fly_legs(self) -> list[tuple[float, float]]:
        """Fly the collected legs, and return the time and the energy at the end of each."""
        speeds = junction_speeds_m_s(self._drone.motion, [leg for leg in self._legs if leg])
        ends, flown = [], 0
        for leg in self._legs:
            if leg:
                self._fly_leg(leg, speeds[flown], speeds[flown + 1])
                flown += 1
            ends.append((self.time_s, self.used_wh))
        self._legs.clear()
        return ends

    def wait(self, duration_s: float) -> None:
        if duration_s > 0:
            self.time_s += duration_s
            self.used_wh += power_w(self._drone) * duration_s / SECONDS_PER_HOUR
            self.track.append((self.time_s, *self._end))

    def take_off(self, to_z_m: float) -> None:
        motion = self._drone.motion
        if to_z_m > self._drone.pad_z_m:
            self.wait(motion.spin_up_s if motion else 0.0)
            self.add_leg((*self._end[:2], to_z_m))
            self.fly_legs()
            self.wait(self.settle_s / 2)

    def land(self, from_z_m: float) -> None:
        motion, ground_m, place = self._drone.motion, self._drone.pad_z_m, self._end[:2]
        if from_z_m <= ground_m:
            return
        self.wait(self.settle_s / 2)
        if motion:
            self.add_leg((*place, min(from_z_m, ground_m + motion.landing_height_m)))
        self.add_leg((*place, ground_m), sink_m_s=motion.landing_speed_m_s if motion else 0.0)
        self.fly_legs()
        self.wait(motion.spin_down_s if motion else 0.0)

    def _fly_leg(self, leg: Leg, entry_m_s: float, exit_m_s: float) -> None:
        (x, y, z), length_m = leg.start, leg.length_m
        east, north, up = leg.end[0] - x, leg.end[1] - y, leg.end[2] - z
        share = 0.0
        for duration_s, speed_m_s in steps(leg, entry_m_s, exit_m_s):
            self.time_s += duration_s
            share += duration_s * speed_m_s / length_m
            self.track.append((self.time_s, x + share * east, y + share * north, z + share * up))
            if self._drone.power:
                per_s = speed_m_s / length_m
                drawn_w = power_w(self._drone, east * per_s, north * per_s, up * per_s)
                self.used_wh += drawn_w * duration_s / SECONDS_PER_HOUR
        if share:
            self.track[-1] = (self.time_s, *leg.end)  # free of rounding
