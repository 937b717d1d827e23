"""Our quadrotor: a 1.5 kg survey drone with 10-inch rotors, and the tuning of its controller."""

from dataclasses import dataclass

GRAVITY_M_S2 = 9.8


@dataclass(frozen=True)
class Rotor:
    """A rotor's place on the body, and its turning seen from above: 1 is anticlockwise."""

    x: float
    y: float
    direction: int


@dataclass(frozen=True)
class Airframe:
    """What the SDF model is made from. Gains are given as responses, so they follow the mass."""

    body_mass_kg: float = 1.46
    tilt_inertia_kg_m2: float = 0.025
    yaw_inertia_kg_m2: float = 0.045
    leg_height_m: float = 0.15
    arm_m: float = 0.18  # along each axis, to a rotor

    rotor_mass_kg: float = 0.01
    rotor_radius_m: float = 0.127
    thrust_n_per_rad2_s2: float = 9e-6
    torque_per_thrust_m: float = 0.016
    max_rotor_rad_s: float = 1000.0
    motor_lag_s: float = 0.02
    # Gazebo's controller has no integral term: more drag would hold a drone below its speed.
    rotor_drag_n_s2_per_m_rad: float = 1e-5
    # In a world with wind: the push for each m/s of air past the body. 5 m/s leans it 4 degrees.
    wind_drag_per_s: float = 0.15

    velocity_rate_per_s: float = 2.0
    climb_rate_per_s: float = 4.0
    max_acceleration_m_s2: float = 4.0
    max_climb_acceleration_m_s2: float = 3.0
    tilt_frequency_rad_s: float = 10.0
    yaw_frequency_rad_s: float = 2.0
    damping_ratio: float = 0.8

    @property
    def rotors(self) -> tuple[Rotor, ...]:
        """The four rotors, in an X. Neighbours turn opposite ways."""
        corners = ((1, -1), (-1, 1), (1, 1), (-1, -1))
        return tuple(Rotor(x * self.arm_m, y * self.arm_m, -x * y) for x, y in corners)

    @property
    def mass_kg(self) -> float:
        return self.body_mass_kg + len(self.rotors) * self.rotor_mass_kg

    @property
    def rotor_inertia_kg_m2(self) -> float:
        """About the shaft, as of a thin rod."""
        return self.rotor_mass_kg * self.rotor_radius_m**2 / 3

    @property
    def velocity_gain(self) -> tuple[float, ...]:
        """Force for each m/s of error, along x, y and z."""
        rates = (self.velocity_rate_per_s, self.velocity_rate_per_s, self.climb_rate_per_s)
        return tuple(self.mass_kg * rate for rate in rates)

    @property
    def attitude_gain(self) -> tuple[float, ...]:
        """Torque for each radian of error, about x, y and z."""
        return tuple(inertia * frequency**2 for inertia, frequency in self._axes)

    @property
    def angular_rate_gain(self) -> tuple[float, ...]:
        """Torque for each rad/s of error, about x, y and z."""
        return tuple(
            2 * self.damping_ratio * inertia * frequency for inertia, frequency in self._axes
        )

    @property
    def _axes(self) -> tuple[tuple[float, float], ...]:
        tilt = (self.tilt_inertia_kg_m2, self.tilt_frequency_rad_s)
        return tilt, tilt, (self.yaw_inertia_kg_m2, self.yaw_frequency_rad_s)
