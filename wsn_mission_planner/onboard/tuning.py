"""What a follower assumes about its drone, and how patient it is."""

from dataclasses import dataclass

from wsn_mission_planner.model.options import check_options, option
from wsn_mission_planner.onboard.motion import COMMAND_FRAMES


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """The collector's parameters."""

    acceleration: float = option(
        3.0, "Fastest change of the commanded velocity.", unit="m/s²", minimum=0.1, maximum=50
    )
    lag: float = option(
        0.5, "Time constant with which the drone follows a command.", unit="s", minimum=0, maximum=5
    )
    arrival_tolerance: float = option(
        0.5,
        "How near a stop counts as there; also added to each sensor's range.",
        unit="m",
        minimum=0.05,
        maximum=100,
    )
    pad_tolerance: float = option(
        1.5, "It does not take off further than this from its pad.", unit="m", minimum=0.5
    )
    corridor: float = option(
        5.0, "It stops when it is measured this far off its track.", unit="m", minimum=1
    )
    command_frame: str = option(
        "body",
        "Frame of the commands: the body's, the body's without roll and pitch, or the map's.",
        choices=COMMAND_FRAMES,
    )
    odometry_timeout: float = option(
        1.0, "It holds when odometry is older than this.", unit="s", minimum=0.05, maximum=60
    )
    retries: int = option(
        2, "Further attempts, from above, at a sensor that was not read.", minimum=0, maximum=100
    )
    read_timeout: float = option(
        10.0,
        "Longest wait, beyond a sensor's share of the hover, for range or an answer.",
        unit="s",
        minimum=0.5,
        maximum=3600,
    )

    def __post_init__(self) -> None:
        check_options(self)
