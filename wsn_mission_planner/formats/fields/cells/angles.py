"""Latitudes and longitudes: decimal degrees, minutes and seconds, N, S, E and W."""

import re

from wsn_mission_planner.formats.fields.cells.numbers import LONGEST_NUMBER, plain_numbers, tidied

HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
# What keyboards and word processors put in place of the signs for degrees and minutes.
_LOOKALIKES = str.maketrans(
    {**dict.fromkeys("º˚⁰*度", "°"), **dict.fromkeys("′’‘´`分", "'"), **dict.fromkeys("″”“秒", '"')}
)
_FIGURE = r"\d+(?:\.\d*)?"
_HEMISPHERE = "north|south|east|west|[nsew]"
_ANGLE = re.compile(
    rf"""(?P<before>{_HEMISPHERE})?\ *(?P<sign>[-+])?\ *(?P<degrees>{_FIGURE})
    (?:\ *(?:°|degrees|deg|d|[:\ -])
        (?:\ *(?P<minutes>{_FIGURE})
            (?:\ *(?:'|min|(?P<lettered>m)|[:\ -])
                (?:\ *(?P<seconds>{_FIGURE})\ *(?:"|''|sec|(?(lettered)s))?)?
            )?
        )?
    )?\ *(?P<after>{_HEMISPHERE})?""",
    re.VERBOSE,
)


class WrongAxisError(ValueError):
    """A latitude with E or W, or a longitude with N or S."""


def parse_angle(cell: str, axis: str) -> float:
    """Return a cell in degrees, negative to the south and west; ValueError says why not."""
    text = tidied(cell.translate(_LOOKALIKES)).replace(",", ".").lower()
    if plain := plain_numbers([text]):
        return plain[0]
    match = _ANGLE.fullmatch(text) if len(text) <= LONGEST_NUMBER else None
    if not match or (match["before"] and match["after"]):
        if axis == "longitude" and re.fullmatch(r"o\W*\d.*|.*\d\W*o", text[:LONGEST_NUMBER]):
            raise ValueError("has an O, which is east in German but west in French: write E or W")
        raise ValueError(f"is not a {axis}")
    parts = [float(part) for part in match.group("degrees", "minutes", "seconds") if part]
    if not all(part.is_integer() for part in parts[:-1]):
        raise ValueError("has decimals before its last part")
    # Rounding leaves 60 seconds in real files, but never 60 minutes with seconds to follow.
    if any(part > 60 for part in parts[1:]) or (len(parts) == 3 and parts[1] == 60):
        raise ValueError("has more than 59 minutes or seconds")
    letter = (match["before"] or match["after"] or "")[:1].upper()
    if letter and letter not in HEMISPHERES[axis]:
        raise WrongAxisError(f"is not a {axis}: if the two are swapped, give --swap-coordinates")
    if match["sign"] == "-" and letter in ("N", "E"):
        raise ValueError(f"is both negative and {letter}")
    degrees = sum(part / 60.0**place for place, part in enumerate(parts))
    return -degrees if match["sign"] == "-" or letter in ("S", "W") else degrees


def hemisphere_axis(cell: str) -> str | None:
    """Return the axis that a cell's own N, S, E or W shows it to be on."""
    axes = []
    for axis in HEMISPHERES:
        try:
            parse_angle(cell, axis)
        except ValueError:
            continue
        axes.append(axis)
    return axes[0] if len(axes) == 1 else None


def is_marked_angle(cell: str) -> bool:
    """Whether a cell is in degrees by its own sign or letter."""
    return "°" in cell.translate(_LOOKALIKES) or hemisphere_axis(cell) is not None


def is_coordinate(cell: str) -> bool:
    """Whether a cell starts the way that a coordinate does, in any notation."""
    return bool(re.match(r"(?i)(point\s*z?m?\s*)?[-+(\['nsew.,\s]{0,4}\d", tidied(cell[:20])))
