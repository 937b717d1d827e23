"""Reading in flight: one sensor at a time, each in one unbroken window, from measured positions."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.onboard.radio import Radio
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.onboard.vehicle_interface import VehicleState
from wsn_mission_planner.protocol.messages import XY, Outcome, RouteSensor, RouteStop
from wsn_mission_planner.protocol.polyline import Polyline

_SEARCH_M, _DOUBT = 5.0, 0.1  # for finding how far along the drone is
_AT_END_M = 1.0
# Of the vehicle's acceleration, when it slows for a sensor; and the time until it does.
_BRAKING_SHARE, _REACTION_S = 0.7, 0.5
_UNTRIED_S = 0.5  # expected of a radio until it has shown that it answers at once
_INSIDE_M = 1.5  # it halts this far before a window ends, so that a gust does not break it
_FAR_BEHIND = 0.6  # of the planned speed
_MOMENT_S = 0.05
_CREEP_M_S = 0.2
_SPEED_STEP_M_S = 0.25  # the limit changes in steps, for a vehicle with slow commands


@dataclass
class Link:
    """The radio, and `answer_s`: how long after a reading's time it is expected to answer."""

    radio: Radio
    answer_s: float = _UNTRIED_S

    def learn(self, waited_s: float) -> None:
        """Take how long an answer took. A slow one is forgotten only by halves."""
        self.answer_s = max(waited_s, self.answer_s / 2 if self.answer_s > _UNTRIED_S else 0.0)


