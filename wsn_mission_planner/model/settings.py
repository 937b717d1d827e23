"""Every planning setting, defined once."""

import copy
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from wsn_mission_planner.model.drone import DroneSpec
from wsn_mission_planner.model.errors import InputError
from wsn_mission_planner.model.limits import (
    COLUMN_RADIUS_M,
    COLUMN_SHARE,
    LEGAL_CEILING_M,
    MAX_COORDINATE_M,
    MAX_DRONES,
    MAX_DURATION_S,
)
from wsn_mission_planner.model.motion import AUTOPILOTS, preset_for
from wsn_mission_planner.model.options import check_options, from_mapping, option, options_of
from wsn_mission_planner.model.values import Point, as_point, refuse_repeats, store

METHODS = (
    "joint",
    "ilp",
    "voronoi",
    "kmeans",
    "dbscan",
    "graph",
    "circle-packing",
    "density-peaks",
    "direct",
)
OBJECTIVES = ("makespan", "airtime", "distance", "balanced-distance", "energy")
PAPER_STOP_TIME_S = 5.0
# An autopilot changes speed late, and cuts corners, so it may pass a sensor sooner than planned.
_AUTOPILOT_LAG_S = 1.0

_mission = partial(option, group="Mission")
_search = partial(option, group="Search")
_flight = partial(option, group="Flight")
_margin = partial(option, group="Margins", follows_autopilot=True)
_radio = partial(option, group="Radio")
_quality = partial(option, group="Quality model", minimum=0, maximum=1)
_METRES: dict[str, Any] = {"unit": "m", "minimum": 0, "maximum": MAX_COORDINATE_M}
_SECONDS: dict[str, Any] = {"unit": "s", "minimum": 0, "maximum": MAX_DURATION_S}


def _per_drone(
    name: str, default: float | None, description: str, group: str, **details: Any
) -> Any:
    """Declare a setting that each drone of a fleet may override, with the same unit and range."""
    own = options_of(DroneSpec)[name]
    return option(
        default,
        description,
        float,
        group=group,
        unit=own.unit,
        minimum=own.minimum,
        maximum=own.maximum,
        **details,
    )


