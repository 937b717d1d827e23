"""MAVLink 2 signing: the key, and the timestamp that goes with each signature."""

import hashlib
import os
import re
import time
from pathlib import Path

from wsn_mission_planner.model import InputError

_MOST_KEY_BYTES = 1024
_HEX_KEY = re.compile(rb"[0-9a-fA-F]{64}")
_START_OF_2015_S = 1_420_070_400
_TICKS_PER_S = 100_000


def read_key(path: str | os.PathLike[str]) -> bytes:
    """Return the key in a file: 64 hex digits, or the SHA-256 of a passphrase, as in MAVProxy."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(_MOST_KEY_BYTES + 1)
    except OSError as error:
        raise InputError(f"the signing key {path} cannot be read: {error.strerror}") from None
    text = content.strip()
    if len(content) > _MOST_KEY_BYTES or len(text.splitlines()) != 1:
        raise InputError(f"the signing key {path} must be one line: 64 hex digits or a passphrase")
    if _HEX_KEY.fullmatch(text):
        return bytes.fromhex(text.decode())
    return hashlib.sha256(text).digest()


def timestamp() -> int:
    """Return the present time as a signature counts it."""
    return int((time.time() - _START_OF_2015_S) * _TICKS_PER_S)
