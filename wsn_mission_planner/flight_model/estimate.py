"""The flight model's quick approximation, for the search and the lower bound.

A sortie costs its take-off and landing, its metres at cruise speed, and its seconds at a
standstill. Braking and speeding up count as such seconds, so time and energy are both linear.
Its metres are level and in calm air: the search adds what slopes and wind cost on each leg.
"""

from dataclasses import dataclass

from wsn_mission_planner.flight_model.flight import fly
from wsn_mission_planner.flight_model.power import power_w
from wsn_mission_planner.model import Drone, Waypoint
from wsn_mission_planner.model.drone import SECONDS_PER_HOUR


@dataclass(frozen=True)
class Estimate:
    """The costs of one drone's sorties that start on the pad, or of one that starts in the air.

    A leg of `ramps_m` just reaches cruise speed between two halts, and `settle_s` is lost at each.
    """

    vertical_s: float
    vertical_wh: float
    speed_m_s: float
    cruise_w: float
    hover_w: float
    ramps_m: float
    settle_s: float
    rounding_s: float  # the mean that an autopilot's whole seconds add to a hover

    @classmethod
    def of(
        cls, drone: Drone, *, airborne: bool = False, top_z_m: float | None = None
    ) -> "Estimate":
        """Return the estimate that the flight model gives, for a climb to `top_z_m` if given."""
        z_m = drone.pad_z_m + drone.level_m if top_z_m is None else top_z_m
        above_pad = Waypoint(*drone.pad, z_m, drone.speed_m_s)
        vertical, motion = fly(drone, [above_pad], takes_off=not airborne), drone.motion
        return cls(
            vertical_s=vertical.duration_s,
            vertical_wh=vertical.energy_wh or 0.0,
            speed_m_s=drone.speed_m_s,
            cruise_w=drone.power.cruise_w if drone.power else 0.0,
            hover_w=power_w(drone),
            ramps_m=drone.speed_m_s**2 / motion.acceleration_m_s2 if motion else 0.0,
            settle_s=motion.settle_s if motion else 0.0,
            rounding_s=0.5 if motion and drone.autopilot else 0.0,
        )

    @property
    def ramps_s(self) -> float:
        """The time lost in speeding up and braking on a long leg."""
        return self.ramps_m / self.speed_m_s

    @property
    def stop_s(self) -> float:
        """The time lost at a stop between two long legs."""
        return self.ramps_s + self.settle_s + self.rounding_s

    def duration_s(self, distance_m: float, stopped_s: float) -> float:
        """Return the duration of a sortie that flies this far and loses this much time."""
        return distance_m / self.speed_m_s + stopped_s + self.vertical_s

    def energy_wh(self, distance_m: float, stopped_s: float) -> float:
        """Return its energy, or 0 where the powers are not known."""
        joules = self.cruise_w * distance_m / self.speed_m_s + self.hover_w * stopped_s
        return joules / SECONDS_PER_HOUR + self.vertical_wh
