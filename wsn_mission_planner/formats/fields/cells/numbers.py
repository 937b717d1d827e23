"""Numbers as people write them: either decimal mark, groups of thousands, units."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

from wsn_mission_planner.formats.fields.table import Column, Exact, Table

LONGEST_NUMBER = 64
_MISSING = frozenset(
    ["", "na", "n/a", "n.a.", "nan", "null", "none", "nd", "-", "--", "–", "—", "?", ".", "#n/a"]
)
_DASHES = str.maketrans(dict.fromkeys("−–—‐‑", "-"))
_QUANTITY = re.compile(r"([-+]?) ?([\d.,' ]*\d[.,]?)(e[-+]?\d+)? ?([a-z]*|m [en])")
_EITHER_MARK = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?")
_UNGROUPED = re.compile(r"\d*([.,]?)\d*")


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no value."""
    return cell.casefold() in _MISSING


def tidied(cell: str) -> str:
    """Return a number's text with ordinary digits, spaces and signs."""
    text = unicodedata.normalize("NFKC", cell).translate(_DASHES).replace("’", "'").strip()
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1]
    # A leading apostrophe is how a spreadsheet is told to keep a cell as text.
    return "-" + text[:-1] if text.endswith("-") else text.removeprefix("'")


def plain_numbers(cells: Sequence[str], mark: str | None = ".") -> list[float] | None:
    """Return a whole column at once if it needs no interpreting, as most do."""
    if mark != ".":
        joined = "".join(cells)
        if "." in joined or (mark is None and "," in joined):
            return None
        cells = [cell.replace(",", ".") for cell in cells]
    try:
        numbers = list(map(float, cells))
    except ValueError:
        return None
    return numbers if all(map(math.isfinite, numbers)) and "_" not in "".join(cells) else None


def decimal_mark(table: Table, columns: Iterable[Column], chosen: str | None) -> str | None:
    """Return the mark that settles a number such as 1,234, or None if nothing in them does."""
    if chosen:
        return "," if chosen == "comma" else "."
    cells = [cell for column in columns for cell in column.cells]
    if not table.has_semicolons and "," not in "".join(cells):
        return "."
    figures = (match[2] for cell in cells if (match := _quantity(cell)))
    has_whole_numbers = False
    open_marks: set[str] = set()
    for figure in figures:
        if either := _EITHER_MARK.fullmatch(figure):
            open_marks.add(either[1])
        elif mark := _mark_shown(figure):
            return mark
        else:
            has_whole_numbers = True
    # Every number has the same three decimals, which no grouping of thousands would give.
    is_fixed_format = table.has_semicolons and len(open_marks) == 1 and not has_whole_numbers
    return open_marks.pop() if is_fixed_format else None


def parse_quantity(cell: str, mark: str | None, units: dict[str, float], unit: float) -> float:
    """Return a cell's value times its own unit, or else the column's; ValueError says why not."""
    match = _quantity(cell)
    own_unit = match[4].replace(" ", "") if match else ""
    if not match or (own_unit and own_unit not in units):
        raise ValueError("is not a number")
    sign, figure, exponent, _ = match.groups("")
    digits = figure if isinstance(cell, Exact) or exponent else _without_groups(figure, mark)
    try:
        number = float(sign + digits.replace(",", ".") + exponent) * units.get(own_unit, unit)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError("is not a number")
    return number


class OpenDecimalMarkError(ValueError):
    """A number that is a thousand times larger one way than the other."""


def _quantity(cell: str) -> re.Match[str] | None:
    return _QUANTITY.fullmatch(tidied(cell).lower()) if len(cell) <= LONGEST_NUMBER else None


def _mark_shown(figure: str) -> str:
    """Return the decimal mark that a figure with only one reading shows its file to use."""
    if grouped := _GROUPED.fullmatch(figure):
        return grouped[3] or {".": ",", ",": "."}.get(grouped[2], "")
    ungrouped = _UNGROUPED.fullmatch(figure)
    return ungrouped[1] if ungrouped else ""


def _without_groups(figure: str, mark: str | None) -> str:
    if either := _EITHER_MARK.fullmatch(figure):
        if mark is None:
            raise OpenDecimalMarkError(
                "may have decimals or thousands: give --decimal comma or --decimal point"
            )
        if either[1] == mark:
            return figure
    if grouped := _GROUPED.fullmatch(figure):
        return grouped[1].replace(grouped[2], "") + "." + (grouped[4] or "")
    return figure
