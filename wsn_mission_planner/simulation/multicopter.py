"""A simple multicopter: it follows velocity commands with a lag and within limits."""

import math
from collections import deque
from dataclasses import dataclass, replace

from wsn_mission_planner.model.height_grid import HeightGrid
from wsn_mission_planner.model.options import check_options, option
from wsn_mission_planner.onboard.battery import cost_at, has_battery, share_of_battery
from wsn_mission_planner.onboard.motion import (
    COMMAND_FRAMES,
    STILL,
    Odometry,
    Quaternion,
    at_most,
    clamp,
    command_attitude,
    to_body,
    to_map,
)
from wsn_mission_planner.protocol.messages import XYZ, Vehicle
from wsn_mission_planner.protocol.vehicles import drone_of
from wsn_mission_planner.simulation.errors import Air, Errors, Senses

_GRAVITY_M_S2 = 9.81
_LONGEST_STEP_S = 0.25
_INSTANT_S = 1e-9
_CRASH_M_S = 2.5
_ON_ITS_BACK = (1.0, 0.0, 0.0, 0.0)
_AIRSPEED_MARGIN = 1.05
# The crew swaps the battery of a drone that has landed this near its pad, plus its errors.
_ON_PAD_M, _ERROR_SIGMAS = 1.5, 6.0
_GRIP_M_S = 0.01  # told to sink any slower, a drone on the ground slides with the wind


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
    wind_push: float = option(
        0.2,
        "Share of the wind that a drone's own control leaves uncorrected.",
        minimum=0,
        maximum=1,
    )
    heading: float = option(
        90.0, "Compass bearing that the drones face.", unit="°", minimum=0, maximum=360
    )
    command_frame: str = option(
        "body", "Frame in which commands are taken.", choices=COMMAND_FRAMES
    )

    def __post_init__(self) -> None:
        check_options(self)


