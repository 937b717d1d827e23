"""The file being read: its limits, its bytes, and messages that name it."""

import logging
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from wsn_mission_planner.model import FieldOptions, InputError
from wsn_mission_planner.model.limits import MAX_SENSORS

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_NESTING = 64
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000
_LONGEST_QUOTE = 60
_LONGEST_LIST = 12

logger = logging.getLogger("wsn_mission_planner")


@dataclass(frozen=True)
class Source:
    """A file, the options to read it with, and the warnings that reading it has given."""

    path: Path
    options: FieldOptions
    warnings: list[str] = field(default_factory=list)

    def warn(self, message: str) -> None:
        """Tell the user what was assumed or left out: in the log now, and later in the plan."""
        logger.warning("%s: %s", self.path, message)
        self.warnings.append(f"{self.path}: {message}")


@contextmanager
def reading(path: str | PathLike[str], options: FieldOptions | None) -> Iterator[Source]:
    """Put the file's name before every error that reading it raises."""
    try:
        yield Source(Path(path), options or FieldOptions())
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror or error}") from None


def read_bytes(path: Path, limit_bytes: int | None = None) -> bytes:
    """Return a file's content, unless it is too large or could keep a reader waiting for ever."""
    try:
        status = path.stat()
    except (FileNotFoundError, ValueError):
        raise InputError("no such file") from None
    if not stat.S_ISREG(status.st_mode):
        raise InputError("it is a folder or a device, not a file")
    refuse_size(status.st_size, limit_bytes or MAX_FILE_BYTES, "it holds")
    return path.read_bytes()


def refuse_size(size_bytes: int, limit_bytes: int, what: str) -> None:
    """Refuse a file past a limit of size."""
    if size_bytes > limit_bytes:
        raise InputError(
            f"{what} {size_bytes / MEGABYTE:,.1f} MB; the limit is {limit_bytes // MEGABYTE} MB"
        )


def refuse_count(count: int, what: str, limit: int = MAX_SENSORS) -> None:
    """Refuse a file past a limit of rows, features or the like."""
    if count > limit:
        raise InputError(f"it has more {what} than the limit of {limit:,}")


def quoted(value: object) -> str:
    """Return the user's text for a message: short, and without control characters."""
    text = str(value)
    return repr(text[:_LONGEST_QUOTE]) + ("..." if len(text) > _LONGEST_QUOTE else "")


def listed(items: Sequence[str]) -> str:
    """Join items for a message, and count those of a long list that it leaves out."""
    rest = len(items) - _LONGEST_LIST
    return ", ".join(items[:_LONGEST_LIST]) + (f" and {rest:,} more" if rest > 0 else "")
