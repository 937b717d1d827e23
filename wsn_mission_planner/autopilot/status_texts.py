"""What a vehicle says in words, which is where it gives the reason for a refusal."""

from collections import deque
from typing import Any

from pymavlink.dialects.v20 import common as mavlink

_MOST_KEPT, _MOST_QUOTED = 50, 3


class StatusTexts:
    """The latest warnings and errors. Note `mark` before a request, and ask `since` after it."""

    def __init__(self) -> None:
        self.mark = 0
        self._texts: deque[str] = deque(maxlen=_MOST_KEPT)

    def hear(self, message: Any) -> None:
        if message.severity > mavlink.MAV_SEVERITY_WARNING:
            return
        text = "".join(c if c.isprintable() else " " for c in message.text)
        if message.chunk_seq and self._texts:
            self._texts[-1] = (self._texts[-1] + text)[:300]
        else:
            self._texts.append(text)
            self.mark += 1

    def since(self, mark: int) -> str:
        """Return the last few different texts after `mark`, in quotes."""
        new = list(self._texts)[max(0, len(self._texts) - (self.mark - mark)) :]
        return ", ".join(f'"{text.strip()}"' for text in list(dict.fromkeys(new))[-_MOST_QUOTED:])
