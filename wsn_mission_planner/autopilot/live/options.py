"""The parameters of the autopilot node that tune a flight."""

from dataclasses import dataclass

from wsn_mission_planner.autopilot.live.telemetry import STALE_S
from wsn_mission_planner.model.options import check_options, option
from wsn_mission_planner.onboard.tuning import Tuning

_COLLECTOR = Tuning()


@dataclass(frozen=True, kw_only=True)
class FlightOptions:
    """The autopilot does the control, so few of the collector's parameters apply."""

    ask: bool = option(True, "Wait for a yes before each take-off.")
    pad_tolerance: float = option(
        5.0, "It does not take off further than this from its pad.", unit="m", minimum=3
    )
    retries: int = option(
        _COLLECTOR.retries,
        "Further attempts at a sensor that was not read.",
        minimum=0,
        maximum=100,
    )
    read_timeout: float = option(
        _COLLECTOR.read_timeout,
        "Longest wait for a sensor, beyond its share of the hover.",
        unit="s",
        minimum=0.5,
        maximum=3600,
    )

    def __post_init__(self) -> None:
        check_options(self)

    @property
    def tuning(self) -> Tuning:
        return Tuning(
            pad_tolerance=self.pad_tolerance,
            retries=self.retries,
            read_timeout=self.read_timeout,
            odometry_timeout=STALE_S,
        )
