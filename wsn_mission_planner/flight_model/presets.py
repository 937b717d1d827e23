"""Settle a drone's motion: its own values, else the user's settings, else its autopilot's."""

from dataclasses import replace

from wsn_mission_planner.model import Drone, DroneSpec, Motion, Settings
from wsn_mission_planner.model.motion import MOTION_SETTINGS, preset_for


def climb_speed_of(spec: DroneSpec, settings: Settings) -> float:
    """Return a drone's speed in a climb."""
    return _value("climb_speed", spec, settings)


def motion_of(spec: DroneSpec, settings: Settings) -> Motion:
    """Return how a drone moves."""
    return Motion(
        **{field: _value(name, spec, settings) for field, name in MOTION_SETTINGS.items()}
    )


def flown_by(autopilot: str, drone: Drone) -> Drone:
    """Return a plan's drone as an autopilot flies it, whatever the plan was made for."""
    if drone.autopilot == autopilot and drone.motion:
        return drone
    # A mission tells an autopilot nothing but the cruise speed, so the rest are its defaults.
    spec, usual = DroneSpec(drone.name), Settings(autopilot=autopilot)
    climb_m_s, motion = climb_speed_of(spec, usual), motion_of(spec, usual)
    return replace(drone, autopilot=autopilot, climb_speed_m_s=climb_m_s, motion=motion)


def _value(name: str, spec: DroneSpec, settings: Settings) -> float:
    value: float | None = getattr(spec, name)
    if value is None and settings.is_given(name):
        value = getattr(settings, name)
    if value is None:
        value = preset_for(spec.autopilot or settings.autopilot).motion.get(name)
    # Only the collector's descent has no preset.
    return climb_speed_of(spec, settings) if value is None else value
