"""One run of the mission on request: when it is over, and how it ended."""

from dataclasses import dataclass
from enum import IntEnum

from wsn_mission_planner.mission.coordinator import Coordinator
from wsn_mission_planner.mission.progress import State
from wsn_mission_planner.mission.replanning.replan_queue import Request
from wsn_mission_planner.model import Unserved
from wsn_mission_planner.report.wording import counted

# A goal may overtake the field that was published just before it.
_WAIT_FOR_FIELD_S = 5.0
_TIMEOUTS_WITHOUT_DRONES = 3


class Ending(IntEnum):
    """The error codes of the action `Collect`."""

    NONE = 0
    INCOMPLETE = 1
    CANCELLED = 2
    NO_PLAN = 3
    NO_DRONES = 4
    BUSY = 5


@dataclass(frozen=True)
class Result:
    """How a goal ended, and what became of each sensor."""

    ending: Ending
    message: str
    collected: tuple[str, ...] = ()
    uncollected: tuple[Unserved, ...] = ()
    duration_s: float = 0.0


class Goal:
    """Releases the drones when it is made. Call `result` after each tick until there is one."""

    def __init__(
        self, coordinator: Coordinator, now_s: float, wall_s: float, *, start_over: bool = False
    ) -> None:
        self._coordinator = coordinator
        self._began_s, self._began_wall_s = now_s, wall_s
        self._had_drones_s = now_s
        self._cancelled = False
        self._restart: Request | None = None
        state = coordinator.state
        if state is State.FINISHED or (start_over and state is not State.NO_PLAN):
            self._restart = Request(start_over=True)
            coordinator.request(self._restart)
        coordinator.release()

    def cancel(self) -> None:
        self._cancelled = True
        self._coordinator.recall()

    def result(self, now_s: float, wall_s: float) -> Result | None:
        coordinator = self._coordinator
        if coordinator.mission.usable or coordinator.state is State.NO_PLAN:
            self._had_drones_s = now_s
        if (ended := self._ending(now_s, wall_s)) is None:
            return None
        ending, message = ended
        if ending in (Ending.NO_PLAN, Ending.NO_DRONES) and not coordinator.policy.auto_start:
            coordinator.recall()  # nothing may take off later, unasked
        ledger = coordinator.mission.ledger
        given_up = coordinator.progress.given_up
        unread = ledger.open - {each.id for each in given_up}
        sensors = ledger.inputs.sensors
        return Result(
            ending,
            message,
            collected=tuple(name for name in sensors if name in ledger.read),
            uncollected=(
                *given_up,
                *(Unserved(name, message) for name in sensors if name in unread),
            ),
            duration_s=now_s - self._began_s,
        )

    def _ending(self, now_s: float, wall_s: float) -> tuple[Ending, str] | None:
        coordinator = self._coordinator
        if coordinator.others.standing_by:
            return Ending.BUSY, coordinator.others.problem
        if self._cancelled:
            return (Ending.CANCELLED, "cancelled") if coordinator.mission.is_home else None
        if self._restart and self._restart.answer.done() and self._restart.answer.exception():
            return Ending.NO_PLAN, str(self._restart.answer.exception())
        state = coordinator.state
        if state is State.NO_PLAN and not coordinator.is_busy:
            if error := coordinator.queue.changes.error:
                return Ending.NO_PLAN, str(error)
            if wall_s > self._began_wall_s + _WAIT_FOR_FIELD_S:
                return Ending.NO_PLAN, "there is no field: publish one on sensors or sensor_poses"
        if state is State.FINISHED:
            if given_up := coordinator.progress.given_up:
                return Ending.INCOMPLETE, f"{counted(len(given_up), 'sensor')} could not be read"
            return Ending.NONE, ""
        # A drone is lost after one timeout, so it has been away for that long already.
        if (
            now_s - self._had_drones_s
            > (_TIMEOUTS_WITHOUT_DRONES - 1) * coordinator.policy.drone_timeout
        ):
            contacts = coordinator.mission.contacts
            if any(contact.status for contact in contacts.values()):
                reasons = (f"{name}: {contacts[name].trouble}" for name in sorted(contacts.lost))
                return Ending.NO_DRONES, f"no drone can fly ({'; '.join(reasons)})"
            return Ending.NO_DRONES, "no drone answers: are the collectors running?"
        return None
