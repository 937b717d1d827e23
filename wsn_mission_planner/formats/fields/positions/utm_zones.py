"""What a column of UTM zones says of the eastings and northings beside it."""

import re

from wsn_mission_planner.formats.fields.columns.names import words_of
from wsn_mission_planner.formats.fields.positions.parsing import Positions
from wsn_mission_planner.formats.fields.source import Source, quoted
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.model import InputError

_EASTINGS_M = (100_000, 900_000)
_ZONE = re.compile(r"(\d\d?) ?([A-Za-z]?)")
# Bands of latitude. S is in neither: it is a northern band, but also stands for south.
_BANDS = {"S": "CDEFGHJKLM", "N": "NPQRTUVWX"}


def check_utm_zones(table: Table, positions: Positions, given: str | None, source: Source) -> None:
    """Refuse a mix of zones, and warn of one that is not the `given` one, such as `32N`."""
    for column in table.columns:
        if "".join(words_of(column.name)) not in ("zone", "utmzone"):
            continue
        zones = [zone for row in positions.rows if (zone := _ZONE.fullmatch(column.cells[row]))]
        is_utm = all(_EASTINGS_M[0] < x < _EASTINGS_M[1] for x in positions.xs)
        if not is_utm or len(zones) < len(positions.rows):
            continue
        first = zones[0]
        # Eastings of two zones are far apart as numbers, however near they are on the ground.
        for row, zone in zip(positions.rows, zones, strict=True):
            if int(zone[1]) != int(first[1]):
                raise InputError(
                    f"{table.where(row)} is in UTM zone {int(zone[1])}, and the first in "
                    f"{int(first[1])}: bring them into one. If {quoted(column.name)} holds "
                    "something else, name it with --ignore-columns"
                )
        if given and _contradicts(int(first[1]), first[2].upper(), given):
            source.warn(
                f"its column {quoted(column.name)} says {first[0]}, but it is read as UTM zone "
                f"{given}: check --crs"
            )


def _contradicts(number: int, band: str, given: str) -> bool:
    hemispheres = [name for name, bands in _BANDS.items() if band and band in bands]
    return number != int(given[:-1]) or hemispheres not in ([], [given[-1]])
