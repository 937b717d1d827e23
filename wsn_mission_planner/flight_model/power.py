"""The power that a drone draws."""

from wsn_mission_planner.model import Drone


def power_w(drone: Drone, speed_m_s: float = 0.0, climb_m_s: float = 0.0) -> float:
    """Return the power at a horizontal speed and a rate of climb, or 0 if it is not known.

    It runs linearly from the hover power to the cruise and climb powers. A descent is a hover.
    """
    if (power := drone.power) is None:
        return 0.0
    cruising = speed_m_s / drone.speed_m_s
    climbing = max(0.0, climb_m_s) / drone.climb_speed_m_s
    extra_w = (power.cruise_w - power.hover_w) * cruising
    extra_w += (power.climb_w - power.hover_w) * climbing
    return max(power.hover_w + extra_w, min(power.cruise_w, power.hover_w, power.climb_w))
