"""What is left of a route: the stops still to visit, and the sensors to try again."""

from collections import Counter, deque
from dataclasses import replace
from typing import NamedTuple

from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.onboard.flyby import joined, rate_at
from wsn_mission_planner.onboard.reading_log import ReadingLog
from wsn_mission_planner.onboard.ways import Way, Ways
from wsn_mission_planner.protocol.messages import XY, DroneRoute, RouteSensor, RouteStop, Sortie
from wsn_mission_planner.protocol.polyline import Polyline


class Visit(NamedTuple):
    """A stop with only its open sensors, and the route that asked for it."""

    stop: RouteStop
    revision: int
    number: int | None = None  # within its sortie; None for a retry

    @property
    def hover_s(self) -> float:
        return sum(sensor.hover_s for sensor in self.stop.sensors)


class Itinerary:
    """Retries come first, and outlast a change of route: the planner counts them as in hand."""

    def __init__(self, route: DroneRoute, log: ReadingLog) -> None:
        self.retries: deque[Visit] = deque()
        self._log = log
        self._failures: Counter[tuple[str, int]] = Counter()
        self.ways = Ways(route)
        self._take(route)

    def switch_to(self, route: DroneRoute, place: XY) -> None:
        """Take a new route. A drone at `place` keeps its old level, unless the two meet there."""
        level, self.ways = self.ways.level, Ways(route)
        if not level.meets(self.ways.route_level, place):
            self.ways.level = level
        self._take(route)

    @property
    def sortie(self) -> Sortie:
        return self._sorties[0] if self._sorties else Sortie(())

    def next_visit(self) -> Visit | None:
        """Return where to go next in this sortie."""
        while self.retries:
            if self._log.is_open(self.retries[0].stop.sensors[0]):
                return self.retries[0]
            self.retries.popleft()
        while self._passed < len(self.sortie.stops):
            if visit := self._visit(self._passed):
                return visit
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
            if stops := [*filter(None, map(self._open_part, sortie.stops))]:
                return stops
        return []

    def way_to(self, visit: Visit, start: XY) -> Way | None:
        """Return the way to a stop, with its hover as the last hold."""
        if visit.number is None:
            way = self.ways.own(start, visit.stop.position)
        else:
            way = self.ways.to_stop(start, self.sortie, visit.number)
        return way and [*way[:-1], way[-1]._replace(hold_s=visit.hover_s)]

    def way_past(self, visit: Visit, start: XY) -> tuple[Polyline, list[RouteStop]] | None:
        """Return the rest of a sortie that reads in flight, from a visit on, and its open stops."""
        sortie, ways = self.sortie, self.ways
        assert visit.number is not None
        before = sortie.stops[visit.number - 1] if visit.number else None
        from_m = ways.join(start, sortie, before, visit.stop.along_m)
        if from_m is None:
            from_m, way = visit.stop.along_m, ways.own(start, visit.stop.position)
        else:
            way = ways.planned(start, sortie, from_m, from_m)[:1]
        stops = [*filter(None, map(self._open_part, sortie.stops[visit.number :]))]
        return joined(way, ways.line(sortie), from_m, stops) if way else None

    def way_home(self, start: XY) -> Way | None:
        if self._passed < len(self.sortie.stops):
            return self.ways.own_way_home(start)
        return self.ways.home(start, self.sortie)

    def onward(self, start: XY, in_hand: Visit | None) -> list[Waypoint]:
        """Return the rest of this sortie after a visit, to above the pad."""
        done = {sensor.id for sensor in in_hand.stop.sensors} if in_hand else set()
        onward: list[Waypoint] = []
        for visit in filter(None, map(self._visit, range(self._passed, len(self.sortie.stops)))):
            if done.issuperset(sensor.id for sensor in visit.stop.sensors):
                continue
            if visit.stop.fly_through and (past := self.way_past(visit, start)):
                return onward + past[0].waypoints[1:]
            if way := self.way_to(visit, start):
                onward += way[1:]
                start = way[-1].position
        return onward + (self.ways.home(start, self.sortie) or [])[1:]

    def count_failure(self, sensor: RouteSensor) -> int:
        """Return how many attempts at a sensor have now failed."""
        self._failures[sensor.id, sensor.asked_revision] += 1
        return self._failures[sensor.id, sensor.asked_revision]

    def try_again(self, sensor: RouteSensor, visit: Visit) -> None:
        """Queue an attempt from directly above, or from as near as the keep-outs allow."""
        is_queued = any(each.stop.sensors[0].id == sensor.id for each in self.retries)
        if is_queued or not self.route.released:
            return
        here, above = visit.stop.position, self.ways.detours.nearest_free(sensor.position)
        x, y = above if self.ways.own(here, above) else here
        if sensor.rates:  # its `hover_s` is that of a window on the move
            sensor = replace(sensor, hover_s=sensor.need_s / rate_at(sensor, (x, y)))
        self.retries.append(Visit(RouteStop(visit.stop.id, x, y, (sensor,)), visit.revision))

    def _take(self, route: DroneRoute) -> None:
        self.route = route
        self._sorties = deque(route.sorties if route.released else ())
        self._passed = 0  # stops of the first sortie that need nothing more
        self._log.on_route(route)
        if not route.released:
            self.retries.clear()

    def _visit(self, number: int) -> Visit | None:
        stop = self._open_part(self.sortie.stops[number])
        return Visit(stop, self.route.revision, number) if stop else None

    def _open_part(self, stop: RouteStop) -> RouteStop | None:
        sensors = tuple(filter(self._log.is_open, stop.sensors))
        if len(sensors) == len(stop.sensors):
            return stop if sensors else None
        return replace(stop, sensors=sensors) if sensors else None