def _motion(name: str) -> Any:
    """Declare a setting of the flight model. Unless it is given, it comes from the autopilot."""
    return _per_drone(name, None, options_of(DroneSpec)[name].description, "Motion")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to plan. A setting has the same name here, as a flag and as a ROS parameter.

    In the library, `home` and the fleet's pads are in local metres. `fleet` also takes a mapping
    of names to options, as a configuration file has it; with a fleet, `drones` is its size.
    The margins and `climb_speed` come from the autopilot unless they are given.
    """

    drones: int = _mission(3, "Number of drones.", minimum=1, maximum=MAX_DRONES)
    home: Point | None = _mission(
        None,
        "Launch pad as X,Y, or LAT,LON for a geographic field. Default: the field's centre.",
        tuple,
        count=2,
    )
    method: str = _mission("joint", "How the stops are placed.", choices=METHODS)
    objective: str = _mission("makespan", "What is minimised.", choices=OBJECTIVES)
    min_quality: float = _mission(
        0.5, "The method joint makes no stop worse than this.", minimum=0, maximum=1
    )
    deadline: float | None = _mission(
        None, "Use the fewest drones that finish within this time.", float, **_SECONDS
    )
    read_in_flight: bool = _mission(False, "Read sensors while flying past them.")
    fleet: tuple[DroneSpec, ...] = ()

    time_limit: float | None = _search(
        None,
        "Wall-clock time for planning. Without it the effort is fixed and the plan repeatable.",
        float,
        **{**_SECONDS, "minimum": 0.001},
    )
    effort: float = _search(
        1.0, "Multiplies the search's work when there is no time limit.", minimum=0, maximum=1e4
    )
    seed: int = _search(0, "Seed of the search.", minimum=0, maximum=2**31 - 1)
    nearest_assignment: bool = _search(
        True, "Give each sensor to the nearest stop in range, not to the first."
    )
    reoptimise: bool = _search(False, "When replanning, optimise afresh and keep nothing.")

    autopilot: str | None = _flight(
        None, "Plan for this autopilot's motion and margins.", str, choices=(*AUTOPILOTS,)
    )
    speed: float = _per_drone("speed", 9.0, "Cruise speed.", "Flight")
    climb_speed: float = _per_drone(
        "climb_speed", 3.0, "Speed of a climb.", "Flight", follows_autopilot=True
    )
    altitude: float = _per_drone(
        "altitude", 30.0, "Of the lowest drone; 0 is flat, with no climb and no levels.", "Flight"
    )
    max_height: float = _flight(
        LEGAL_CEILING_M,
        "With terrain, the greatest height above the ground; `altitude` is then the least.",
        unit="m",
        minimum=1,
        maximum=2e4,
    )
    highest_ground: float | None = _flight(
        None,
        "Without terrain, the highest ground flown over, above the sea. Drones can then pass "
        "under a zone whose floor is above the sea.",
        float,
        unit="m",
        minimum=-450,
        maximum=8850,
    )
    wind: tuple[float, float] | None = _flight(
        None,
        "The wind's speed in m/s, and the compass bearing that it blows from.",
        tuple,
        count=2,
        minimum=0,
        maximum=360,
    )
    max_airspeed: float | None = _per_drone(
        "max_airspeed",
        None,
        "Greatest speed through the air. Default: 15, or the cruise speed if that is more.",
        "Flight",
    )
    stop_time: float = _flight(
        PAPER_STOP_TIME_S,
        "Time lost at a stop in the paper's model. Raised, it is the least in any model.",
        **_SECONDS,
    )

    acceleration: float | None = _motion("acceleration")
    vertical_acceleration: float | None = _motion("vertical_acceleration")
    corner_change: float | None = _motion("corner_change")
    settle_time: float | None = _motion("settle_time")
    descent_speed: float | None = _motion("descent_speed")
    landing_speed: float | None = _motion("landing_speed")
    landing_height: float | None = _motion("landing_height")
    spin_up_time: float | None = _motion("spin_up_time")
    spin_down_time: float | None = _motion("spin_down_time")

    level_spacing: float = _margin(
        3.0, "Height between flight levels.", unit="m", minimum=2.5, maximum=100
    )
    pad_spacing: float = _margin(
        8.0, "Distance between the slots on the pad.", unit="m", minimum=7, maximum=1000
    )
    clearance: float = _margin(0.0, "Distance to keep from zones and obstacles.", **_METRES)
    drone_position_error: float = _margin(
        0.0,
        "How far a drone may be from where it believes it is.",
        unit="m",
        minimum=0,
        maximum=100,
    )
    reading_margin: float = _margin(
        0.0, "Extra reading planned for each sensor that is read in flight.", **_SECONDS
    )

    radius: float = _radio(100.0, "Radio range, where the field gives none.", **_METRES)
    sensor_time: float = _radio(3.0, "Reading time, where the field gives none.", **_SECONDS)
    connect_time: float = _radio(
        0.0, "Time for a radio to wake and connect, before each reading.", **_SECONDS
    )
    position_error: float = _radio(
        0.0, "How far a sensor may lie from its position, where the field gives none.", **_METRES
    )
    slant_range: bool = _radio(False, "Measure range through the air, not along the ground.")

    endurance: float | None = _per_drone(
        "endurance", None, "Longest sortie, climb and landing included.", "Battery"
    )
    swap_time: float = _per_drone("swap_time", 60.0, "Time to swap a battery.", "Battery")
    battery: float | None = _per_drone(
        "battery", None, "Battery capacity; needs the powers.", "Battery"
    )
    reserve: float = _per_drone("reserve", 0.2, "Share of the capacity left unused.", "Battery")
    cruise_power: float | None = _per_drone(
        "cruise_power", None, "Power in level flight.", "Battery"
    )
    hover_power: float | None = _per_drone(
        "hover_power", None, "Power in a hover or a descent.", "Battery"
    )
    climb_power: float | None = _per_drone(
        "climb_power", None, "Power in a climb. Default: the hover power.", "Battery"
    )

    good_quality: float = _quality(0.8, "A stop below this quality hovers longer.")
    problematic_quality: float = _quality(0.5, "A stop below this quality is problematic.")
    min_link_efficiency: float = _quality(0.5, "Least efficiency of a link.", minimum=0.01)
    degradation_exponent: float = _quality(
        1.5, "How fast a link degrades with distance.", minimum=0.1, maximum=10
    )
    penalty_free_ratio: float = _quality(
        0.3, "Share of the range within which a link loses nothing.", maximum=0.99
    )
    reliability_decay: float = _quality(
        2.0, "How hard problematic stops count against a plan.", maximum=100
    )
    stop_weights: tuple[float, float, float] = _quality(
        (0.4, 0.3, 0.3), "Weights of a stop's mean, largest and spread of distances.", count=3
    )
    plan_weights: tuple[float, float, float, float, float] = _quality(
        (0.3, 0.2, 0.2, 0.2, 0.1), "Weights of the five parts of a plan's quality.", count=5
    )

    # What was not given, and the values that took its place.
    _defaults: Mapping[str, float] = field(default_factory=dict, repr=False, compare=False)

    def __post_init__(self) -> None:
        # `dataclasses.replace` passes these very objects back, and they still count as not given.
        unset = [name for name, value in self._defaults.items() if getattr(self, name) is value]
        store(self, **dict.fromkeys(unset))
        store(self, fleet=_as_fleet(self.fleet))
        if self.fleet:
            store(self, drones=len(self.fleet))
        check_options(self)
        self._fill_in_defaults()
        if self.home is not None:
            as_point(self.home, "home")
        for name in ("stop_weights", "plan_weights"):
            if not math.isclose(total := sum(getattr(self, name)), 1, abs_tol=1e-6):
                raise InputError(f"{name} must add up to 1, not {total:g}")

    def is_given(self, name: str) -> bool:
        """Whether a setting has a value of the user's, and not one from an autopilot's preset."""
        return getattr(self, name) is not None and name not in self._defaults

    def with_defaults(self, names: Iterable[str]) -> "Settings":
        """Return the same values, with those named counting as not given. A plan file needs it."""
        settings, options = copy.copy(self), options_of(self)
        known = (name for name in names if name in options and options[name].follows_autopilot)
        store(
            settings, _defaults={**self._defaults, **{name: getattr(self, name) for name in known}}
        )
        return settings

    @property
    def preset_margins(self) -> dict[str, float]:
        """The margins that suit the fleet's autopilots. The flat model at altitude 0 needs none."""
        own = [spec.autopilot or self.autopilot for spec in self.fleet] or [self.autopilot]
        presets = [preset_for(name).margins for name in (own if self.altitude else [None])]
        margins = {name: max(preset[name] for preset in presets) for name in presets[0]}
        error_m = margins["drone_position_error"]
        if self.is_given("drone_position_error"):
            error_m = self.drone_position_error
        spacing_m = round((COLUMN_RADIUS_M + 2 * error_m) / COLUMN_SHARE, 3)
        reading_s = _AUTOPILOT_LAG_S if self.altitude and any(own) else 0.0
        return {**margins, "pad_spacing": spacing_m, "reading_margin": reading_s}

    def _fill_in_defaults(self) -> None:
        store(self, _defaults={})
        usual = {"climb_speed": preset_for(self.autopilot).motion["climb_speed"]}
        usual |= self.preset_margins
        defaults = {name: value + 0.0 for name, value in usual.items() if not self.is_given(name)}
        store(self, **defaults, _defaults=defaults)


def _as_fleet(fleet: Any) -> tuple[DroneSpec, ...]:
    if isinstance(fleet, Mapping):
        fleet = [_as_spec(name, values) for name, values in fleet.items()]
    if not isinstance(fleet, (list, tuple)) or not all(isinstance(d, DroneSpec) for d in fleet):
        raise InputError("fleet must map each drone's name to its options")
    refuse_repeats((drone.name for drone in fleet), "the drone name")
    return tuple(fleet)


def _as_spec(name: str, values: Any) -> DroneSpec:
    if not isinstance(values, (Mapping, type(None))):
        raise InputError(f"fleet.{name} must hold options such as speed, not {values!r}")
    return from_mapping(DroneSpec, {**(values or {}), "name": name})
