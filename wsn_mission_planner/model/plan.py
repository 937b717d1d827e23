"""A plan: stops, the sorties that visit them, and what follows from those."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from wsn_mission_planner.model.drone import Drone, DroneState
from wsn_mission_planner.model.field import Field, Sensor
from wsn_mission_planner.model.quality import PlanQuality, plan_quality, stop_rating
from wsn_mission_planner.model.settings import Settings
from wsn_mission_planner.model.timeline import ReadingWindow, TrackPoint, Waypoint
from wsn_mission_planner.model.values import Point

if TYPE_CHECKING:
    from wsn_mission_planner.model.terrain import Surface


@dataclass(frozen=True, slots=True)
class Stop:
    """An access point. `hover_s` is its sensors' reading time plus `extra_hover_s`.

    On a route that reads in flight it stands for one reading. It lies where the drone is then
    nearest to the sensor, `hover_s` is the window's length, and `quality` the mean over it.
    """

    id: str
    x: float
    y: float
    sensors: tuple[str, ...]
    quality: float
    extra_hover_s: float
    hover_s: float

    @property
    def rating(self) -> str:
        """The quality in a word."""
        return stop_rating(self.quality)


@dataclass(frozen=True, kw_only=True)
class Route:
    """One sortie, `start_s` after the plan begins.

    `path` runs from the start through every stop (at its exact position) and bend to the pad.
    A sortie that starts `airborne` begins where its drone is, has no climb, and may have no stop.

    The timeline is `waypoints`, one for each point of the path; `track`, from the ground to the
    ground; and `readings`. Its times count from `start_s`.
    """

    drone: str
    stops: tuple[str, ...]
    path: tuple[Point, ...]
    distance_m: float
    duration_s: float
    start_s: float = 0.0
    energy_wh: float | None = None
    airborne: bool = False
    waypoints: tuple[Waypoint, ...] = ()
    track: tuple[TrackPoint, ...] = ()
    readings: tuple[ReadingWindow, ...] = ()

    @property
    def end_s(self) -> float:
        """When the drone lands."""
        return self.start_s + self.duration_s

    @cached_property
    def reads_in_flight(self) -> bool:
        """Whether it passes its stops, one for each reading, which are then no points of `path`."""
        return bool(self.stops and self.waypoints) and all(w.stop is None for w in self.waypoints)


@dataclass(frozen=True)
class Unserved:
    """A sensor that no drone can read, and why."""

    id: str
    reason: str


@dataclass(frozen=True)
class Cover:
    """What the set cover found: its number of stops, and the solver's bound on the fewest."""

    stops: int
    bound: int

    @property
    def proven(self) -> bool:
        """Whether no cover by the sensors' own positions has fewer stops."""
        return self.stops == self.bound


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A whole mission.

    Every sensor of `field` has its range, reading time and position error filled in, and is in
    one stop or in `unserved`. A replan's field holds the unread sensors only, and its `states`
    say where the drones were. `settings.home` is set. An idle drone has no route, and a drone's
    routes are in the order flown. `lower_bound` and `two_phase_value` are in the objective's unit.
    Over terrain, flight levels are measured from `surface`.
    """

    field: Field
    settings: Settings
    drones: tuple[Drone, ...]
    stops: tuple[Stop, ...]
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...] = ()
    states: tuple[DroneState, ...] = ()
    cover: Cover | None = None
    lower_bound: float = 0.0
    two_phase_value: float | None = None
    warnings: tuple[str, ...] = ()
    surface: "Surface | None" = None

    @cached_property
    def sensors_by_id(self) -> dict[str, Sensor]:
        """Each sensor under its id."""
        return {sensor.id: sensor for sensor in self.field.sensors}

    @cached_property
    def stops_by_id(self) -> dict[str, Stop]:
        """Each stop under its id."""
        return {stop.id: stop for stop in self.stops}

    @cached_property
    def reads_in_flight(self) -> bool:
        """Whether its sorties do. With that setting they still hover, if nothing is gained."""
        return any(route.reads_in_flight for route in self.routes)

    def routes_of(self, drone: str) -> tuple[Route, ...]:
        """Return a drone's sorties, in the order flown."""
        return tuple(route for route in self.routes if route.drone == drone)

    @property
    def distance_m(self) -> float:
        """The length of all paths, along the ground."""
        return sum((route.distance_m for route in self.routes), 0.0)

    @property
    def airtime_s(self) -> float:
        """The duration of all sorties together."""
        return sum((route.duration_s for route in self.routes), 0.0)

    @property
    def makespan_s(self) -> float:
        """When the last drone lands, battery swaps included."""
        return max((route.end_s for route in self.routes), default=0.0)

    @property
    def energy_wh(self) -> float | None:
        """The energy of all sorties, or None unless every one's is known."""
        known = [route.energy_wh for route in self.routes if route.energy_wh is not None]
        return sum(known) if known and len(known) == len(self.routes) else None

    @property
    def extra_hover_s(self) -> float:
        """The hover that poor links add, over all stops."""
        return sum((stop.extra_hover_s for stop in self.stops), 0.0)

    @property
    def objective_value(self) -> float:
        """The figure that `settings.objective` minimises, in seconds, metres or watt-hours."""
        return {
            "makespan": self.makespan_s,
            "airtime": self.airtime_s,
            "energy": self.energy_wh or 0.0,
        }.get(self.settings.objective, self.distance_m)

    @property
    def saving(self) -> float | None:
        """The share of the objective saved against the two-phase plan, where there was one."""
        return 1 - self.objective_value / self.two_phase_value if self.two_phase_value else None

    @cached_property
    def quality(self) -> PlanQuality:
        """The quality of the plan as a whole."""
        read_s = sum(stop.hover_s for stop in self.stops) - self.extra_hover_s
        base_s = read_s + (0 if self.reads_in_flight else len(self.stops)) * self.settings.stop_time
        qualities = [stop.quality for stop in self.stops]
        return plan_quality(qualities, base_s, self.extra_hover_s, self.settings)

    @property
    def problematic_stops(self) -> tuple[Stop, ...]:
        """The stops whose quality is below `settings.problematic_quality`."""
        least = self.settings.problematic_quality
        return tuple(stop for stop in self.stops if stop.quality < least)
