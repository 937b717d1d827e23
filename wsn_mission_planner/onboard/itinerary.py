"""What is left of a route: the stops still to visit, and the sensors to try again."""

import math
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from wsn_mission_planner.onboard.detours import Detours
from wsn_mission_planner.onboard.reading_log import ReadingLog
from wsn_mission_planner.protocol.messages import XY, DroneRoute, RouteSensor, RouteStop, Sortie

# The planned corners of a leg serve a drone that is this near where the leg was planned to start.
_ON_PLAN_M = 1.0


class Visit(NamedTuple):
    """A stop with only its open sensors, and the route that asked for it."""

    stop: RouteStop
    revision: int
    planned_from: XY | None = None


class Itinerary:
    """Retries come first, and outlast a change of route: the planner counts them as in hand."""

    def __init__(self, route: DroneRoute, log: ReadingLog) -> None:
        self.retries: deque[Visit] = deque()
        self._log = log
        self._failures: Counter[tuple[str, int]] = Counter()
        self.switch_to(route)

    def switch_to(self, route: DroneRoute) -> None:
        self.detours = Detours(route.keep_outs)
        self.route = route
        self._sorties = deque(route.sorties if route.released else ())
        self._passed = 0  # stops of the first sortie that need nothing more
        self._log.on_route(route)
        if not route.released:
            self.retries.clear()

    @property
    def sortie(self) -> Sortie:
        return self._sorties[0] if self._sorties else Sortie(())

    def next_visit(self) -> Visit | None:
        """Return where to go next in this sortie."""
        while self.retries:
            if self._log.is_open(self.retries[0].stop.sensors[0]):
                return self.retries[0]
            self.retries.popleft()
        stops = self.sortie.stops
        while self._passed < len(stops):
            stop = stops[self._passed]
            if sensors := tuple(filter(self._log.is_open, stop.sensors)):
                before = stops[self._passed - 1].position if self._passed else None
                return Visit(replace(stop, sensors=sensors), self.route.revision, before)
            self._passed += 1
        return None

    def next_sortie(self) -> Visit | None:
        """Leave finished sorties behind, and return the first visit of the next."""
        while (visit := self.next_visit()) is None and self._sorties:
            self._sorties.popleft()
            self._passed = 0
        return visit

    def coming_stops(self) -> list[RouteStop]:
        """Return what is open in the first sortie that has anything open."""
        for sortie in self._sorties:
            stops = [
                replace(stop, sensors=sensors)
                for stop in sortie.stops
                if (sensors := tuple(filter(self._log.is_open, stop.sensors)))
            ]
            if stops:
                return stops
        return []

    def way_to(self, visit: Visit, start: XY) -> tuple[XY, ...] | None:
        return self._way(start, visit.stop.bends, visit.stop.position, visit.planned_from)

    def way_home(self, start: XY) -> tuple[XY, ...] | None:
        sortie, pad = self.sortie, self.route.vehicle.pad
        if not sortie.stops or self._passed < len(sortie.stops):
            way = self.detours.between(start, pad)
        else:
            way = self._way(start, sortie.bends_home, pad, sortie.stops[-1].position)
        return way and (*way, pad)

    def ways_after(self, visit: Visit | None, start: XY) -> Iterator[tuple[tuple[XY, ...], float]]:
        """Yield each later leg of this sortie with the hover at its end, the way home last."""
        done = {sensor.id for sensor in visit.stop.sensors} if visit else set()
        stops = self.sortie.stops
        for number in range(self._passed, len(stops)):
            stop, before = stops[number], stops[number - 1].position if number else None
            hovers_s = [
                s.hover_s for s in stop.sensors if s.id not in done and self._log.is_open(s)
            ]
            if hovers_s and (way := self._way(start, stop.bends, stop.position, before)):
                yield way, sum(hovers_s)
                start = way[-1]
        pad, last = self.route.vehicle.pad, stops[-1].position if stops else None
        if way := self._way(start, self.sortie.bends_home, pad, last):
            yield (*way, pad), 0.0

    def count_failure(self, sensor: RouteSensor) -> int:
        """Return how many attempts at a sensor have now failed."""
        self._failures[sensor.id, sensor.asked_revision] += 1
        return self._failures[sensor.id, sensor.asked_revision]

    def try_again(self, sensor: RouteSensor, visit: Visit) -> None:
        """Queue an attempt from directly above, or from as near as the keep-outs allow."""
        if not self.route.released or any(sensor in each.stop.sensors for each in self.retries):
            return
        here, above = visit.stop.position, self.detours.nearest_free((sensor.x, sensor.y))
        x, y = above if self.detours.between(here, above) else here
        self.retries.append(Visit(RouteStop(visit.stop.id, x, y, (sensor,)), visit.revision))

    def _way(
        self, start: XY, bends: tuple[XY, ...], end: XY, planned_from: XY | None
    ) -> tuple[XY, ...] | None:
        on_plan = planned_from is not None and math.dist(start, planned_from) <= _ON_PLAN_M
        return self.detours.between(
            start, end, bends if on_plan or not self.route.keep_outs else ()
        )