class Flyby:
    """The rest of a sortie: `line` ends above the pad, and the sensors' windows lie along it.

    The drone flies it in stretches, each of which ends at a planned hold.
    """

    def __init__(
        self, line: Polyline, stops: Sequence[RouteStop], link: Link, tuning: Tuning
    ) -> None:
        self.line = line
        self.waiting = deque(stops)
        self.is_reading = False
        self.along_m = 0.0
        self._link, self._tuning = link, tuning
        self._holds = deque(
            (along_m, waypoint.hold_s)
            for along_m, waypoint in zip(line.along_m, line.waypoints, strict=True)
            if waypoint.hold_s > 0
        )
        self._stretch_end_m = self._hold_left_s = 0.0
        self._place = line.waypoints[0].position
        self._got_s = self._asked_s = 0.0

    @property
    def sensor(self) -> RouteSensor:
        """The sensor that is being read, or is next."""
        return self.waiting[0].sensors[0]

    @property
    def ends_at_home(self) -> bool:
        """Whether the present stretch leads to the pad."""
        return self._stretch_end_m >= self.line.length_m

    @property
    def left_s(self) -> float:
        """How much longer the reading under way should take."""
        if not self.is_reading:
            return 0.0
        left_s = max(0.0, self.sensor.need_s - self._got_s) / rate_at(self.sensor, self._place)
        return left_s + self._link.answer_s

    def finish_only_this_reading(self) -> None:
        self.waiting = deque([self.waiting[0]])

    def next_stretch(self) -> list[Waypoint]:
        """Return the waypoints up to the next hold that a sensor still needs, or to the pad."""
        from_m = self._stretch_end_m
        self._stretch_end_m, self._hold_left_s = self.line.length_m, 0.0
        while self._holds:
            along_m, hold_s = self._holds.popleft()
            if self._is_needed(along_m):
                self._stretch_end_m, self._hold_left_s = along_m, hold_s
                break
        *corners, end = self.line.between(from_m, self._stretch_end_m)
        return [*corners, end._replace(hold_s=self._hold_left_s)]

    def onward(self) -> list[Waypoint]:
        """Return the waypoints after the present stretch."""
        pairs = zip(self.line.along_m, self.line.waypoints, strict=True)
        return [waypoint for along_m, waypoint in pairs if along_m > self._stretch_end_m]

    def hold(self, elapsed_s: float) -> bool:
        """Spend some time at the end of a stretch, and return whether to fly on."""
        self.along_m = max(self.along_m, self._stretch_end_m)
        self._hold_left_s -= elapsed_s
        is_over = self._hold_left_s <= 0 or not self._is_needed(self._stretch_end_m)
        return is_over and not self.ends_at_home

    def read(
        self, place: XY, elapsed_s: float, is_open: Callable[[RouteSensor], bool]
    ) -> Iterator[tuple[RouteStop, Outcome]]:
        """Fly to `place` in some time, and yield each attempt that ends in it."""
        ahead_m = self.along_m + 2 * math.dist(place, self._place) + _SEARCH_M
        ahead_m = max(self.along_m, min(ahead_m, self._stretch_end_m))
        self.along_m = self.line.locate(place, self.along_m, ahead_m, _DOUBT)
        before, self._place = self._place, place
        while self.waiting:
            if is_open(sensor := self.sensor):
                if (outcome := self._attempt(sensor, before, elapsed_s)) is None:
                    return
                # What this sensor did not need of the step goes to the next one.
                spare_s = (self._got_s - sensor.need_s) / rate_at(sensor, place)
                elapsed_s = spare_s if 0 <= spare_s <= elapsed_s else 0.0
                yield self.waiting[0], outcome
            self.waiting.popleft()
            self.is_reading = False

    def speed_limit_m_s(self, state: VehicleState, acceleration_m_s2: float) -> float:
        """Return the speed at which every sensor is read before its window ends."""
        speed_m_s = math.hypot(*state.velocity[:2])
        braking_m_s2 = _BRAKING_SHARE * acceleration_m_s2
        stopping_m = speed_m_s * (speed_m_s / (2 * braking_m_s2) + _REACTION_S)
        is_prompt = not (self._link.answer_s or (self.is_reading and self._asked_s))
        lag_s, limit_m_s, busy_s = self._tuning.lag, math.inf, 0.0
        late_m_s = braking_m_s2 * (_REACTION_S + lag_s)
        for number, stop in enumerate(self.waiting):
            sensor = stop.sensors[0]
            if sensor.from_m > self.along_m + stopping_m + _SEARCH_M:
                break
            rate, planned_m_s = self._outlook(sensor)
            got_s = self._got_s if self.is_reading and not number else 0.0
            busy_s += max(0.0, sensor.need_s - got_s) / rate + self._link.answer_s
            if sensor.until_m >= self._stretch_end_m:
                break  # it halts within this window anyway
            room_m = sensor.until_m - self.along_m
            moving_m_s = max(0.0, room_m - speed_m_s * lag_s) / max(busy_s - lag_s, _MOMENT_S)
            if busy_s <= lag_s and room_m >= speed_m_s * busy_s:
                moving_m_s = math.inf
            stop_m = max(0.0, room_m - _INSIDE_M)
            stoppable_m_s = math.sqrt(2 * braking_m_s2 * stop_m + late_m_s**2) - late_m_s
            if self.is_reading and moving_m_s < _FAR_BEHIND * planned_m_s:
                # It slows at once, since the link is worst at the end of the window.
                limit_m_s = min(limit_m_s, moving_m_s, stoppable_m_s)
            else:
                limit_m_s = min(limit_m_s, max(moving_m_s if is_prompt else 0.0, stoppable_m_s))
        if limit_m_s == math.inf:
            return limit_m_s
        limit_m_s = math.floor(limit_m_s / _SPEED_STEP_M_S) * _SPEED_STEP_M_S
        return limit_m_s if self.is_reading else max(limit_m_s, _CREEP_M_S)

    def _outlook(self, sensor: RouteSensor) -> tuple[float, float]:
        """Return the mean rate over the rest of a window, and the least speed planned there."""
        from_m = max(self.along_m, sensor.from_m)
        places = [*map(self.line.at, (from_m, (from_m + sensor.until_m) / 2, sensor.until_m))]
        first, middle, last = (rate_at(sensor, each.position) for each in places)
        return (first + 4 * middle + last) / 6, min(each.speed_m_s for each in places)

    def _is_needed(self, along_m: float) -> bool:
        return bool(self.waiting) and self.sensor.from_m <= along_m + _AT_END_M

    def _attempt(self, sensor: RouteSensor, before: XY, elapsed_s: float) -> Outcome | None:
        reach_m = sensor.reach_m + self._tuning.arrival_tolerance
        was_m, is_m = (reach_m - math.dist(at, sensor.position) for at in (before, self._place))
        in_window = sensor.from_m - _AT_END_M <= self.along_m <= sensor.until_m + _SEARCH_M
        is_heard = in_window and is_m >= 0
        if is_heard and not self.is_reading:
            self.is_reading = True
            self._got_s = self._asked_s = 0.0
            self._link.radio.start(sensor.id)
        if self.is_reading and in_window:
            if was_m * is_m < 0:  # only the part of the step that was in reach counts
                elapsed_s *= max(was_m, is_m) / abs(was_m - is_m)
            self._got_s += elapsed_s * (rate_at(sensor, before) + rate_at(sensor, self._place)) / 2
            if (
                self._got_s >= sensor.need_s
                and (outcome := self._ask(sensor, elapsed_s)) is not None
            ):
                return outcome
        self.is_reading = is_heard  # a broken window starts again
        is_past = self.along_m >= min(sensor.until_m, self.line.length_m) - _AT_END_M
        return Outcome.OUT_OF_RANGE if is_past and not is_heard else None

    def _ask(self, sensor: RouteSensor, elapsed_s: float) -> Outcome | None:
        if (answered := self._link.radio.poll(sensor.id)) is not None:
            self._link.learn(self._asked_s)
            return Outcome.READ if answered else Outcome.NO_ANSWER
        self._asked_s += elapsed_s
        return Outcome.NO_ANSWER if self._asked_s > self._tuning.read_timeout else None


def joined(
    way: Sequence[Waypoint], line: Polyline, from_m: float, stops: Sequence[RouteStop]
) -> tuple[Polyline, list[RouteStop]]:
    """Return a way and then a line from a distance on, with the stops' windows moved to match."""
    lead_m = Polyline(way).length_m
    pairs = zip(line.along_m, line.waypoints, strict=True)
    rest = [waypoint for along_m, waypoint in pairs if along_m >= from_m - 1e-6]

    def moved(stop: RouteStop) -> RouteStop:
        (sensor,), shift_m = stop.sensors, lead_m - from_m
        # Off the plan it may not be in sight, so it is read only from where the plan is joined.
        start_m = max(sensor.from_m, from_m) + shift_m
        until_m = max(sensor.until_m, from_m) + shift_m
        return replace(stop, sensors=(replace(sensor, from_m=start_m, until_m=until_m),))

    return Polyline([*way, *rest]), [*map(moved, stops)]


def rate_at(sensor: RouteSensor, place: XY) -> float:
    """Return the share of the full rate; beyond the reach, that at its edge."""
    rates = sensor.rates
    if len(rates) < 2 or sensor.reach_m <= 0:
        return rates[0] if rates else 1.0
    steps = min(1.0, math.dist(place, sensor.position) / sensor.reach_m) * (len(rates) - 1)
    step = min(int(steps), len(rates) - 2)
    return rates[step] + (rates[step + 1] - rates[step]) * (steps - step)
