"""Which drones can be counted on, and where they are."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from wsn_mission_planner.mission.stall_watch import StallWatch
from wsn_mission_planner.model import DroneState
from wsn_mission_planner.protocol.messages import Phase, Status

# A fast simulated clock or a stalled planner must not pass for a drone's silence, so the planner
# must also have listened this long on the wall clock: longer for one it has yet to discover.
LISTEN_S = 1.0
FIRST_LISTEN_S = 15.0
_LONGEST_ATTENTIVE_TICK_S = 0.1

ON_THE_GROUND = (Phase.WAITING, Phase.LANDED)


@dataclass
class Contact:
    """One drone. It is `lost` while it is silent, stands still, or ignores its route."""

    status: Status | None = None
    lost: bool = False
    turn_backs: int = 0
    troubled_s: float = 0.0
    listened_s: float = 0.0
    stall: StallWatch = field(default_factory=StallWatch)
    _rejected_time_s: float | None = None

    @property
    def trouble(self) -> str:
        """Why it is lost, in words."""
        if self.status is None:
            return "never heard"
        if self.status.phase is Phase.HOLDING:
            return f"holding: {self.status.problem}"
        return "it makes no progress" if self.stall.is_stalled else "silent"

    def is_news(self, status: Status) -> bool:
        """Whether a status is the latest. Rising older stamps mean that its clock restarted."""
        if self.status is None or status.time_s >= self.status.time_s:
            return True
        before_s, self._rejected_time_s = self._rejected_time_s, status.time_s
        return self.lost and before_s is not None and status.time_s > before_s

    def trust(self) -> None:
        self.lost, self.troubled_s, self.listened_s = False, 0.0, 0.0


class Contacts(dict[str, Contact]):
    """Every drone that has been given a route, by name."""

    @property
    def lost(self) -> set[str]:
        return {name for name, contact in self.items() if contact.lost}

    @property
    def in_touch(self) -> dict[str, Status]:
        """The last status of each drone that is not lost."""
        return {name: each.status for name, each in self.items() if each.status and not each.lost}

    @property
    def undiscovered(self) -> bool:
        """Whether some drone is neither heard nor given up yet."""
        return any(each.status is None and not each.lost for each in self.values())

    def expect(self, names: Iterable[str]) -> None:
        for name in names:
            self.setdefault(name, Contact())

    def forgive_stalls(self) -> None:
        """Give each drone that made no progress another try."""
        for contact in self.values():
            contact.stall.reset()

    def hear(
        self, status: Status, revision: int, excluded: Collection[str], stall_limit_s: float | None
    ) -> None:
        """Take a status. `revision` is that of the routes, made without the drones `excluded`."""
        contact = self.get(status.drone)
        if contact is None or not contact.is_news(status):
            return
        _state_of(status, available=True)  # refuses numbers that no plan could start from
        before, contact.status = contact.status, status
        if before is None:
            contact.listened_s = 0.0
        contact.turn_backs += status.turned_back and not (before and before.turned_back)
        contact.stall.follow(before, status, stall_limit_s)
        follows = status.revision >= revision or (before and status.revision > before.revision)
        if status.phase is Phase.HOLDING or contact.stall.is_stalled or not follows:
            return
        if all(each.lost for each in self.values()):
            # The fault was the ground's own link, or nothing had started: give the others time.
            for name in self.keys() - set(excluded):
                self[name].trust()
        contact.trust()

    def wait(self, elapsed_s: float, wall_s: float, timeout_s: float) -> None:
        """Let time pass, on the mission's clock and on the wall's."""
        for contact in self.values():
            contact.troubled_s += elapsed_s
            contact.listened_s += min(wall_s, _LONGEST_ATTENTIVE_TICK_S)
            enough_s = LISTEN_S if contact.status else FIRST_LISTEN_S
            if contact.troubled_s > timeout_s and contact.listened_s > enough_s:
                contact.lost = True

    def states(self, excluded: Collection[str]) -> tuple[DroneState, ...]:
        """Return where each drone can start on a new plan."""
        return tuple(
            _state_of(contact.status, available=name not in excluded)
            if contact.status
            else DroneState(name, available=name not in excluded)
            for name, contact in self.items()
        )


def _state_of(status: Status, *, available: bool) -> DroneState:
    free = status.free
    return DroneState(
        status.drone,
        position=free.position if free.airborne else None,
        ready_in_s=free.in_s,
        flown_s=free.used_s,
        used_wh=free.used_wh,
        available=available,
    )
