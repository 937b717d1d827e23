"""Print in any locale."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "wsn_mission_planner.nearest_ascii"
_SIGNS = {"°": "", "±": "+/-", "×": "x", "–": "-", "—": "-", "−": "-", "·": "-", "→": "->"}


def print_in_any_locale() -> None:
    """Have a letter that the locale lacks printed without its accent, or else as an escape."""
    codecs.register_error(_HANDLER, _nearest_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _nearest_ascii(error: UnicodeError) -> tuple[str | bytes, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    if "\udc80" <= letter <= "\udcff":  # a byte of a file's name that was not in the locale
        return bytes([ord(letter) - 0xDC00]), error.start + 1
    bare = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    escaped = letter.encode("ascii", "backslashreplace").decode()
    return _SIGNS.get(letter, bare or escaped), error.start + 1
