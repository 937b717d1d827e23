"""What a uniform wind does to a drone's speed. A drone holds its ground speed while it can."""

import math

from wsn_mission_planner.model import Drone, Point


def wind_velocity_m_s(speed_m_s: float, from_degrees: float) -> Point:
    """Return the air's velocity east and north, for a wind from a compass bearing."""
    bearing = math.radians(from_degrees)
    return -speed_m_s * math.sin(bearing) + 0.0, -speed_m_s * math.cos(bearing) + 0.0


def top_ground_speed_m_s(drone: Drone, east: float, north: float) -> float:
    """Return the greatest ground speed in a direction: the cruise speed, or less upwind."""
    length = math.hypot(east, north)
    if drone.max_airspeed_m_s is None or not length:
        return drone.speed_m_s
    wind_east, wind_north = drone.wind_m_s
    behind_m_s = (wind_east * east + wind_north * north) / length
    across_m_s = (wind_east * north - wind_north * east) / length
    return min(drone.speed_m_s, behind_m_s + math.sqrt(drone.max_airspeed_m_s**2 - across_m_s**2))


def airspeed_m_s(drone: Drone, east_m_s: float = 0.0, north_m_s: float = 0.0) -> float:
    """Return the horizontal speed through the air at a velocity over the ground."""
    return math.hypot(east_m_s - drone.wind_m_s[0], north_m_s - drone.wind_m_s[1])
