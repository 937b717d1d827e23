"""How the ground station runs a mission, as opposed to how it plans one."""

from dataclasses import dataclass

from wsn_mission_planner.model.limits import MAX_DURATION_S
from wsn_mission_planner.model.options import check_options, option


@dataclass(frozen=True, kw_only=True)
class Policy:
    """Each of these is a parameter of the planner, and may change at any time."""

    auto_start: bool = option(
        True, "Drones leave as soon as there is a plan; false: they wait for planner/collect."
    )
    drone_timeout: float = option(
        10.0,
        "A drone that is silent or stuck this long loses its sensors to the others.",
        unit="s",
        minimum=1,
        maximum=MAX_DURATION_S,
    )
    progress_timeout: float = option(
        60.0,
        "A drone with sensors to read loses them if it stays in one place this much too long.",
        unit="s",
        minimum=1,
        maximum=MAX_DURATION_S,
    )
    debounce: float = option(
        0.05,
        "Changes that follow each other within this time give one replan.",
        unit="s",
        minimum=0,
        maximum=60,
    )

    def __post_init__(self) -> None:
        check_options(self)
