"""How a drone moves, and the values that suit our collector and each autopilot."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True, kw_only=True)
class Motion:
    """What the flight model needs besides a drone's cruise and climb speeds.

    `corner_change_m_s` is the most that the velocity may change at a corner. `settle_s` is lost
    at every halt, on top of braking and speeding up.
    """

    acceleration_m_s2: float
    vertical_acceleration_m_s2: float
    corner_change_m_s: float
    settle_s: float
    descent_speed_m_s: float
    landing_speed_m_s: float
    landing_height_m: float
    spin_up_s: float
    spin_down_s: float


# The setting behind each field of `Motion`.
MOTION_SETTINGS = {
    "acceleration_m_s2": "acceleration",
    "vertical_acceleration_m_s2": "vertical_acceleration",
    "corner_change_m_s": "corner_change",
    "settle_s": "settle_time",
    "descent_speed_m_s": "descent_speed",
    "landing_speed_m_s": "landing_speed",
    "landing_height_m": "landing_height",
    "spin_up_s": "spin_up_time",
    "spin_down_s": "spin_down_time",
}


class Preset(NamedTuple):
    """Values by the names of their settings. `motion` is for one drone, `margins` for a fleet."""

    motion: dict[str, float]
    margins: dict[str, float]


# Fitted to the collector on the built-in simulator. It descends as fast as it climbs.
COLLECTOR = Preset(
    motion={
        "climb_speed": 3.0,
        "acceleration": 3.0,
        "vertical_acceleration": 3.0,
        "corner_change": 1.5,
        "settle_time": 0.65,
        "landing_speed": 0.75,
        "landing_height": 6.0,
        "spin_up_time": 0.0,
        "spin_down_time": 1.2,
    },
    margins={"clearance": 0.0, "level_spacing": 3.0, "drone_position_error": 0.0},
)
# A satellite position strays by about 2.5 m and a barometer by 2 m, and a corner is cut by 2 m.
_OUTDOORS = {"clearance": 8.0, "level_spacing": 6.0, "drone_position_error": 2.5}
# Fitted to whole sorties, from arming to disarming, in each autopilot's own simulator with its
# default parameters. They plan a little long, so that a sortie stays within its endurance.
AUTOPILOTS = {
    "ardupilot": Preset(
        motion={
            "climb_speed": 2.5,
            "descent_speed": 1.5,
            "acceleration": 2.5,
            "vertical_acceleration": 1.0,
            "corner_change": 2.4,
            "settle_time": 3.5,
            "landing_speed": 0.5,
            "landing_height": 10.0,
            "spin_up_time": 6.0,
            "spin_down_time": 3.6,
        },
        margins=_OUTDOORS,
    ),
    "px4": Preset(
        motion={
            "climb_speed": 2.5,
            "descent_speed": 1.15,
            "acceleration": 1.5,
            "vertical_acceleration": 2.0,
            "corner_change": 0.9,
            "settle_time": 0.0,
            "landing_speed": 0.7,
            "landing_height": 8.0,
            "spin_up_time": 10.0,
            "spin_down_time": 8.0,
        },
        margins=_OUTDOORS,
    ),
}
# ArduCopter shapes each leg as if from rest to rest, within its jerk, and overlaps the ends. So
# a short leg is slow even between two gentle bends. In m/s³: ArduCopter's is fitted to runs of such
# legs. PX4 keeps able to stop at the next waypoint, and has its default MPC_JERK_AUTO here.
LEG_JERKS_M_S3: dict[str | None, float] = {"ardupilot": 0.8, "px4": 4.0}


def preset_for(autopilot: str | None) -> Preset:
    """Return an autopilot's preset, or the collector's for None."""
    return COLLECTOR if autopilot is None else AUTOPILOTS[autopilot]
