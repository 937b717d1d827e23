"""What a user chooses of a simulated flight's errors, in the demo and in Gazebo's launch file."""

from dataclasses import dataclass, replace

from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.options import check_options, option
from wsn_mission_planner.simulation.errors import REALISTIC, Errors

_MAX_WIND_M_S = 50


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """The drift and the wind, where given, replace those of `realistic`."""

    realistic: bool = option(False, "Fly with drifting positions, noise, delay and gusty wind.")
    drift: float | None = option(
        None,
        "Drift of each drone's measured position, one sigma east and north.",
        float,
        unit="m",
        minimum=0,
        maximum=100,
    )
    actual_wind: tuple[float, float] | None = option(
        None,
        "The wind that blows, if not the one planned for: its speed in m/s and its bearing.",
        tuple,
        count=2,
        minimum=0,
        maximum=360,
    )

    def __post_init__(self) -> None:
        check_options(self)
        if self.actual_wind and self.actual_wind[0] > _MAX_WIND_M_S:
            raise InputError(
                f"actual_wind is SPEED,FROM with at most {_MAX_WIND_M_S} m/s, "
                f"not {self.actual_wind[0]:g}"
            )

    def errors(self, planned_wind: tuple[float, float] | None = None) -> Errors:
        """Return the simulator's errors. The planned wind blows, unless another is given."""
        errors = REALISTIC if self.realistic else Errors()
        if self.drift is not None:
            errors = replace(errors, position_error=self.drift)
        if wind := self.actual_wind or planned_wind:
            errors = replace(errors, wind_speed=wind[0], wind_from=wind[1])
        return errors
