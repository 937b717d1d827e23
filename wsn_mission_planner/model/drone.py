"""Drones: as the user lists them, as the plan flies them, and as they stand in mid-mission."""

import re
from dataclasses import KW_ONLY, dataclass
from functools import partial

from wsn_mission_planner.model.errors import InputError
from wsn_mission_planner.model.limits import MAX_DURATION_S
from wsn_mission_planner.model.motion import AUTOPILOTS, Motion
from wsn_mission_planner.model.options import check_options, option
from wsn_mission_planner.model.values import Point, as_name, as_number, as_point, store

# A drone's name is a part of its topics' names, so it follows the rules of ROS.
_ROS_TOKEN = re.compile(r"[A-Za-z](_?[A-Za-z0-9])*")
SECONDS_PER_HOUR = 3600.0
# Drag takes this share of the hover power for each (m/s)³ of airspeed: a fifth of it at 15 m/s.
# It is of the size that the rotorcraft model of Zeng, Xu and Zhang gives.
DRAG_SHARE_S3_M3 = 5.5e-5
USUAL_MAX_AIRSPEED_M_S = 15.0

_own = partial(option, None, kind=float)
_speed = partial(_own, unit="m/s", minimum=0.01, maximum=1e3)
_acceleration = partial(_own, unit="m/s²", minimum=0.1, maximum=100)
_delay = partial(_own, unit="s", minimum=0, maximum=600)


@dataclass(frozen=True)
class DroneSpec:
    """One drone of a mixed fleet. What is left as None comes from the setting of that name."""

    name: str
    _: KW_ONLY
    pad: Point | None = _own("Where it takes off and lands.", kind=tuple, count=2)
    speed: float | None = _speed("Cruise speed.")
    climb_speed: float | None = _speed("Speed of a climb.")
    altitude: float | None = _own("Its flight level.", unit="m", minimum=0, maximum=1e4)
    endurance: float | None = _own("Longest sortie.", unit="s", minimum=1, maximum=MAX_DURATION_S)
    swap_time: float | None = _own("Battery swap.", unit="s", minimum=0, maximum=MAX_DURATION_S)
    battery: float | None = _own("Battery capacity.", unit="Wh", minimum=0.01, maximum=1e6)
    reserve: float | None = _own("Share of the battery left unused.", minimum=0, maximum=0.9)
    cruise_power: float | None = _own("Power in level flight.", unit="W", minimum=0.01, maximum=1e6)
    hover_power: float | None = _own("Power in a hover.", unit="W", minimum=0.01, maximum=1e6)
    climb_power: float | None = _own("Power in a climb.", unit="W", minimum=0.01, maximum=1e6)
    autopilot: str | None = _own("The autopilot that flies it.", kind=str, choices=(*AUTOPILOTS,))
    acceleration: float | None = _acceleration("Horizontal acceleration and braking.")
    vertical_acceleration: float | None = _acceleration("Acceleration up and down.")
    corner_change: float | None = _speed("Greatest change of velocity at a corner.")
    settle_time: float | None = _delay("Time lost at a halt, besides braking and speeding up.")
    descent_speed: float | None = _speed("Speed of a descent.")
    landing_speed: float | None = _speed("Speed of the last part of a landing.")
    landing_height: float | None = _own(
        "Height at which the landing speed begins.", unit="m", minimum=0, maximum=1e4
    )
    spin_up_time: float | None = _delay("Time from a sortie's start to lift-off.")
    spin_down_time: float | None = _delay("Time from touchdown to a sortie's end.")
    max_airspeed: float | None = _speed("Greatest speed through the air.")

    def __post_init__(self) -> None:
        if not _ROS_TOKEN.fullmatch(as_name(self.name, "a drone's name")):
            raise InputError(
                f"the drone name {self.name!r} cannot be part of a ROS topic: start with a letter, "
                "then use letters, digits and single underscores"
            )
        check_options(self, prefix=f"fleet.{self.name}.")
        if self.pad is not None:
            as_point(self.pad, f"fleet.{self.name}.pad")


