"""A MAVLink 2 conversation with one vehicle.

An exchange of messages is a `Task`: a generator that is sent each message from the vehicle, and
None as time passes. `Link.run` waits for one; a flight steps it between its other duties.
"""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from typing import Any, TypeVar

from pymavlink.dialects.v20 import common as mavlink

from wsn_mission_planner.autopilot import signing
from wsn_mission_planner.autopilot.duplicate_ids import DuplicateIdDetector
from wsn_mission_planner.autopilot.pace import Pace
from wsn_mission_planner.autopilot.status_texts import StatusTexts
from wsn_mission_planner.autopilot.transport import open_transport
from wsn_mission_planner.model import InputError

_T = TypeVar("_T")
Task = Generator[None, Any, _T]

TRIES = 12
_POLL_S = 0.02
# A component of its own, so that a ground station on the same link does not take our answers.
_OUR_SYSTEM, _OUR_COMPONENT = 255, mavlink.MAV_COMP_ID_USER1
_HEARTBEAT_PERIOD_S = 1.0
_ROLL_CALL_S = 1.5 * _HEARTBEAT_PERIOD_S
_REASON_WAIT_S = 0.7
_READ_BYTES = 65_535
_MOST_READS = 50  # in one go, so that a flood does not starve everything else


class VehicleError(RuntimeError):
    """The vehicle is silent, refuses, or cannot be trusted to have done what was asked."""


