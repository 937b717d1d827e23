"""What a planner and a drone tell each other: plain twins of the ROS messages.

Every message carries state, never an event, so it may be lost, repeated or reordered, and either
side may restart. The `.msg` files describe each field.

Planner to drone, both latched:

- `DroneRoute` replaces the route before it if its revision is higher, so any change, `released`
  included, needs a higher revision. A route that is empty or not released means: come home and
  land, or stay on the ground. A hover under way is always finished first.
- `Receipt` lists the sensors that need nothing more from this drone: those on its route that are
  settled, and those it has reported. It is sent with every route and whenever the list grows. A
  drone skips what is listed, and stops repeating a listed reading made on the receipt's revision
  or before. A collector that has just started holds until it has a route and a receipt at least
  as new, so it rereads nothing that the planner knows of.

Drone to planner:

- `Reading` is published once, then repeated in every status until a receipt lists its sensor.
- `Status` is the drone's whole state; the one with the latest `time_s` is the truth.

A drone attempts a sensor once. To have it attempted again (a new mission, or a failed sensor that
was moved), the planner raises the sensor's `asked_revision` to the new route's revision, takes it
off the receipt, and disregards readings made on earlier revisions.
"""

from dataclasses import dataclass
from enum import IntEnum

from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.model.height_grid import HeightGrid

XY = tuple[float, float]
XYZ = tuple[float, float, float]
KeepOut = tuple[tuple[XY, ...], ...]  # the outline, then its holes

STATUS_PERIOD_S = 0.5
MAX_UNACKNOWLEDGED = 100  # in one status; the rest follow as these are acknowledged


@dataclass(frozen=True)
class Vehicle:
    """One drone as the plan assumes it. A limit or a power of 0 means there is none."""

    pad_x: float
    pad_y: float
    altitude_m: float
    speed_m_s: float
    climb_speed_m_s: float
    descent_speed_m_s: float
    stop_time_s: float = 0.0
    swap_time_s: float = 0.0
    endurance_s: float = 0.0
    capacity_wh: float = 0.0
    reserve: float = 0.0
    cruise_power_w: float = 0.0
    hover_power_w: float = 0.0
    climb_power_w: float = 0.0
    acceleration_m_s2: float = 0.0
    vertical_acceleration_m_s2: float = 0.0
    corner_change_m_s: float = 0.0
    settle_s: float = 0.0
    landing_speed_m_s: float = 0.0
    landing_height_m: float = 0.0
    spin_up_s: float = 0.0
    spin_down_s: float = 0.0
    position_error_m: float = 0.0
    pad_z_m: float = 0.0
    lift_m: float = 0.0
    wind_east_m_s: float = 0.0
    wind_north_m_s: float = 0.0
    max_airspeed_m_s: float = 0.0

    @property
    def pad(self) -> XY:
        return (self.pad_x, self.pad_y)


@dataclass(frozen=True)
class Hills:
    """The twin of `Terrain`. A drone keeps within `tolerance_m` of its level over `surface`."""

    ground: HeightGrid
    surface: HeightGrid
    tolerance_m: float


@dataclass(frozen=True)
class RouteSensor:
    """A sensor to read from a stop."""

    id: str
    x: float
    y: float
    reach_m: float
    hover_s: float
    asked_revision: int = 0
    need_s: float = 0.0
    rates: tuple[float, ...] = ()
    from_m: float = 0.0
    until_m: float = 0.0

    @property
    def position(self) -> XY:
        return (self.x, self.y)


@dataclass(frozen=True)
class RouteStop:
    """A place to hover or to pass, and the corners on the way to it."""

    id: str
    x: float
    y: float
    sensors: tuple[RouteSensor, ...]
    bends: tuple[XY, ...] = ()
    along_m: float = 0.0
    fly_through: bool = False

    @property
    def position(self) -> XY:
        return (self.x, self.y)


@dataclass(frozen=True)
class Sortie:
    """One flight, which ends on the drone's pad."""

    stops: tuple[RouteStop, ...]
    bends_home: tuple[XY, ...] = ()
    waypoints: tuple[Waypoint, ...] = ()


@dataclass(frozen=True)
class DroneRoute:
    """Everything one drone needs to fly its part of a mission."""

    revision: int
    vehicle: Vehicle
    sorties: tuple[Sortie, ...] = ()
    keep_outs: tuple[KeepOut, ...] = ()
    released: bool = True
    hills: Hills | None = None

    @property
    def sensors(self) -> list[RouteSensor]:
        return [each for sortie in self.sorties for stop in sortie.stops for each in stop.sensors]


@dataclass(frozen=True)
class Receipt:
    """The sensors that need nothing more from one drone, as of its route `revision`."""

    revision: int
    sensor_ids: frozenset[str] = frozenset()


class Outcome(IntEnum):
    """How an attempt to read a sensor ended."""

    READ = 0
    NO_ANSWER = 1
    OUT_OF_RANGE = 2
    OUT_OF_BATTERY = 3


@dataclass(frozen=True)
class Reading:
    """The outcome of one drone's attempt to read one sensor: the twin of `Collection`."""

    sensor_id: str
    drone: str
    time_s: float
    revision: int
    position: XYZ
    outcome: Outcome = Outcome.READ
    reason: str = ""


class Phase(IntEnum):
    """What a drone is doing."""

    WAITING = 0
    CLIMBING = 1
    CRUISING = 2
    READING = 3
    RETURNING = 4
    DESCENDING = 5
    SWAPPING = 6
    LANDED = 7
    HOLDING = 8


ON_THE_GROUND = frozenset({Phase.WAITING, Phase.SWAPPING, Phase.LANDED})


@dataclass(frozen=True)
class Availability:
    """Where, when and in what state a drone can start on a new route."""

    position: XY
    in_s: float = 0.0
    airborne: bool = False  # otherwise it starts from the pad with a full battery
    used_s: float = 0.0
    used_wh: float = 0.0
    busy_with: tuple[str, ...] = ()  # sensors of the hover under way: plan without them


@dataclass(frozen=True)
class Status:
    """The whole state of one drone: the twin of `DroneStatus`."""

    drone: str
    time_s: float
    revision: int
    phase: Phase
    position: XYZ
    free: Availability
    sensors_left: int = 0
    turned_back: bool = False
    problem: str = ""
    unacknowledged: tuple[Reading, ...] = ()
    knows_heights: bool = True
