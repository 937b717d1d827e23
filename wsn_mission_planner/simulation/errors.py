"""A simulated drone's errors: its senses, its delay, the wind and its place on the pad."""

import math
import random
from dataclasses import dataclass

from wsn_mission_planner.model.options import check_options, option
from wsn_mission_planner.onboard.motion import STILL, Odometry
from wsn_mission_planner.protocol.messages import XY, XYZ

_DRIFT_SMOOTHING_S = 5.0  # an estimator's output has no jumps
_GUST_TIME_S, _GUST_SMOOTHING_S = 8.0, 1.0
_VERTICAL_GUST_SHARE = 0.3
_GROUND_LAYER_M = 15.0  # vertical gusts die away towards the ground


@dataclass(frozen=True, kw_only=True)
class Errors:
    """Parameters of the simulator, all off by default. Sizes are one sigma along each axis."""

    position_error: float = option(
        0.0, "Drift of the measured position.", unit="m", minimum=0, maximum=100
    )
    height_error: float = option(
        0.0, "Drift of the measured height.", unit="m", minimum=0, maximum=100
    )
    drift_time: float = option(
        300.0, "Time over which those drifts change.", unit="s", minimum=10, maximum=1e6
    )
    velocity_noise: float = option(
        0.0, "Noise of the measured velocity.", unit="m/s", minimum=0, maximum=10
    )
    delay: float = option(0.0, "Time until a command takes effect.", unit="s", minimum=0, maximum=5)
    wind_speed: float = option(
        0.0, "Mean wind; 0: that of the plan.", unit="m/s", minimum=0, maximum=50
    )
    wind_from: float = option(
        270.0, "Compass bearing that the wind blows from.", unit="°", minimum=0, maximum=360
    )
    gusts: float = option(0.0, "Change of the wind.", unit="m/s", minimum=0, maximum=20)
    pad_error: float = option(
        0.0, "How far from its pad a drone is put down.", unit="m", minimum=0, maximum=100
    )
    error_seed: int = option(0, "Seed of these errors.", minimum=0, maximum=2**31)

    def __post_init__(self) -> None:
        check_options(self)

    def random(self, drone: str, purpose: str) -> random.Random:
        """Return the random numbers of one drone for one purpose."""
        return random.Random(f"{self.error_seed} {drone} {purpose}")


# A satellite position without corrections, a barometer, and a moderate breeze.
REALISTIC = Errors(
    position_error=1.5,
    height_error=2.0,
    velocity_noise=0.05,
    delay=0.1,
    wind_speed=5.0,
    gusts=1.0,
    pad_error=0.3,
)


class Drift:
    """Three smooth random signals: Gauss-Markov processes behind a low-pass filter."""

    def __init__(self, sigmas: XYZ, time_s: float, smoothing_s: float, rng: random.Random) -> None:
        gain = math.sqrt(1 + smoothing_s / time_s)  # makes up for what the filter takes
        self._sigmas = [sigma * gain for sigma in sigmas]
        self._time_s, self._smoothing_s, self._gauss = time_s, smoothing_s, rng.gauss
        self._raw = [rng.gauss(0, sigma) for sigma in sigmas]
        self.value = list(self._raw)

    def step(self, step_s: float) -> None:
        kept = math.exp(-step_s / self._time_s)
        fresh, share = math.sqrt(1 - kept * kept), 1 - math.exp(-step_s / self._smoothing_s)
        raw, value = self._raw, self.value
        for axis, sigma in enumerate(self._sigmas):
            if sigma:
                raw[axis] = raw[axis] * kept + self._gauss(0, sigma * fresh)
                value[axis] += (raw[axis] - value[axis]) * share


class Senses:
    """Turns true odometry into what a drone would measure, with the covariance to match."""

    def __init__(self, errors: Errors, drone: str) -> None:
        self._errors, rng = errors, errors.random(drone, "senses")
        sigmas = (errors.position_error, errors.position_error, errors.height_error)
        self.drift = Drift(sigmas, errors.drift_time, _DRIFT_SMOOTHING_S, rng)
        self._gauss = rng.gauss
        self._time_s = math.inf

    def measure(self, true: Odometry) -> Odometry:
        if true.time_s > self._time_s:
            self.drift.step(true.time_s - self._time_s)
        self._time_s = true.time_s
        (x, y, z), (east, north, up), errors = true.position, self.drift.value, self._errors
        velocity, gauss = true.velocity, self._gauss
        if noise := errors.velocity_noise:
            velocity = (
                gauss(velocity[0], noise),
                gauss(velocity[1], noise),
                gauss(velocity[2], noise),
            )
        position, sigmas = (
            (x + east, y + north, z + up),
            (errors.position_error, errors.height_error),
        )
        return Odometry(true.time_s, position, true.attitude, velocity, *sigmas)


class Air:
    """The wind at one drone."""

    def __init__(self, errors: Errors, drone: str) -> None:
        bearing = math.radians(errors.wind_from)
        speed_m_s = errors.wind_speed
        self.mean: XY = (-speed_m_s * math.sin(bearing), -speed_m_s * math.cos(bearing))
        self.velocity: XYZ = STILL
        sigmas = (errors.gusts, errors.gusts, errors.gusts * _VERTICAL_GUST_SHARE)
        self._gusts = Drift(sigmas, _GUST_TIME_S, _GUST_SMOOTHING_S, errors.random(drone, "wind"))

    def step(self, step_s: float, height_m: float) -> None:
        self._gusts.step(step_s)
        east, north, up = self._gusts.value
        up *= min(1.0, height_m / _GROUND_LAYER_M)
        self.velocity = (self.mean[0] + east, self.mean[1] + north, up)