class Link:
    """Hears one autopilot only: `system`, or else the first that speaks.

    With a `key`, everything sent is signed, and whatever is not signed with it is dropped.
    """

    def __init__(
        self,
        address: str,
        system: int | None = None,
        key: bytes | None = None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.address, self.clock = address, clock
        self.target = (0, 0)
        self.latest: dict[str, Any] = {}  # the vehicle's last message of each type
        self.systems_heard: set[int] = set()
        self.pace, self.texts, self.duplicate = Pace(), StatusTexts(), DuplicateIdDetector()
        self._system = system
        self._inbox: deque[tuple[Any, object]] = deque()
        self._next_heartbeat_s = 0.0
        self._transport = open_transport(address)
        self.mav = mavlink.MAVLink(self._transport, _OUR_SYSTEM, _OUR_COMPONENT)
        self.mav.robust_parsing = True
        if key:
            self.mav.signing.secret_key, self.mav.signing.sign_outgoing = key, True

    def close(self) -> None:
        self._transport.close()

    def reopen(self) -> None:
        """Connect again after an `OSError`. Raises `InputError` while that is not possible."""
        self.close()
        self._transport = self.mav.file = open_transport(self.address)

    def wait(self, timeout_s: float) -> None:
        """Sleep until there is something to read, or the time is up."""
        if not self._inbox:
            self._transport.select(timeout_s)

    def messages(self) -> Iterator[Any]:
        """Yield what the vehicle has sent us, without waiting. `latest` keeps in step."""
        self._send_heartbeat()
        for _ in range(_MOST_READS):
            if self._inbox or not self._transport.select(0):
                break
            data = self._transport.recv(_READ_BYTES) or b""
            sender = getattr(self._transport, "sender", None)
            self._inbox.extend((each, sender) for each in self.mav.parse_buffer(data) or ())
            yield from self._empty_inbox()
        yield from self._empty_inbox()

    def run(self, task: Task[_T]) -> _T:
        """Carry out a task, and return its result."""
        try:
            next(task)
            while True:
                self.wait(_POLL_S)
                for message in self.messages():
                    task.send(message)
                task.send(None)
        except StopIteration as done:
            result: _T = done.value
            return result
        except OSError as error:
            raise VehicleError(str(error)) from error

    def expect(self, wanted: Callable[[Any], bool], timeout_s: float) -> Task[Any]:
        """Return the vehicle's next message that is `wanted`, or None if none comes in time."""
        deadline_s = self.clock() + timeout_s
        while True:
            message = yield
            if message is None and self.clock() >= deadline_s:
                return None
            if message is not None and wanted(message):
                return message

    def pause(self, seconds: float) -> Task[None]:
        yield from self.expect(lambda _: False, seconds)

    def ask(
        self, send: Callable[[], None], is_answer: Callable[[Any], bool], tries: int = TRIES
    ) -> Task[Any]:
        """Send something until it is answered. Return the answer, or None."""
        for attempt in range(tries):
            send()
            sent_s = self.clock()
            if (answer := (yield from self.expect(is_answer, self.pace.wait_s))) is not None:
                if attempt == 0:  # a later answer may be to any of the copies
                    self.pace.answered(self.clock() - sent_s)
                return answer
            self.pace.missed()
        return None

    def send_command(self, command: int, *params: float) -> None:
        """Send one MAV_CMD. Parameters that are left out are 0."""
        self.mav.command_long_send(*self.target, command, 0, *params, *[0] * (7 - len(params)))

    def explained(self, failure: str, mark: int) -> Task[VehicleError]:
        """Return an error that adds what the vehicle has said since `mark`, or says just after."""
        yield from self.pause(_REASON_WAIT_S)
        said = self.texts.since(mark)
        return VehicleError(f"{failure}; it says {said}" if said else failure)

    def find_vehicle(self, timeout_s: float, how_to_choose: str = "give --system") -> Task[None]:
        """Wait for the vehicle's heartbeat, and make sure that it is the only one meant."""
        if not (yield from self.expect(lambda m: m.get_type() == "HEARTBEAT", timeout_s)):
            raise VehicleError(self._silence(timeout_s))
        # A fleet often shares one link, and the first to speak may be the wrong drone.
        yield from self.pause(_ROLL_CALL_S)
        if self._system is None and len(self.systems_heard) > 1:
            raise InputError(f"several vehicles answer ({self._systems}): {how_to_choose}")
        self.refuse_duplicate()

    def refuse_duplicate(self) -> None:
        if self.duplicate.found:
            raise InputError(
                f"two vehicles on {self.address} both are system {self.target[0]}, and both would "
                "obey: give each its own SYSID_THISMAV (ArduPilot) or MAV_SYS_ID (PX4)"
            )

    @property
    def _systems(self) -> str:
        return ", ".join(f"system {system}" for system in sorted(self.systems_heard))

    def _silence(self, timeout_s: float) -> str:
        who = "an autopilot" if self._system is None else f"system {self._system}"
        text = f"no heartbeat from {who} within {timeout_s:g} s"
        if self.systems_heard:
            return f"{text}; heard only {self._systems}"
        if self.mav.signing.secret_key and self.mav.total_bytes_received:
            return f"{text}; what came was not signed with this key"
        return text

    def _send_heartbeat(self) -> None:
        if self.clock() >= self._next_heartbeat_s:
            self._next_heartbeat_s = self.clock() + _HEARTBEAT_PERIOD_S
            self.mav.signing.timestamp = max(self.mav.signing.timestamp, signing.timestamp())
            self.mav.heartbeat_send(mavlink.MAV_TYPE_GCS, mavlink.MAV_AUTOPILOT_INVALID, 0, 0, 0)

    def _empty_inbox(self) -> Iterator[Any]:
        while self._inbox:
            message, sender = self._inbox.popleft()
            source, kind = (message.get_srcSystem(), message.get_srcComponent()), message.get_type()
            if kind == "HEARTBEAT" and _is_autopilot(message):
                self.systems_heard.add(source[0])
                if not self.latest and self._system in (None, source[0]):
                    self.target, self.latest[kind] = source, message
            if source != self.target or not self.latest:
                continue
            self.duplicate.hear(sender, message.get_seq(), self.clock())
            if _is_for_us(message):
                self.latest[kind] = message
                if kind == "STATUSTEXT":
                    self.texts.hear(message)
                yield message


def _is_autopilot(heartbeat: Any) -> bool:
    return bool(
        heartbeat.autopilot != mavlink.MAV_AUTOPILOT_INVALID
        and heartbeat.type != mavlink.MAV_TYPE_GCS
    )


def _is_for_us(message: Any) -> bool:
    system, component = (getattr(message, f"target_{x}", 0) for x in ("system", "component"))
    return system in (0, _OUR_SYSTEM) and component in (0, _OUR_COMPONENT)
