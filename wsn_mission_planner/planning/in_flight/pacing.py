"""Give a course its speeds and holds, until every reading fits the flight model's own track."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wsn_mission_planner.flight_model.flight import Flight, fly
from wsn_mission_planner.model import Drone, Waypoint
from wsn_mission_planner.planning.in_flight.discs import needs_s, rate_table
from wsn_mission_planner.planning.in_flight.kernels.entries import place_readings
from wsn_mission_planner.planning.in_flight.kernels.records import READING, SWERVE_S
from wsn_mission_planner.planning.in_flight.refinement import Course
from wsn_mission_planner.planning.in_flight.tables import most_swerve_m
from wsn_mission_planner.planning.task import Task
from wsn_mission_planner.search.kernels.state.records import Table
from wsn_mission_planner.search.problem import Floats

# Each window gives this much more than it needs, for the error in summing the link's rate.
_SUMMING_MARGIN = 1.002
_FITS, _MOST_MENDS = 2, 24
_ROUNDING_M = 1e-6
# A drone holds where it would otherwise lose this long, or creep below both of these speeds.
_HOLD_FROM_S = 12.0
_SLOWEST_SHARE, _CREEP_M_S = 0.1, 0.9
_SHORTEST_HOLD_S = 0.01
# As shares of the distance to brake and speed up again: sensors within one share a slow stretch,
# a stretch is at least so long, and its ends move so far to use a waypoint that is there anyway.
_SHARED_STRETCH, _SHORTEST_STRETCH, _SNAP = 0.6, 0.3, 0.1


class Paced(NamedTuple):
    """A sortie's flight, and its readings in their order as a table of `READING`."""

    flight: Flight
    readings: Table


class _Slowdown(NamedTuple):
    """The readings `first` to `last` share a stretch, which all can be read from within limits."""

    first: int
    last: int
    from_m: float
    to_m: float
    least_m: float
    most_m: float


class Pacer:
    """Paces the courses of one task."""

    def __init__(self, task: Task) -> None:
        self._task, self._rates = task, rate_table(task)
        self._sensors = np.zeros(len(task.positions), READING)
        self._sensors["x"], self._sensors["y"] = task.positions.T
        self._sensors["per_range"] = 1 / np.where(task.ranges_m > 0, task.ranges_m, np.inf)
        self._sensors["need_s"] = needs_s(task) * _SUMMING_MARGIN

    def pace(self, course: Course) -> Paced | None:
        """Return the course as it is flown, or None if its readings cannot be made to fit."""
        sortie = _Sortie(self._task, course)
        readings = self._sensors[course.readings["sensor"]]
        for _ in range(_FITS if sortie.delays_s.any() else 0):
            self._fit(sortie, readings)
        readings["ends_at_close"], tries = False, np.zeros(len(readings))
        for _ in range(_MOST_MENDS):
            flight = sortie.fly()
            track = sortie.open_windows(flight, readings, sortie.planned["leave_m"])
            place_readings(track, self._rates, readings, False)
            is_short, is_eased = readings["short_s"] > 0, sortie.ease_hard_turns(track)
            if not (is_short.any() or is_eased):
                place_readings(track, self._rates, readings, True)
                return Paced(flight, readings)
            sortie.delays_s += is_short * (1.2 * readings["short_s"] + 0.02) * 1.7**tries
            tries += is_short
        return None

    def _fit(self, sortie: "_Sortie", readings: Table) -> None:
        """Change each slowdown by what its readings lack, or have to spare, where they are due."""
        slowdowns, closes_m = list(sortie.slowdowns()), sortie.planned["leave_m"].copy()
        readings["ends_at_close"] = False
        for each in slowdowns:
            due_m = max(sortie.planned["due_m"][each.last], each.to_m)
            closes_m[each.last] = min(closes_m[each.last], due_m)
            readings["ends_at_close"][each.last] = True
        track = sortie.open_windows(sortie.fly(), readings, closes_m)
        place_readings(track, self._rates, readings, False)
        rates = self._rates[
            (np.minimum(1, readings["ratio"] ** 2) * (len(self._rates) - 1)).astype(int)
        ]
        lacks_s = readings["short_s"] / rates
        lacks_s -= readings["ends_at_close"] * (readings["close_s"] - readings["end_s"])
        for each in slowdowns:
            shared = slice(each.first, each.last + 1)
            delays_s = sortie.delays_s[shared]
            delays_s *= max(0.0, 1 + lacks_s[shared].sum() / delays_s.sum())