@dataclass(frozen=True)
class Power:
    """What a drone draws. Stop time and descent are charged as hover."""

    cruise_w: float
    hover_w: float
    climb_w: float


@dataclass(frozen=True, kw_only=True)
class Drone:
    """A drone with everything settled. `battery_wh` is only ever set together with `power`.

    Without `motion` it follows the paper's model, in which speed changes at once. Over terrain it
    flies `lift_m` above its `altitude_m`, to make room between the levels. `wind_m_s` is the air's
    velocity east and north, and `max_airspeed_m_s` is set only in a wind.
    """

    name: str
    pad: Point
    speed_m_s: float
    climb_speed_m_s: float
    altitude_m: float
    endurance_s: float | None = None
    swap_time_s: float = 0.0
    battery_wh: float | None = None
    reserve: float = 0.0
    power: Power | None = None
    autopilot: str | None = None
    motion: Motion | None = None
    position_error_m: float = 0.0
    pad_z_m: float = 0.0
    lift_m: float = 0.0
    wind_m_s: Point = (0.0, 0.0)
    max_airspeed_m_s: float | None = None

    @property
    def level_m(self) -> float:
        """Its height over the plan's surface, which without terrain is the flat ground."""
        return self.altitude_m + self.lift_m

    @property
    def descent_speed_m_s(self) -> float:
        """The speed of a descent, down to where the landing speed begins."""
        return self.motion.descent_speed_m_s if self.motion else self.climb_speed_m_s

    @property
    def usable_wh(self) -> float | None:
        """The energy that one sortie may draw."""
        return None if self.battery_wh is None else self.battery_wh * (1 - self.reserve)

    @property
    def is_limited(self) -> bool:
        """Whether a sortie has a limit, so that the drone may need several."""
        return self.endurance_s is not None or self.battery_wh is not None

    # The paper's model in closed form. Only programs written for 0.1.0 call these.

    @property
    def climb_time_s(self) -> float:
        """The time from the pad to the flight level, in the paper's model."""
        return self.altitude_m / self.climb_speed_m_s

    def duration_s(self, distance_m: float, stopped_s: float, *, airborne: bool = False) -> float:
        """Return a sortie's duration in the paper's model. A `Route` has the true one."""
        return distance_m / self.speed_m_s + stopped_s + self.climb_time_s * (1 if airborne else 2)

    def energy_wh(
        self, distance_m: float, stopped_s: float, *, airborne: bool = False
    ) -> float | None:
        """Return a sortie's energy in the paper's model, or None where the powers are not known."""
        if self.power is None:
            return None
        joules = self.power.cruise_w * distance_m / self.speed_m_s
        joules += self.power.hover_w * (stopped_s + self.climb_time_s)
        joules += 0.0 if airborne else self.power.climb_w * self.climb_time_s
        return joules / SECONDS_PER_HOUR


@dataclass(frozen=True)
class DroneState:
    """Where and when a drone is free for a new plan. A drone without one waits on its pad.

    `position` is where it will be at its flight level in `ready_in_s` (after the climb or hover
    under way), or None if it is to start from its pad with a full battery at that time.
    `flown_s` and `used_wh` are what the present sortie will have used by then.
    A drone that is not `available` gets no route, and the others still keep clear of its pad.
    """

    name: str
    _: KW_ONLY
    position: Point | None = None
    ready_in_s: float = 0.0
    flown_s: float = 0.0
    used_wh: float = 0.0
    available: bool = True

    def __post_init__(self) -> None:
        if self.available not in (True, False):
            raise InputError(f"available of {self.name} must be True or False")
        if self.position is not None:
            store(self, position=as_point(self.position, f"the position of {self.name}"))
        for name in ("ready_in_s", "flown_s", "used_wh"):
            store(self, **{name: as_number(getattr(self, name), f"{name} of {self.name}", 0)})
