"""Settle each drone's pad, flight level and battery."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from wsn_mission_planner.flight_model.presets import climb_speed_of, motion_of
from wsn_mission_planner.flight_model.wind import wind_velocity_m_s
from wsn_mission_planner.model import (
    Drone,
    DroneSpec,
    DroneState,
    Field,
    InputError,
    Point,
    Power,
    Settings,
)
from wsn_mission_planner.model.drone import USUAL_MAX_AIRSPEED_M_S
from wsn_mission_planner.model.limits import (
    COLUMN_RADIUS_M,
    LEGAL_CEILING_M,
    SEPARATION_M,
)
from wsn_mission_planner.planning.airspace.pad_room import refuse_barred_pad, slot_test

_MAX_SLOTS_TRIED = 20_000
_LEAST_HEADWAY_M_S = 2.0  # straight into the wind


def build_fleet(
    field: Field, settings: Settings, kept: Sequence[Drone] = (), states: Sequence[DroneState] = ()
) -> tuple[Drone, ...]:
    """Return the drones. Those named in `kept` stay on their pads.

    In mid-mission, which has `states`, they also stay on their levels, unless they are free to
    start from the pad and the settings no longer have that level.

    The first drone stands at the home and the others on a spiral of slots round it, each one
    level above the last. At altitude 0 there are no slots and no levels.
    """
    specs = settings.fleet or [DroneSpec(f"drone_{n + 1}") for n in range(settings.drones)]
    home = settings.home or field.centre
    pads = {drone.name: drone.pad for drone in kept}
    pads |= {spec.name: spec.pad for spec in specs if spec.pad is not None}
    away = {state.name for state in states if state.position or not state.available}
    altitudes_m = {
        drone.name: drone.altitude_m
        for drone in kept
        if drone.name in away or (states and _is_a_level(drone.altitude_m, settings))
    }
    altitudes_m |= {spec.name: spec.altitude for spec in specs if spec.altitude is not None}
    levels_m = _free_levels_m(list(altitudes_m.values()), settings)
    altitudes_m |= {spec.name: next(levels_m) for spec in specs if spec.name not in altitudes_m}
    top_m = max((altitudes_m[spec.name] for spec in specs if spec.name not in pads), default=0.0)
    slots = _free_slots(home, list(pads.values()), top_m, field, settings)
    drones = []
    for spec in specs:
        pad, altitude_m = (
            pads[spec.name] if spec.name in pads else next(slots),
            altitudes_m[spec.name],
        )
        refuse_barred_pad(f"the pad of {spec.name}", pad, altitude_m, field, settings)
        drones.append(_settle(spec, pad, altitude_m, settings))
    return tuple(drones)


def fleet_warnings(drones: Sequence[Drone], settings: Settings) -> list[str]:
    """Return what is unsafe or unlawful about a fleet's levels and pads."""
    warnings = []
    if high := [drone for drone in drones if drone.altitude_m > LEGAL_CEILING_M]:
        top = max(high, key=lambda drone: drone.altitude_m)
        warnings.append(
            f"{len(high)} of the drones fly above {LEGAL_CEILING_M:g} m, the usual legal ceiling; "
            f"{top.name} is the highest, at {top.altitude_m:g} m"
        )
    pairs = list(itertools.combinations([drone for drone in drones if drone.altitude_m > 0], 2))
    level = [(a, b) for a, b in pairs if abs(a.altitude_m - b.altitude_m) < SEPARATION_M]
    crowded = [(a, b) for a, b in pairs if math.dist(a.pad, b.pad) < 2 * COLUMN_RADIUS_M]
    for found, fault in (
        (level, f"fly less than {SEPARATION_M:g} m apart in height"),
        (crowded, f"have pads less than {2 * COLUMN_RADIUS_M:g} m apart"),
    ):
        if found:
            first, second = found[0]
            warnings.append(f"{first.name} and {second.name} {fault}, so they may collide")
    if settings.drone_position_error and pairs and not crowded:
        closest_m = min(math.dist(a.pad, b.pad) for a, b in pairs)
        if closest_m < (needed_m := settings.preset_margins["pad_spacing"]) - 0.01:
            warnings.append(
                f"two pads are {closest_m:.1f} m apart, and a drone_position_error of "
                f"{settings.drone_position_error:g} m needs {needed_m:.1f} m"
            )
    return warnings


def margin_warnings(field: Field, settings: Settings) -> list[str]:
    """Return each margin that matters here, and that the user set below the autopilot's."""
    matters = {
        "clearance": bool(field.zones or field.keep_in),
        "level_spacing": settings.drones > 1,
        "drone_position_error": True,
    }
    presets = settings.preset_margins
    return [
        f"{name} is {getattr(settings, name):g} m, less than the {presets[name]:g} m that suits "
        "an autopilot's position errors"
        for name, does in matters.items()
        if does and presets["drone_position_error"] and getattr(settings, name) < presets[name]
    ]


