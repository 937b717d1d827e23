"""A terrain as JSON values, for the plan file and the journal.

Each grid is base64 of zlib of little-endian 64-bit floats, row by row from the south. Heights in
whole decimetres, as a raster gives them, are stored as 32-bit counts of those, which is smaller.
"""

import base64
import binascii
import zlib
from typing import Any

import numpy as np

from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.height_grid import MAX_GRID_NODES, Floats, HeightGrid
from wsn_mission_planner.model.terrain import Terrain
from wsn_mission_planner.model.values import as_number

_TYPES = {"decimetres": "<i4", "metres": "<f8"}
_UNKNOWN_DECIMETRES = -(2**31)


def encode_terrain(terrain: Terrain) -> dict[str, Any]:
    """Return a terrain's values."""
    grid = terrain.elevation
    rows, columns = grid.z_m.shape
    return {
        "zero_m": terrain.zero_m,
        "pad_error_m": terrain.pad_error_m,
        **{name: getattr(grid, name) for name in ("west_m", "south_m", "spacing_m")},
        "rows": rows,
        "columns": columns,
        "elevation": _packed(grid.z_m),
        "error": _packed(terrain.error.z_m),
    }


def decode_terrain(values: dict[str, Any]) -> Terrain:
    """Return the terrain, or raise `InputError` with what is wrong."""
    rows, columns = (
        int(as_number(values.get(key), key, 2, MAX_GRID_NODES)) for key in ("rows", "columns")
    )
    if rows * columns > MAX_GRID_NODES:
        raise InputError(f"it has over {MAX_GRID_NODES:,} heights")
    frame: list[Any] = [values.get(key) for key in ("west_m", "south_m", "spacing_m")]
    elevation, error = (
        HeightGrid(frame[0], frame[1], frame[2], _unpacked(values.get(key), key, rows, columns))
        for key in ("elevation", "error")
    )
    zero_m, pad_error_m = (as_number(values.get(key), key) for key in ("zero_m", "pad_error_m"))
    return Terrain(elevation, error, zero_m, pad_error_m)


def _packed(z_m: Floats) -> dict[str, str]:
    counts = np.round(z_m * 10)
    unit = "decimetres" if np.array_equal(counts / 10, z_m, equal_nan=True) else "metres"
    numbers = np.nan_to_num(counts, nan=_UNKNOWN_DECIMETRES) if unit == "decimetres" else z_m
    data = zlib.compress(numbers.astype(_TYPES[unit]).tobytes(), 3)
    return {unit: base64.b64encode(data).decode()}


def _unpacked(stored: Any, name: str, rows: int, columns: int) -> Floats:
    try:
        ((unit, text),) = stored.items()
        data = zlib.decompressobj().decompress(base64.b64decode(text), 8 * rows * columns + 1)
        numbers = np.frombuffer(data, _TYPES[unit]).reshape(rows, columns)
    except (AttributeError, KeyError, TypeError, ValueError, binascii.Error, zlib.error):
        raise InputError(f"its {name} is not {rows} by {columns} packed heights") from None
    if unit == "metres":
        return numbers.astype(float)
    return np.where(numbers == _UNKNOWN_DECIMETRES, np.nan, numbers / 10)
