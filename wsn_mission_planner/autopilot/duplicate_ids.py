"""Notice two vehicles that share a system id. Each would obey what is meant for the other."""

from collections import deque

_SEQUENCE_LENGTH = 256
# Packets that overtake each other step back by less than this.
_LEAST_STEP_BACK = 8
# A longer silence may hide half a cycle of lost packets, which looks like a step back.
_LONGEST_GAP_S = 1.1
_WINDOW, _STEPS_BACK = 100, 3


class DuplicateIdDetector:
    """Watches the packets of one system and component.

    Two senders show as two network addresses that take turns. Behind a radio or a router, they
    show as a packet counter that keeps stepping back.
    """

    def __init__(self) -> None:
        self.found = False
        self._senders: deque[object] = deque(maxlen=8)
        self._last: tuple[int, float] | None = None
        self._stepped_back: deque[bool] = deque(maxlen=_WINDOW)

    def hear(self, sender: object, sequence: int, time_s: float) -> None:
        if not self._senders or sender != self._senders[-1]:
            self.found |= sender in self._senders  # a restarted vehicle may get a new address
            self._senders.append(sender)
        if self._last:
            back = (self._last[0] - sequence) % _SEQUENCE_LENGTH
            is_prompt = time_s - self._last[1] <= _LONGEST_GAP_S
            is_back = is_prompt and _LEAST_STEP_BACK <= back <= _SEQUENCE_LENGTH // 2
            self._stepped_back.append(is_back)
            self.found |= is_back and sum(self._stepped_back) >= _STEPS_BACK
        self._last = (sequence, time_s)
