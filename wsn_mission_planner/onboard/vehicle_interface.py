"""The interface through which the state machine flies a vehicle.

A command states a goal and replaces the command before it. No call blocks or raises: a back end
sends, repeats and confirms in its own time, and reports a refusal in `VehicleState.problem`.
Positions are in the route's frame.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from wsn_mission_planner.model import Waypoint
from wsn_mission_planner.protocol.messages import XY, XYZ, Vehicle

# Returns what the state machine expects to ask for next: the rest of the sortie with its holds,
# ending above the pad. A back end with slow commands can load it ahead; others never call it.
Onward = Callable[[], list[Waypoint]]

# An interruption that is no fault: the vehicle has only just been heard. It reports WAITING.
SETTLING = "it cannot tell yet whether it is on the ground"


class VehicleState(NamedTuple):
    """What a vehicle last reported. The defaults describe one that follows its commands.

    Either text makes the drone report HOLDING, so that the others take over its sensors.
    `interruption` says why it must not be commanded: stale positions, a pilot, a failsafe. The
    state machine then commands and reads nothing. Once that is over it starts anew from where the
    drone is, in the air or on the ground. `problem` is any other fault, such as a refused command;
    commands still come, and `take_off` does not.
    """

    time_s: float  # the state machine's only clock
    position: XYZ
    velocity: XYZ
    airborne: bool  # from leaving the ground until it is safely down
    position_error_m: float = 0.0  # one sigma along each horizontal axis; 0: not known
    interruption: str = ""
    problem: str = ""
    landing_height_m: float = 0.0  # where it will slow for landing, if higher than planned

    @property
    def place(self) -> XY:
        return self.position[:2]


class VehicleInterface(Protocol):
    """One vehicle, as the state machine sees it."""

    @property
    def state(self) -> VehicleState | None:
        """The latest state; None until the vehicle has been heard."""

    @property
    def has_arrived(self) -> bool:
        """Whether it is at the end of the last `take_off` or `go`. Each of them resets this."""

    def fit(self, vehicle: Vehicle) -> None:
        """Take the pad and the speeds of a new route. Called before any command."""

    def stopping_point(self) -> tuple[XY, float]:
        """Return where on its way it could stand still if told now, and in how many seconds."""

    def awaited_for_take_off(self) -> str:
        """Return what must happen before it may take off, such as a yes; empty if nothing.

        Asked at every step while a sortie is ready to start, and at no other time.
        """

    def take_off(self, top: XYZ, onward: Onward) -> None:
        """Go straight up to `top` and stay. In the air, move up or down to it."""

    def go(self, waypoints: Sequence[Waypoint], onward: Onward) -> None:
        """Fly from the stopping point, which is the first waypoint, to the last, and stay there.

        The last one's `hold_s` is how long the readings there should take; the next command comes
        when they end. A vehicle that hears nothing more may stay, or fly `onward` and land.
        """

    def limit_speed(self, speed_m_s: float) -> None:
        """Fly the present `go` no faster than this. 0 holds on the way; infinity lifts it."""

    def land(self, pad: XYZ) -> None:
        """Come straight down on `pad`, which it is above. It has landed once not `airborne`."""
