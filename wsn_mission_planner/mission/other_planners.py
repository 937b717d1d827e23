"""Two planners on the same topics: which of them commands the drones."""

import math
import os
import secrets
import socket
import time
from dataclasses import dataclass

from wsn_mission_planner.mission.progress import State

HEARTBEAT_PERIOD_S = 0.5
# Another planner is gone once this one has listened this long without hearing it.
SILENCE_S = 10.0
_LONGEST_COUNTED_TICK_S = 0.5
# A planner that is not heard itself shows in the drones, which leave our routes for its own.
_OVERRIDES_TO_YIELD = 3
_OVERRIDE_MEMORY_S = 60.0


@dataclass(frozen=True)
class Heartbeat:
    """The plain twin of the message `PlannerHeartbeat`."""

    id: str
    started_unix_ns: int
    revision: int
    state: State
    standing_by: bool


class OtherPlanners:
    """Decides whether this planner stands by.

    `last_state` is where the mission stood under the planner that it yielded to.
    """

    def __init__(self) -> None:
        self.id = f"{socket.gethostname()}:{os.getpid()}:{secrets.token_hex(2)}"
        self.started_unix_ns = time.time_ns()
        self.standing_by = False
        self.last_state = State.NO_PLAN
        self._heard: dict[str, tuple[Heartbeat, float]] = {}
        self._listened_s = 0.0
        self._overriding_revision = self._overrides = 0
        self._overridden_at_s = -math.inf

    def hear(self, heartbeat: Heartbeat) -> None:
        if heartbeat.id != self.id:
            self._heard[heartbeat.id] = (heartbeat, self._listened_s)

    def note_override(self, own_revision: int) -> None:
        """Note that a drone has left this planner's route for a later one from elsewhere."""
        if own_revision != self._overriding_revision and not self._heard:
            self._overriding_revision, self._overridden_at_s = own_revision, self._listened_s
            self._overrides += 1

    def update(self, own_revision: int, elapsed_wall_s: float) -> None:
        """Let time pass, and decide anew. One that stands by does so while any other commands."""
        self._listened_s += min(elapsed_wall_s, _LONGEST_COUNTED_TICK_S)
        since_s = self._listened_s - SILENCE_S
        self._heard = {name: each for name, each in self._heard.items() if each[1] > since_s}
        if self._overrides >= _OVERRIDES_TO_YIELD:
            self.standing_by = True
            return
        if self._listened_s > self._overridden_at_s + _OVERRIDE_MEMORY_S:
            self._overrides = 0
        active = [each for each, _ in self._heard.values() if not each.standing_by]
        first = min(active, key=_rank, default=None)
        own = Heartbeat(self.id, self.started_unix_ns, own_revision, State.NO_PLAN, False)
        self.standing_by = first is not None and (self.standing_by or _rank(first) < _rank(own))
        if first and self.standing_by:
            self.last_state = first.state

    @property
    def last_yielded_revision(self) -> int:
        """The highest revision that another planner published before it yielded."""
        return max(
            (each.revision for each, _ in self._heard.values() if each.standing_by), default=0
        )

    @property
    def problem(self) -> str:
        """What to tell the user, or nothing if this planner is alone."""
        if not (self._heard or self._overrides):
            return ""
        other = f"another planner ({', '.join(sorted(self._heard)) or 'not heard itself'})"
        if not self.standing_by:
            return f"{other} is on the same topics: stop one, or give each its own namespace"
        until = "it is restarted" if self._overrides >= _OVERRIDES_TO_YIELD else "the other stops"
        return f"{other} is on the same topics: this one stands by until {until}"


def _rank(planner: Heartbeat) -> tuple[bool, int, str]:
    """The lowest commands: one with a plan, then the oldest. Both sides get the same order."""
    return not planner.revision, planner.started_unix_ns, planner.id
