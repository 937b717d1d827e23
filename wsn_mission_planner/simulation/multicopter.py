"""A simple multicopter: it follows velocity commands with a lag and within limits."""

import math
from dataclasses import dataclass

from wsn_mission_planner.model.options import check_options, option
from wsn_mission_planner.onboard.battery import drains
from wsn_mission_planner.onboard.motion import LEVEL, STILL, Odometry, clamp, to_body, to_map
from wsn_mission_planner.protocol.messages import XYZ, Vehicle

_GRAVITY_M_S2 = 9.81
_LONGEST_STEP_S = 0.25
_ON_PAD_M = 1.0


@dataclass(frozen=True, kw_only=True)
class Dynamics:
    """The simulator's parameters. Lags and limits are as measured on the Gazebo quadrotor."""

    lag: float = option(
        0.5,
        "Time constant with which a drone follows a command sideways.",
        unit="s",
        minimum=0.01,
        maximum=5,
    )
    max_acceleration: float = option(
        4.0, "Limit along each horizontal axis.", unit="m/s²", minimum=0.1, maximum=100
    )
    vertical_lag: float = option(
        0.28, "Time constant of climbs and descents.", unit="s", minimum=0.01, maximum=5
    )
    max_vertical_acceleration: float = option(
        3.0, "Limit up and down.", unit="m/s²", minimum=0.1, maximum=100
    )
    speed_margin: float = option(
        1.25, "Top speeds, as a multiple of the planned ones.", minimum=0.1, maximum=100
    )
    command_timeout: float = option(
        0.5, "A drone stops when its last command is this old.", unit="s", minimum=0.05
    )
    drain_factor: float = option(
        1.0, "Batteries drain this many times as fast as planned.", minimum=0, maximum=100
    )

    def __post_init__(self) -> None:
        check_options(self)


class SimulatedDrone:
    """Starts on its pad. There a crew swaps its battery; with an empty one it sinks where it is."""

    def __init__(self, vehicle: Vehicle, dynamics: Dynamics | None = None) -> None:
        self.dynamics = dynamics or Dynamics()
        self.position: XYZ = (*vehicle.pad, 0.0)
        self.velocity: XYZ = STILL
        self.charge = 1.0
        self._attitude = LEVEL
        self._wanted: XYZ = STILL
        self._command_age_s = self._rested_s = 0.0
        self.vehicle = vehicle
        self.refit(vehicle)

    @property
    def has_battery(self) -> bool:
        return bool(self._drains)

    def refit(self, vehicle: Vehicle) -> None:
        """Take a new description. A drone at rest is carried to its new pad."""
        if vehicle.pad != self.vehicle.pad and self._is_resting():
            self.position = (*vehicle.pad, 0.0)
        self.vehicle = vehicle
        self._drains = drains(vehicle)

    def command(self, velocity: XYZ) -> None:
        """Take a velocity in the body frame."""
        if not math.isfinite(sum(velocity)):
            velocity = STILL
        east, north, up = to_map(velocity, self._attitude)
        vehicle, margin = self.vehicle, self.dynamics.speed_margin
        excess = max(1.0, math.hypot(east, north) / (vehicle.speed_m_s * margin))
        top_m_s = vehicle.climb_speed_m_s if up > 0 else vehicle.descent_speed_m_s
        self._wanted = (east / excess, north / excess, clamp(up, top_m_s * margin))
        self._command_age_s = 0.0

    def odometry(self, time_s: float) -> Odometry:
        return Odometry(
            time_s, self.position, self._attitude, to_body(self.velocity, self._attitude)
        )

    def step(self, step_s: float) -> None:
        if self._command_age_s >= self.dynamics.command_timeout:
            self._wanted = STILL
        if self.charge <= 0:
            self._wanted = (0.0, 0.0, -self.vehicle.descent_speed_m_s)
        self._command_age_s += step_s
        if self._wanted != STILL or self.velocity != STILL:
            parts = math.ceil(step_s / _LONGEST_STEP_S)
            for _ in range(parts):
                self._move(step_s / parts)
        if self._drains:
            self._use_battery(step_s)

    def _move(self, step_s: float) -> None:
        (x, y, z), (east, north, up), wanted = self.position, self.velocity, self._wanted
        share = 1 - math.exp(-step_s / self.dynamics.lag)
        most_m_s = self.dynamics.max_acceleration * step_s
        more_east = clamp((wanted[0] - east) * share, most_m_s)
        more_north = clamp((wanted[1] - north) * share, most_m_s)
        share = 1 - math.exp(-step_s / self.dynamics.vertical_lag)
        more_up = clamp((wanted[2] - up) * share, self.dynamics.max_vertical_acceleration * step_s)
        z += (up + more_up / 2) * step_s
        up = up + more_up if z > 0 else 0.0
        x, y = x + (east + more_east / 2) * step_s, y + (north + more_north / 2) * step_s
        self.position = (x, y, max(z, 0.0))
        self.velocity = (east + more_east, north + more_north, up)
        if wanted == STILL and math.hypot(*self.velocity) < 1e-6:
            self.velocity = STILL
        # It leans into its acceleration, by the shortest rotation from upright to its thrust.
        gravity_m_s = _GRAVITY_M_S2 * step_s
        w = gravity_m_s + math.hypot(more_east, more_north, gravity_m_s)
        size = math.hypot(more_east, more_north, w)
        self._attitude = (-more_north / size, more_east / size, 0.0, w / size)

    def _is_resting(self) -> bool:
        on_pad = math.dist(self.position[:2], self.vehicle.pad) <= _ON_PAD_M
        return self.position[2] <= 0.05 and (on_pad or self.vehicle.altitude_m > 0)

    def _use_battery(self, step_s: float) -> None:
        if not self._is_resting():
            drain = self._drains[0].at(self.velocity, self.vehicle) * self.dynamics.drain_factor
            self.charge, self._rested_s = max(0.0, self.charge - drain * step_s), 0.0
        elif math.dist(self.position[:2], self.vehicle.pad) <= _ON_PAD_M:
            self._rested_s += step_s
            if self._rested_s >= self.vehicle.swap_time_s:
                self.charge = 1.0
