"""Verify the drones: each as the settings describe it, and no two of them in each other's way."""

import itertools
import math
from collections import Counter
from typing import Any

from wsn_mission_planner.model import Drone, DroneSpec, Plan, PlanError, Settings
from wsn_mission_planner.model.drone import USUAL_MAX_AIRSPEED_M_S
from wsn_mission_planner.model.limits import COLUMN_RADIUS_M, SEPARATION_M
from wsn_mission_planner.model.motion import MOTION_SETTINGS
from wsn_mission_planner.verification.figures import TOLERANCE

_SAME_PAD_M = 1e-3


def verify_fleet(plan: Plan) -> None:
    """Raise `PlanError` for a drone that is not what the settings ask for, or that may collide."""
    settings = plan.settings
    specs = {spec.name: spec for spec in settings.fleet}
    sorties = Counter(route.drone for route in plan.routes)
    out = {state.name for state in plan.states if not state.available}
    # One that has been dismissed is listed, as it was, until it has landed.
    drones = [drone for drone in plan.drones if drone.name not in out]
    if not len(drones) <= settings.drones <= len(plan.drones):
        raise PlanError(f"the plan has {len(drones)} drones, but its settings {settings.drones}")
    for drone in drones:
        if specs and drone.name not in specs:
            raise PlanError(f"{drone.name} is not in the fleet of the settings")
        spec = specs.get(drone.name, DroneSpec(drone.name))
        is_unused = {"swap_time": sorties[drone.name] < 2, "reserve": drone.battery_wh is None}
        for name, actual, asked in _values(drone, spec, settings):
            if not is_unused.get(name) and actual != asked and not _are_close(actual, asked):
                raise PlanError(
                    f"{drone.name} was planned with {name} {_text(actual)}, but the settings "
                    f"give {_text(asked)}: plan again to change it"
                )
        _verify_wind(drone, spec, settings)
        if spec.pad is not None and not math.dist(spec.pad, drone.pad) <= _SAME_PAD_M:
            raise PlanError(f"{drone.name} does not stand on the pad that the settings give it")
    _verify_levels(plan, specs)
    _verify_separation(plan, specs)


def _values(drone: Drone, spec: DroneSpec, settings: Settings) -> list[tuple[str, Any, Any]]:
    """Return each setting's name, the drone's value, and the value that was asked for."""
    autopilot = spec.autopilot or settings.autopilot

    def asked(name: str, otherwise: Any = None) -> Any:
        values = (getattr(spec, name), getattr(settings, name))
        return next((value for value in values if value is not None), otherwise)

    def is_given(name: str) -> bool:
        return getattr(spec, name) is not None or settings.is_given(name)

    power, motion = drone.power, drone.motion
    own = {
        "speed": drone.speed_m_s,
        "endurance": drone.endurance_s,
        "swap_time": drone.swap_time_s,
        "battery": drone.battery_wh,
        "reserve": drone.reserve,
        "cruise_power": power and power.cruise_w,
        "hover_power": power and power.hover_w,
    }
    if is_given("climb_speed") or not spec.autopilot:
        own["climb_speed"] = drone.climb_speed_m_s
    values: list[tuple[str, Any, Any]] = [
        (name, actual, asked(name)) for name, actual in own.items()
    ]
    values += [
        ("climb_power", power and power.climb_w, asked("climb_power", asked("hover_power"))),
        ("autopilot", drone.autopilot, autopilot),
        ("drone_position_error", drone.position_error_m, settings.drone_position_error),
    ]
    if spec.altitude is not None:
        values.append(("altitude", drone.altitude_m, spec.altitude))
    # What came from a preset is not compared, because a later release may fit the preset better.
    for field, name in MOTION_SETTINGS.items():
        if is_given(name) and (motion or drone.altitude_m > 0):
            values.append((name, motion and getattr(motion, field), asked(name)))
    if autopilot and drone.altitude_m > 0 and motion is None:
        values.append(("autopilot", None, autopilot))
    return values


def _verify_wind(drone: Drone, spec: DroneSpec, settings: Settings) -> None:
    speed_m_s, from_degrees = settings.wind or (0.0, 0.0)
    towards = math.radians(from_degrees + 180)
    asked_m_s = speed_m_s * math.sin(towards), speed_m_s * math.cos(towards)
    most_m_s = spec.max_airspeed or settings.max_airspeed
    most_m_s = most_m_s or max(USUAL_MAX_AIRSPEED_M_S, drone.speed_m_s)
    is_as_asked = math.dist(drone.wind_m_s, asked_m_s) <= TOLERANCE and most_m_s >= drone.speed_m_s
    if not is_as_asked or drone.max_airspeed_m_s != (most_m_s if speed_m_s else None):
        raise PlanError(
            f"{drone.name} was planned for another wind or max_airspeed than the settings give: "
            "plan again to change it"
        )


def _are_close(actual: Any, asked: Any) -> bool:
    are_numbers = all(isinstance(value, (int, float)) for value in (actual, asked))
    return are_numbers and math.isclose(actual, asked, rel_tol=TOLERANCE)


def _text(value: Any) -> str:
    return "none" if value is None else value if isinstance(value, str) else f"{value:g}"


def _verify_levels(plan: Plan, specs: dict[str, DroneSpec]) -> None:
    """A drone without an altitude of its own flies a whole number of levels above the lowest."""
    lowest_m, spacing_m = plan.settings.altitude, plan.settings.level_spacing
    # One that is in the air or out of action keeps the level that it has.
    away = {state.name for state in plan.states if state.position or not state.available}
    for number, drone in enumerate(plan.drones):
        if drone.name in away or (specs and specs[drone.name].altitude is not None):
            continue
        nearest = max(0, round((drone.altitude_m - lowest_m) / spacing_m, 0))
        level = nearest if specs or plan.states else number
        asked_m = lowest_m + level * spacing_m if lowest_m else 0.0
        if not abs(drone.altitude_m - asked_m) <= TOLERANCE:
            raise PlanError(
                f"{drone.name} was planned at {drone.altitude_m:g} m, but altitude {lowest_m:g} "
                f"and level_spacing {spacing_m:g} give it {asked_m:g} m: plan again to change it"
            )


def _verify_separation(plan: Plan, specs: dict[str, DroneSpec]) -> None:
    """Drones may share a level or a pad only where the user asked for it, and has been warned."""
    is_warned = any("may collide" in warning for warning in plan.warnings)
    flying = [drone for drone in plan.drones if drone.altitude_m > 0]
    for a, b in itertools.combinations(flying, 2):
        if abs(a.altitude_m - b.altitude_m) < SEPARATION_M - TOLERANCE:
            what, fault = "altitude", f"fly less than {SEPARATION_M:g} m apart in height"
        elif math.dist(a.pad, b.pad) < 2 * COLUMN_RADIUS_M - TOLERANCE:
            what, fault = "pad", f"have pads less than {2 * COLUMN_RADIUS_M:g} m apart"
        else:
            continue
        is_asked = any(getattr(specs.get(drone.name), what, None) is not None for drone in (a, b))
        if not (is_warned and (is_asked or plan.states)):
            raise PlanError(f"{a.name} and {b.name} {fault}")