def _free_slots(
    home: Point, taken: Sequence[Point], top_m: float, field: Field, settings: Settings
) -> Iterator[Point]:
    hint = "" if settings.home else " (the centre of the field; set home to choose another)"
    refuse_barred_pad(f"the launch pad{hint}", home, top_m, field, settings)
    if settings.altitude == 0:
        yield from itertools.repeat(home)
    is_clear = slot_test(home, top_m, field, settings)
    for slot in itertools.islice(_spiral(home, settings.pad_spacing), _MAX_SLOTS_TRIED):
        is_free = all(math.dist(slot, pad) > settings.pad_spacing - 1e-3 for pad in taken)
        if is_free and (slot == home or is_clear(slot)):
            yield slot
    raise InputError("the zones leave no room round the launch pad for every drone's slot")


def _spiral(home: Point, spacing_m: float) -> Iterator[Point]:
    """Yield the points of a hexagonal lattice, ring by ring."""
    yield home
    corners = [(math.cos(n * math.pi / 3), math.sin(n * math.pi / 3)) for n in range(7)]
    for ring in itertools.count(1):
        for (ax, ay), (bx, by) in itertools.pairwise(corners):
            for step in range(ring):
                east, north = ax * (ring - step) + bx * step, ay * (ring - step) + by * step
                yield home[0] + round(east * spacing_m, 6), home[1] + round(north * spacing_m, 6)


def _is_a_level(altitude_m: float, settings: Settings) -> bool:
    above_m = altitude_m - settings.altitude
    is_whole = abs(math.remainder(above_m, settings.level_spacing)) < 1e-7
    return above_m == 0 or (above_m > 0 and settings.altitude > 0 and is_whole)


def _free_levels_m(taken_m: Sequence[float], settings: Settings) -> Iterator[float]:
    if settings.altitude == 0:
        yield from itertools.repeat(0.0)
    for level in itertools.count():
        altitude_m = settings.altitude + level * settings.level_spacing
        if all(abs(altitude_m - other) > settings.level_spacing - 1e-3 for other in taken_m):
            yield altitude_m


def _settle(spec: DroneSpec, pad: Point, altitude_m: float, settings: Settings) -> Drone:
    def own(name: str) -> float:
        value: float = getattr(settings if getattr(spec, name) is None else spec, name) or 0.0
        return value

    power = None
    if own("cruise_power") and own("hover_power"):
        climb_w = own("climb_power") or own("hover_power")
        power = Power(own("cruise_power"), own("hover_power"), climb_w)
    elif settings.objective == "energy":
        raise InputError(f"the objective energy needs cruise_power and hover_power for {spec.name}")
    elif any(map(own, ("battery", "cruise_power", "hover_power", "climb_power"))):
        raise InputError(
            f"{spec.name} has a battery or a power, so it needs both cruise_power and hover_power"
        )
    drone = Drone(
        name=spec.name,
        pad=pad,
        speed_m_s=own("speed"),
        climb_speed_m_s=climb_speed_of(spec, settings),
        altitude_m=altitude_m,
        endurance_s=own("endurance") or None,
        swap_time_s=own("swap_time"),
        battery_wh=own("battery") or None,
        reserve=own("reserve"),
        power=power,
        autopilot=spec.autopilot or settings.autopilot,
        motion=motion_of(spec, settings) if altitude_m > 0 or settings.read_in_flight else None,
        position_error_m=settings.drone_position_error,
    )
    return _in_wind(drone, own("max_airspeed"), settings)


def _in_wind(drone: Drone, max_airspeed_m_s: float, settings: Settings) -> Drone:
    most_m_s = max_airspeed_m_s or max(USUAL_MAX_AIRSPEED_M_S, drone.speed_m_s)
    if most_m_s < drone.speed_m_s:
        raise InputError(
            f"the speed of {drone.name}, {drone.speed_m_s:g} m/s, is over its max_airspeed of "
            f"{most_m_s:g} m/s"
        )
    if not (settings.wind and settings.wind[0]):
        return drone
    if settings.wind[0] > most_m_s - _LEAST_HEADWAY_M_S:
        raise InputError(
            f"{drone.name} cannot fly against a wind of {settings.wind[0]:g} m/s: its max_airspeed "
            f"of {most_m_s:g} m/s must leave it {_LEAST_HEADWAY_M_S:g} m/s over the ground. "
            "(wind is SPEED,FROM)"
        )
    return replace(drone, wind_m_s=wind_velocity_m_s(*settings.wind), max_airspeed_m_s=most_m_s)
