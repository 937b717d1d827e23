"""The power that a drone draws."""

from wsn_mission_planner.flight_model.wind import airspeed_m_s
from wsn_mission_planner.model import Drone
from wsn_mission_planner.model.drone import DRAG_SHARE_S3_M3


def power_w(
    drone: Drone, east_m_s: float = 0.0, north_m_s: float = 0.0, climb_m_s: float = 0.0
) -> float:
    """Return the power at a velocity over the ground, in the drone's wind; 0 if it is not known.

    It runs linearly with the airspeed from the hover power to the cruise power, and likewise to the
    climb power. A descent is a hover. Above cruise speed it never falls, and drag adds to it.
    """
    if (power := drone.power) is None:
        return 0.0
    through_air_m_s = airspeed_m_s(drone, east_m_s, north_m_s)
    cruising = through_air_m_s / drone.speed_m_s
    extra_w = (power.cruise_w - power.hover_w) * cruising
    if cruising > 1:
        extra_w = max(extra_w, power.cruise_w - power.hover_w)
        extra_w += DRAG_SHARE_S3_M3 * power.hover_w * (through_air_m_s**3 - drone.speed_m_s**3)
    extra_w += (power.climb_w - power.hover_w) * max(0.0, climb_m_s) / drone.climb_speed_m_s
    return max(power.hover_w + extra_w, min(power.cruise_w, power.hover_w, power.climb_w))