class SimulatedDrone:
    """Starts on its pad. There a crew swaps its battery; with an empty one it sinks where it is.

    `position` and `velocity` are the truth, and `odometry` is what the drone measures.
    """

    def __init__(
        self,
        vehicle: Vehicle,
        dynamics: Dynamics | None = None,
        errors: Errors | None = None,
        name: str = "drone_1",
    ) -> None:
        self.dynamics, self.errors = dynamics or Dynamics(), errors or Errors()
        self.senses, self.air = Senses(self.errors, name), Air(self.errors, name)
        self._random = self.errors.random(name, "pad")
        self.vehicle = vehicle
        self._ground: HeightGrid | None = None
        self._put_on_pad()
        self.crash = ""  # how it hit the ground, if it has
        self.velocity: XYZ = STILL
        self.charge = 1.0
        self.hardest_touchdown_m_s = 0.0
        half_yaw = math.radians(90 - self.dynamics.heading) / 2
        self._yaw = (math.sin(half_yaw), math.cos(half_yaw))
        self._attitude: Quaternion = (0.0, 0.0, *self._yaw)
        self._wanted: XYZ | None = None  # None: it holds its place by itself
        self._delayed: deque[tuple[float, XYZ]] = deque()
        self._time_s = self._command_age_s = self._rested_s = 0.0
        self.refit(vehicle)

    @property
    def has_battery(self) -> bool:
        return has_battery(self.vehicle)

    @property
    def height_m(self) -> float:
        """The true height above the ground."""
        return self.position[2] - self._ground_z_m

    def refit(self, vehicle: Vehicle, ground: HeightGrid | None = None) -> None:
        """Take a new description. A drone at rest is carried to its new pad."""
        is_carried = vehicle.pad != self.vehicle.pad and self._is_resting()
        is_on_the_ground = self.height_m <= 0
        self.vehicle, self._ground, drone = vehicle, ground, drone_of(vehicle)
        if not self.errors.wind_speed:
            self.air.mean = drone.wind_m_s
        self._drone = replace(drone, wind_m_s=self.air.mean)
        if is_carried:
            self._put_on_pad()
        elif is_on_the_ground:
            self._put_down(*self.position[:2])

    def command(self, velocity: XYZ) -> None:
        """Take a velocity in the frame that `Dynamics.command_frame` names."""
        if not math.isfinite(sum(velocity)):
            velocity = STILL
        attitude = command_attitude(self._attitude, self.dynamics.command_frame)
        east, north, up = to_map(velocity, attitude)
        vehicle, margin = self.vehicle, self.dynamics.speed_margin
        top_m_s = vehicle.climb_speed_m_s if up > 0 else vehicle.descent_speed_m_s
        wanted = (*at_most(east, north, vehicle.speed_m_s * margin), clamp(up, top_m_s * margin))
        self._delayed.append((self._time_s + self.errors.delay, wanted))
        self._command_age_s = 0.0

    def odometry(self, time_s: float) -> Odometry:
        velocity = to_body(self.velocity, self._attitude)
        return self.senses.measure(Odometry(time_s, self.position, self._attitude, velocity))

    def step(self, step_s: float) -> None:
        if self._command_age_s >= self.dynamics.command_timeout + self.errors.delay:
            self._wanted = None
        self._command_age_s += step_s
        self.air.step(step_s, self.height_m)
        end_s, delayed = self._time_s + step_s, self._delayed
        while self._time_s < end_s - _INSTANT_S:
            while delayed and delayed[0][0] <= self._time_s + _INSTANT_S:
                _, self._wanted = delayed.popleft()
            until_s = min(end_s, delayed[0][0]) if delayed else end_s
            parts = math.ceil((until_s - self._time_s) / _LONGEST_STEP_S - _INSTANT_S)
            for _ in range(parts):
                self._move((until_s - self._time_s) / parts)
            self._time_s = until_s
        if self.has_battery:
            self._use_battery(step_s)

    def _put_on_pad(self) -> None:
        x, y = (self._random.gauss(each, self.errors.pad_error) for each in self.vehicle.pad)
        self._ground_z_m = self.vehicle.pad_z_m
        self._put_down(x, y)

    def _put_down(self, x: float, y: float) -> None:
        self._find_ground(x, y)
        self.position: XYZ = (x, y, self._ground_z_m)

    def _find_ground(self, x: float, y: float) -> None:
        """Beyond what is known, the ground stays at its last height."""
        z_m = self._ground.at(x, y) if self._ground else self.vehicle.pad_z_m
        self._ground_z_m = self._ground_z_m if math.isnan(z_m) else z_m

    def _aim(self) -> XYZ:
        """Return the velocity that it tends to. Only a drone that flies by velocity is pushed."""
        if self.charge <= 0:
            return (0.0, 0.0, -self.vehicle.descent_speed_m_s)
        if self._wanted is None:
            return STILL
        (east, north, up), wind, share = self._wanted, self.air.velocity, self.dynamics.wind_push
        if self.height_m <= 0 and up < -_GRIP_M_S:
            return STILL
        east, north = east + wind[0] * share, north + wind[1] * share
        if top_m_s := self.vehicle.max_airspeed_m_s:
            east, north = at_most(east - wind[0], north - wind[1], top_m_s * _AIRSPEED_MARGIN)
            east, north = east + wind[0], north + wind[1]
        return east, north, up + wind[2] * share

    def _move(self, step_s: float) -> None:
        (x, y, z), (east, north, up), aim = self.position, self.velocity, self._aim()
        if self.crash or (aim == STILL and self.velocity == STILL):
            return
        share = 1 - math.exp(-step_s / self.dynamics.lag)
        most_m_s = self.dynamics.max_acceleration * step_s
        more_east = clamp((aim[0] - east) * share, most_m_s)
        more_north = clamp((aim[1] - north) * share, most_m_s)
        share = 1 - math.exp(-step_s / self.dynamics.vertical_lag)
        more_up = clamp((aim[2] - up) * share, self.dynamics.max_vertical_acceleration * step_s)
        x, y = x + (east + more_east / 2) * step_s, y + (north + more_north / 2) * step_s
        z += (up + more_up / 2) * step_s
        was_aloft = self.height_m > 0
        self._find_ground(x, y)
        is_aloft = z > self._ground_z_m and (was_aloft or aim[2] > 0)
        self.position = (x, y, z if is_aloft else self._ground_z_m)
        self.velocity = (east + more_east, north + more_north, up + more_up if is_aloft else 0.0)
        if was_aloft and not is_aloft and self._touch_down(math.hypot(east, north), -up):
            return
        if aim == STILL and math.hypot(*self.velocity) < 1e-6:
            self.velocity = STILL
        self._lean(more_east, more_north, _GRAVITY_M_S2 * step_s)

    def _touch_down(self, sideways_m_s: float, down_m_s: float) -> bool:
        """Note a touchdown, and return whether it was a crash, which leaves it on its back."""
        self.hardest_touchdown_m_s = max(self.hardest_touchdown_m_s, down_m_s)
        speed_m_s = math.hypot(sideways_m_s, down_m_s)
        if speed_m_s > _CRASH_M_S and self.vehicle.altitude_m > 0:
            x, y, _ = self.position
            self.crash = f"hit the ground at {speed_m_s:.1f} m/s, at {x:.0f},{y:.0f}"
            self.velocity, self._attitude = STILL, _ON_ITS_BACK
        return bool(self.crash)

    def _lean(self, east: float, north: float, up: float) -> None:
        """Turn to the heading, and then by the shortest rotation from upright to this thrust."""
        w = up + math.hypot(east, north, up)
        size, (sine, cosine) = math.hypot(east, north, w), self._yaw
        x, y, w = -north / size, east / size, w / size
        self._attitude = (x * cosine + y * sine, y * cosine - x * sine, w * sine, w * cosine)

    def _is_near_pad(self) -> bool:
        reach_m = _ON_PAD_M + _ERROR_SIGMAS * (self.errors.position_error + self.errors.pad_error)
        return math.dist(self.position[:2], self.vehicle.pad) <= reach_m

    def _is_resting(self) -> bool:
        if self.vehicle.altitude_m > 0:
            return self.height_m <= 0.05
        is_parked = self._wanted is None or self._wanted[2] < -_GRIP_M_S
        return self._is_near_pad() and (is_parked or self._wanted == STILL)

    def _use_battery(self, step_s: float) -> None:
        if not self._is_resting():
            used = share_of_battery(self.vehicle, cost_at(self._drone, self.velocity, step_s))
            self.charge = max(0.0, self.charge - used * self.dynamics.drain_factor)
            self._rested_s = 0.0
        elif self._is_near_pad():
            self._rested_s += step_s
            if self._rested_s >= self.vehicle.swap_time_s:
                self.charge = 1.0
