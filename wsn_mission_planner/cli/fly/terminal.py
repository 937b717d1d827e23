"""What the person at the terminal types, and their Ctrl-C, without ever waiting for either."""

import os
import select
import signal
import sys
from collections import deque
from contextlib import AbstractContextManager
from typing import Any

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_READ_BYTES = 4096


class Terminal(AbstractContextManager["Terminal"]):
    """`lines` are those not dealt with yet. `interrupts` counts Ctrl-C and requests to end."""

    def __init__(self) -> None:
        self.lines: deque[str] = deque()
        self.interrupts = 0
        self._partial = b""
        try:
            self._input: int | None = sys.stdin.fileno()
        except (AttributeError, OSError, ValueError):
            self._input = None
        self.is_interactive = self._input is not None and os.isatty(self._input)
        self._handlers = {number: signal.signal(number, self._count) for number in _SIGNALS}

    def __exit__(self, *_: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    @property
    def is_closed(self) -> bool:
        """Whether no answer can come any more."""
        return self._input is None and not self.lines

    def read(self) -> None:
        if self._input is None or self.lines or not select.select([self._input], [], [], 0)[0]:
            return
        try:
            data = os.read(self._input, _READ_BYTES)
        except OSError:
            data = b""
        if not data:
            self._input, data = None, b"\n" * bool(self._partial)
        *whole, self._partial = (self._partial[-_READ_BYTES:] + data).split(b"\n")
        self.lines.extend(line.decode(errors="replace").strip() for line in whole)

    def say(self, text: str) -> None:
        """Print one line. A terminal that has gone away must not end the flight."""
        try:
            print("".join(c if c.isprintable() else " " for c in text), flush=True)
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def _count(self, number: int, _: Any) -> None:
        self.interrupts += number != signal.SIGHUP or not self.interrupts  # a hang-up comes twice
