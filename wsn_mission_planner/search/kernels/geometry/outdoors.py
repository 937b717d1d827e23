"""What slopes and wind add to a straight line: the flight model's rules, in the search's terms."""

import math

from wsn_mission_planner.search.kernels.geometry.plane import TINY, norm
from wsn_mission_planner.search.kernels.geometry.relief import over_hills
from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.state.records import Record, Search


@kernel
def outdoor_costs(
    search: Search, drone: Record, ax: float, ay: float, bx: float, by: float
) -> tuple[float, float]:
    """Return the seconds that a line loses, and its joules beyond a hover for them."""
    rules, dx, dy = search.rules, bx - ax, by - ay
    length_m = norm(dx, dy)
    if length_m < TINY:
        return 0.0, 0.0
    time_s = calm_s = length_m * drone.s_per_m
    if rules.has_wind:
        search.run.work += 1
        behind_m_s = (rules.wind_x * dx + rules.wind_y * dy) / length_m
        across_m_s = (rules.wind_x * dy - rules.wind_y * dx) / length_m
        top_m_s = behind_m_s + math.sqrt(drone.airspeed_m_s**2 - across_m_s**2)
        time_s = max(calm_s, length_m / top_m_s)
    climbed_m = 0.0
    if rules.has_terrain:
        time_s, climbed_m = over_hills(search.relief, search.run, drone, (ax, ay, bx, by), time_s)
    lost_s, extra_j = time_s - calm_s, climbed_m * drone.j_per_m_up
    if rules.has_wind:
        air_m_s = norm(dx / time_s - rules.wind_x, dy / time_s - rules.wind_y)
        extra_j += time_s * _power_w(drone, air_m_s * drone.s_per_m)
        extra_j -= length_m * drone.j_per_m + lost_s * drone.hover_w
    return float(lost_s), float(extra_j)


@inlined
def _power_w(drone: Record, cruising: float) -> float:
    """Return the power at an airspeed of so many times the cruise speed."""
    gain_w = drone.j_per_m / drone.s_per_m - drone.calm_hover_w
    if cruising <= 1.0:
        return float(drone.calm_hover_w + gain_w * cruising)
    drag_w = drone.drag_w * (cruising**3 - 1.0)
    return float(drone.calm_hover_w + max(gain_w, gain_w * cruising) + drag_w)
