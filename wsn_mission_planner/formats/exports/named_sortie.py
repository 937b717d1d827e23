"""A route spelled out: every waypoint, the stop made there, and when it is reached."""

from dataclasses import dataclass
from itertools import pairwise

from wsn_mission_planner.flight_model.routes import with_timelines
from wsn_mission_planner.model import Drone, Plan, Point, Route, Stop, Waypoint


@dataclass(frozen=True, slots=True)
class Step:
    """A waypoint of the timeline, with its stop. Its times count from the plan's start."""

    position: Point
    z: float
    speed_m_s: float
    hold_s: float
    stop: Stop | None
    arrive_s: float
    leave_s: float


@dataclass(frozen=True)
class NamedSortie:
    """A drone's flight `number`, from 1. The waypoints run from its start to above its pad."""

    drone: Drone
    number: int
    route: Route
    waypoints: tuple[Step, ...]
    visits: tuple[tuple[Stop, float], ...]  # each stop, and when it is reached or read in flight

    @property
    def name(self) -> str:
        """Such as `drone_1_sortie_2`."""
        return f"{self.drone.name}_sortie_{self.number}"

    @property
    def stops(self) -> list[Stop]:
        """The stops, in the order flown."""
        return [stop for stop, _ in self.visits]


def sorties_of(plan: Plan) -> list[NamedSortie]:
    """Return all sorties, drone by drone."""
    plan = with_timelines(plan)
    return [
        NamedSortie(drone, number, route, _steps(plan, route), _visits(plan, route))
        for drone in plan.drones
        for number, route in enumerate(plan.routes_of(drone.name), 1)
    ]


def _visits(plan: Plan, route: Route) -> tuple[tuple[Stop, float], ...]:
    times_s = [waypoint.arrive_s for waypoint in route.waypoints if waypoint.stop is not None]
    if route.reads_in_flight:
        times_s = [reading.start_s for reading in route.readings]
    return tuple(
        (plan.stops_by_id[name], route.start_s + time_s)
        for name, time_s in zip(route.stops, times_s, strict=True)
    )


def _steps(plan: Plan, route: Route) -> tuple[Step, ...]:
    def step(point: Waypoint) -> Step:
        stop = None if point.stop is None else plan.stops_by_id[point.stop]
        times_s = (route.start_s + point.arrive_s, route.start_s + point.leave_s)
        return Step(point.position, point.z, point.speed_m_s, point.hold_s, stop, *times_s)

    # A stop above the pad is in the path twice.
    moves = (b for a, b in pairwise(route.waypoints) if b.halts or a[:3] != b[:3])
    return tuple(map(step, (route.waypoints[0], *moves)))
