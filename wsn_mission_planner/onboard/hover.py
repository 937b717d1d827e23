"""One visit to a stop: its sensors are read one after the other."""

import math
from collections import deque
from collections.abc import Callable, Iterator

from wsn_mission_planner.onboard.radio import Radio
from wsn_mission_planner.onboard.tuning import Tuning
from wsn_mission_planner.protocol.messages import XY, Outcome, RouteSensor, RouteStop


class Hover:
    """Counts only the time in which the drone was measured to be within a sensor's reach."""

    def __init__(self, stop: RouteStop, radio: Radio, tuning: Tuning) -> None:
        self.stop = stop
        self.waiting = deque(stop.sensors)
        self._radio = radio
        self._tuning = tuning
        self._started = False
        self._in_range_s = self._spent_s = 0.0

    @property
    def left_s(self) -> float:
        return max(0.0, sum(sensor.hover_s for sensor in self.waiting) - self._in_range_s)

    def read(
        self, place: XY, elapsed_s: float, is_open: Callable[[RouteSensor], bool]
    ) -> Iterator[tuple[RouteSensor, Outcome]]:
        """Spend some time at `place`, and yield each attempt that ends in it."""
        while self.waiting:
            sensor = self.waiting[0]
            if is_open(sensor):
                if (outcome := self._attempt(sensor, place, elapsed_s)) is None:
                    return
                # What this sensor did not need of the step goes to the next one.
                spare_s = self._in_range_s - sensor.hover_s
                elapsed_s = spare_s if 0 <= spare_s <= elapsed_s else 0.0
                yield sensor, outcome
            self.waiting.popleft()
            self._started = False
            self._in_range_s = self._spent_s = 0.0

    def _attempt(self, sensor: RouteSensor, place: XY, elapsed_s: float) -> Outcome | None:
        if not self._started:
            self._started = True
            self._radio.start(sensor.id)
        self._spent_s += elapsed_s
        reach_m = sensor.reach_m + self._tuning.arrival_tolerance
        in_range = math.dist(place, sensor.position) <= reach_m
        if in_range:
            self._in_range_s += elapsed_s
        had_its_share = self._in_range_s >= sensor.hover_s and (in_range or self._in_range_s > 0)
        if had_its_share and (answered := self._radio.poll(sensor.id)) is not None:
            return Outcome.READ if answered else Outcome.NO_ANSWER
        if self._spent_s < sensor.hover_s + self._tuning.read_timeout:
            return None
        return Outcome.NO_ANSWER if had_its_share else Outcome.OUT_OF_RANGE