class _Sortie:
    """A course, and the time that the drone loses for each of its readings."""

    def __init__(self, task: Task, course: Course) -> None:
        self._task, self._is_aloft = task, course.is_aloft
        self._drone: Drone = task.flyers[course.drone]
        assert self._drone.motion is not None
        self._motion = self._drone.motion
        self._ramps_m = self._drone.speed_m_s**2 / self._motion.acceleration_m_s2
        self._slowest_m_s = min(_SLOWEST_SHARE * self._drone.speed_m_s, _CREEP_M_S)
        way_out = task.way_in(self._drone)[:-1] if course.is_aloft else ()
        self._path = np.vstack([*way_out, course.path])
        self._along_m = _along_m(self._path)
        self._eased: list[tuple[float, float, float]] = []  # slow stretches, for hard turns
        self.planned, self.delays_s = course.readings.copy(), course.readings["delay_s"].copy()
        for name in ("enter_m", "leave_m", "due_m", "slow_from_m", "slow_to_m"):
            self.planned[name] += self._along_m[len(way_out)]

    def slowdowns(self) -> Iterator[_Slowdown]:
        """Yield the stretches on which the drone loses time, in their order."""
        delayed, open_ = np.flatnonzero(self.delays_s > 0), None
        rows = self.planned[["slow_from_m", "slow_to_m", "enter_m", "leave_m"]][delayed].tolist()
        for number, row in zip(delayed.tolist(), rows, strict=True):
            own = _Slowdown(number, number, *row)
            if open_:
                least_m, most_m = max(open_.least_m, own.least_m), min(open_.most_m, own.most_m)
                is_shared = (
                    least_m - _ROUNDING_M <= open_.from_m and own.to_m <= most_m + _ROUNDING_M
                )
                if is_shared and own.to_m - open_.from_m <= _SHARED_STRETCH * self._ramps_m:
                    open_ = _Slowdown(open_.first, number, open_.from_m, own.to_m, least_m, most_m)
                    continue
                yield open_
            open_ = own
        if open_:
            yield open_

    def fly(self) -> Flight:
        """Return the flight with the present delays."""
        drone, stretches, holds_s = self._drone, *self._speeds_and_holds()
        stretches += self._eased
        ends_m = [end_m for stretch in stretches for end_m in stretch[:2]]
        added_m = np.setdiff1d([*ends_m, *holds_s], self._along_m)
        added = np.column_stack([np.interp(added_m, self._along_m, axis) for axis in self._path.T])
        along_m = np.concatenate([self._along_m, added_m])
        order = np.argsort(along_m, kind="stable")
        along_m, speeds = along_m[order], np.full(len(order), drone.speed_m_s)
        for from_m, to_m, speed in stretches:
            legs = slice(*np.searchsorted(along_m, (from_m, to_m), "right"))
            speeds[legs] = np.minimum(speeds[legs], speed)
        rows = zip(
            np.vstack([self._path, added])[order].tolist(),
            speeds.tolist(),
            along_m.tolist(),
            strict=True,
        )
        waypoints = [
            Waypoint(x, y, drone.altitude_m, speed, self._whole(holds_s.pop(at_m, 0.0)))
            for (x, y), speed, at_m in rows
        ]
        return fly(drone, self._task.with_heights(drone, waypoints), takes_off=not self._is_aloft)

    def _whole(self, hold_s: float) -> float:
        """An autopilot holds for whole seconds."""
        return float(math.ceil(hold_s)) if self._drone.autopilot else hold_s

    def _speeds_and_holds(self) -> tuple[list[tuple[float, float, float]], dict[float, float]]:
        """Return the slow stretches with their speeds, and the holds by their distance."""
        stretches: list[tuple[float, float, float]] = []
        holds_s: dict[float, float] = {}
        slowdowns, top, ramps_m = list(self.slowdowns()), self._drone.speed_m_s, self._ramps_m
        for number, each in enumerate(slowdowns):
            delay_s = float(self.delays_s[each.first : each.last + 1].sum())
            gaps_m = (
                each.from_m - slowdowns[number - 1].to_m if number else math.inf,
                slowdowns[number + 1].from_m - each.to_m
                if number + 1 < len(slowdowns)
                else math.inf,
            )
            # The braking, where there is room for it between this slowdown and its neighbours.
            ramps_s = sum(min(ramps_m / 2, max(0.0, gap_m)) for gap_m in gaps_m) / top
            from_m, to_m = self._stretch(each, gaps_m, stretches[-1][1] if stretches else -math.inf)
            speed = _speed_that_loses(delay_s, to_m - from_m, top, ramps_s)
            if speed >= self._slowest_m_s and delay_s < _HOLD_FROM_S:
                stretches.append((from_m, to_m, speed))
                continue
            at_m = self._snapped((each.from_m + each.to_m) / 2, each)
            in_reach = min(1.0, (each.most_m - each.least_m) / ramps_m)
            hold_s = max(_SHORTEST_HOLD_S, delay_s - self._motion.settle_s - in_reach * ramps_s)
            holds_s[at_m] = holds_s.get(at_m, 0.0) + hold_s
        return stretches, holds_s

    def _stretch(
        self, slowdown: _Slowdown, gaps_m: tuple[float, float], last_end_m: float
    ) -> tuple[float, float]:
        lack_m = max(0.0, _SHORTEST_STRETCH * self._ramps_m - (slowdown.to_m - slowdown.from_m))
        before_m, after_m = (min(lack_m, max(0.0, gap_m)) / 2 for gap_m in gaps_m)
        from_m = self._snapped(max(slowdown.least_m, slowdown.from_m - before_m), slowdown)
        to_m = self._snapped(min(slowdown.most_m, slowdown.to_m + after_m), slowdown)
        is_adjoining = abs(from_m - last_end_m) < _SNAP * self._ramps_m
        return (last_end_m if is_adjoining else from_m), to_m

    def _snapped(self, at_m: float, slowdown: _Slowdown) -> float:
        """Return the distance of a corner that is near enough to serve, or else `at_m`."""
        after = int(self._along_m.searchsorted(at_m))
        near = self._along_m[max(0, after - 1) : after + 1].tolist()
        corner_m: float = min(near, key=lambda each_m: abs(each_m - at_m))
        is_in_reach = slowdown.least_m - _ROUNDING_M <= corner_m <= slowdown.most_m + _ROUNDING_M
        return corner_m if is_in_reach and abs(corner_m - at_m) < _SNAP * self._ramps_m else at_m

    def ease_hard_turns(self, track: Floats) -> bool:
        """Slow the drone wherever it brakes and turns too hard at once. Return whether it does."""
        times_s, along_m = track[:, 0], _along_m(track[:, 1:3])
        moments_s = np.sort((times_s[:, None] + (-SWERVE_S, 0, SWERVE_S)).ravel())
        places = np.interp(
            moments_s[:, None] + (-SWERVE_S, 0, SWERVE_S), times_s, track[:, 1] + 1j * track[:, 2]
        )
        swerves_m = np.abs(places @ (1, -2, 1))
        hard = np.flatnonzero(swerves_m > most_swerve_m(self._drone))
        for turn in np.split(hard, np.flatnonzero(np.diff(moments_s[hard]) > SWERVE_S) + 1):
            if len(turn):
                moment_s = moments_s[turn[swerves_m[turn].argmax()]]
                before_m, at_m, after_m = np.interp(
                    moment_s + np.array([-0.25, 0, 0.25]), times_s, along_m
                )
                speed = max(self._slowest_m_s, 1.8 * (after_m - before_m))
                half_m = min(speed * 0.4, at_m, self._along_m[-1] - at_m)
                self._eased.append((float(at_m - half_m), float(at_m + half_m), float(speed)))
        return bool(len(hard))

    def open_windows(self, flight: Flight, readings: Table, closes_m: Floats) -> Floats:
        """Set the time that each reading may use. Return the track between climb and descent."""
        track = np.array(flight.track)
        first_s, last_s = flight.waypoints[0].arrive_s, flight.waypoints[-1].leave_s
        track = track[(track[:, 0] >= first_s) & (track[:, 0] <= last_s)]
        track = np.repeat(track, 2, axis=0) if len(track) == 1 else track
        along_m = _along_m(track[:, 1:3])
        closes_m = np.minimum.accumulate(closes_m[::-1])[::-1] + 2 * _ROUNDING_M
        readings["close_s"] = np.interp(closes_m, along_m, track[:, 0])
        opens_m = self.planned["enter_m"] - 2 * _ROUNDING_M
        readings["open_s"] = np.minimum(
            np.interp(opens_m, along_m, track[:, 0]), readings["close_s"]
        )
        return track


def _along_m(points: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])


def _speed_that_loses(delay_s: float, length_m: float, top: float, ramps_s: float) -> float:
    """Return the speed on a stretch that loses so long, braking and speeding up included."""
    if length_m <= _ROUNDING_M:
        return 0.0
    share = length_m / (length_m + delay_s * top)  # of the top speed; without the ramps, too slow
    for _ in range(5):  # Newton's method
        over_s = length_m / top * (1 / share - 1) + ramps_s * (1 - share) ** 2 - delay_s
        share += over_s / (length_m / top / share**2 + 2 * ramps_s * (1 - share))
    return share * top
