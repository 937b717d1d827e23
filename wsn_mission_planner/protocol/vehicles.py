"""A plan's drone as the protocol describes it, and back again for the flight model."""

from dataclasses import asdict, fields
from functools import lru_cache

from wsn_mission_planner.flight_model.presets import motion_of
from wsn_mission_planner.model import Drone, DroneSpec, Motion, Power, Settings
from wsn_mission_planner.protocol.messages import Vehicle


def vehicle_of(drone: Drone, settings: Settings) -> Vehicle:
    """Return a drone as the protocol describes it."""
    motion = asdict(drone.motion) if drone.motion else {"descent_speed_m_s": drone.climb_speed_m_s}
    return Vehicle(
        pad_x=drone.pad[0],
        pad_y=drone.pad[1],
        altitude_m=drone.altitude_m,
        speed_m_s=drone.speed_m_s,
        climb_speed_m_s=drone.climb_speed_m_s,
        stop_time_s=settings.stop_time,
        swap_time_s=drone.swap_time_s,
        endurance_s=drone.endurance_s or 0.0,
        capacity_wh=drone.battery_wh or 0.0,
        reserve=drone.reserve,
        cruise_power_w=drone.power.cruise_w if drone.power else 0.0,
        hover_power_w=drone.power.hover_w if drone.power else 0.0,
        climb_power_w=drone.power.climb_w if drone.power else 0.0,
        position_error_m=drone.position_error_m,
        pad_z_m=drone.pad_z_m,
        lift_m=drone.lift_m,
        wind_east_m_s=drone.wind_m_s[0],
        wind_north_m_s=drone.wind_m_s[1],
        max_airspeed_m_s=drone.max_airspeed_m_s or 0.0,
        **motion,
    )


def motion_in(vehicle: Vehicle) -> Motion:
    """Return how a vehicle moves. One whose route does not say moves as the collector does."""
    if vehicle.acceleration_m_s2:
        return Motion(**{each.name: getattr(vehicle, each.name) for each in fields(Motion)})
    return motion_of(DroneSpec("drone", descent_speed=vehicle.descent_speed_m_s), Settings())


@lru_cache(maxsize=256)
def drone_of(vehicle: Vehicle) -> Drone:
    """Return a vehicle as the flight model takes it."""
    powers_w = (vehicle.cruise_power_w, vehicle.hover_power_w, vehicle.climb_power_w)
    return Drone(
        name="drone",
        pad=vehicle.pad,
        speed_m_s=vehicle.speed_m_s,
        climb_speed_m_s=vehicle.climb_speed_m_s,
        altitude_m=vehicle.altitude_m,
        power=Power(*powers_w) if all(powers_w) else None,
        motion=motion_in(vehicle),
        pad_z_m=vehicle.pad_z_m,
        lift_m=vehicle.lift_m,
        wind_m_s=(vehicle.wind_east_m_s, vehicle.wind_north_m_s),
        max_airspeed_m_s=vehicle.max_airspeed_m_s or None,
    )
