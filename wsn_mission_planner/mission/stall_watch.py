"""Notice a drone that keeps reporting but gets nowhere, whatever it says of itself."""

import math

from wsn_mission_planner.protocol.messages import XYZ, DroneRoute, Status

# Further than the position of a parked drone drifts.
_MOVED_M = 20.0
# A longer gap between two statuses is a lost link, or a clock that jumped.
_LONGEST_COUNTED_GAP_S = 10.0
_HOVERS_A_SENSOR = 3  # with the retries


def expected_standstill_s(route: DroneRoute) -> float:
    """Return the longest that a drone on this route stays in one place without a reading."""
    vehicle = route.vehicle
    slowest_m_s = min(vehicle.speed_m_s, vehicle.climb_speed_m_s, vehicle.descent_speed_m_s)
    swap_s = vehicle.swap_time_s if vehicle.endurance_s or vehicle.capacity_wh else 0.0
    hover_s = max((sensor.hover_s for sensor in route.sensors), default=0.0)
    return swap_s + _HOVERS_A_SENSOR * (hover_s + vehicle.stop_time_s) + 4 * _MOVED_M / slowest_m_s


class StallWatch:
    """Once `is_stalled`, a drone stays so until it moves, reports a reading or is released anew.

    Otherwise one that cannot take off would get its sensors back as soon as it had none.
    """

    def __init__(self) -> None:
        self.is_stalled = False
        self._place: XYZ | None = None
        self._standing_s = 0.0

    def reset(self) -> None:
        self.is_stalled, self._standing_s = False, 0.0

    def follow(self, before: Status | None, status: Status, limit_s: float | None) -> None:
        """Take a status. `limit_s` is None while the drone has nothing to do."""
        if self._place is None or math.dist(self._place, status.position) > _MOVED_M:
            self._place = status.position
            self.reset()
        elif before and limit_s is not None:
            gap_s = status.time_s - before.time_s
            self._standing_s += gap_s if 0 < gap_s < _LONGEST_COUNTED_GAP_S else 0.0
            self.is_stalled = self.is_stalled or self._standing_s > limit_s
