"""Raster files, opened and checked, and joined where they are tiles of one lattice."""

import glob
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
from numpy.typing import NDArray

from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.height_grid import Floats
from wsn_mission_planner.model.zone import ANY_GROUND_M
from wsn_mission_planner.support.extras import needs_extra

MAX_TILES = 500
# What is taken from a folder. A file that is named may be of any format that GDAL reads.
_SUFFIXES = (".tif", ".tiff", ".hgt", ".hgt.zip", ".asc", ".dem", ".img", ".bil", ".dt1", ".dt2")
_FOOT_M = 0.3048
_UNITS_M = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet", "international foot"), _FOOT_M),
    **dict.fromkeys(("us survey foot", "us survey feet", "ftus", "us-ft", "foot_us"), 1200 / 3937),
}
_ALIGNED_CELLS = 1e-3
# GDAL's cache would otherwise grow to a twentieth of the machine's memory.
_CACHE_BYTES = 64_000_000


@dataclass
class Mosaic:
    """Tiles on one lattice of cells, which is numbered as in the first of them."""

    crs: pyproj.CRS | None
    transform: Any  # from column and row to the coordinates of `crs`
    tiles: list["_Tile"] = field(default_factory=list)

    def offset_of(self, raster: Any, crs: pyproj.CRS | None) -> tuple[int, int] | None:
        """Return a raster's first row and column on this lattice, or None if it is not on it."""
        if crs != self.crs:
            return None
        if crs and crs.is_geographic and abs(raster.transform.c - self.transform.c) > 180:
            return None
        corners = np.array([(0, 0), (raster.width, 0), (0, raster.height)], dtype=float)
        places = applied(raster.transform, corners[:, 0], corners[:, 1])
        shifts = np.column_stack(applied(~self.transform, *places)) - corners
        column, row = np.round(shifts[0])
        is_aligned = np.abs(shifts - (column, row)).max() < _ALIGNED_CELLS
        return (int(row), int(column)) if is_aligned else None

    def clipped(self, rows: range, columns: range) -> tuple[range, range]:
        """Return the least window that holds all that the tiles have of this one."""
        parts = [part for tile in self.tiles if all(part := tile.overlap(rows, columns))]
        if not parts:
            return range(0), range(0)
        down, across = (
            range(min(span.start for span in spans), max(span.stop for span in spans))
            for spans in zip(*parts, strict=True)
        )
        return down, across

    def read(self, rows: range, columns: range) -> NDArray[np.float32]:
        """Return a window in metres, with NaN for a void. The first tile with a height gives it."""
        heights_m = np.full((len(rows), len(columns)), np.nan, np.float32)
        for tile in self.tiles:
            down, across = tile.overlap(rows, columns)
            if down and across:
                part = heights_m[_within(down, rows.start), _within(across, columns.start)]
                np.copyto(part, tile.read(down, across), where=np.isnan(part))
        return heights_m


@dataclass(frozen=True)
class _Tile:
    path: Path
    raster: Any
    row: int
    column: int
    unit_m: float

    def overlap(self, rows: range, columns: range) -> tuple[range, range]:
        height, width = self.raster.shape
        return (
            range(max(rows.start, self.row), min(rows.stop, self.row + height)),
            range(max(columns.start, self.column), min(columns.stop, self.column + width)),
        )

    def read(self, rows: range, columns: range) -> NDArray[np.float32]:
        spans = (_within(rows, self.row), _within(columns, self.column))
        with _naming(self.path), np.errstate(over="ignore", invalid="ignore"):
            values = self.raster.read(
                1, window=tuple((s.start, s.stop) for s in spans), masked=True
            )
            values = values.astype(np.float32).filled(np.nan)
            heights_m = (values * self.raster.scales[0] + self.raster.offsets[0]) * self.unit_m
        # Many files mark their voids with -9999 or -32768, and do not say so.
        is_ground = (heights_m >= ANY_GROUND_M[0]) & (heights_m <= ANY_GROUND_M[1])
        return np.where(is_ground, heights_m, np.float32("nan"))


def applied(transform: Any, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Apply an affine transform. Its own operator for that differs between its versions."""
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f


def _within(span: range, start: int) -> slice:
    return slice(span.start - start, span.stop - start)


def tile_paths(text: str) -> list[Path]:
    """Return the files that are meant: files, folders or patterns, separated by commas."""
    paths: list[Path] = []
    for name in [text] if _exists(text) else [part.strip() for part in text.split(",")]:
        path = Path(name).expanduser()
        if not _exists(str(path)):
            found = sorted(map(Path, glob.glob(str(path))))  # noqa: PTH207 - it may be absolute
        elif path.is_dir():
            found = sorted(file for file in path.iterdir() if file.name.lower().endswith(_SUFFIXES))
        else:
            found = [path]
        if not (files := [file for file in found if name and file.is_file()]):
            raise InputError(f"terrain: there is no elevation raster at {name!r}")
        paths += files
    if len(paths) > MAX_TILES:
        raise InputError(f"terrain: {len(paths):,} files; the limit is {MAX_TILES}")
    return paths


def absolute(text: str) -> str:
    """Return the same files by names that hold in any working folder."""
    return ",".join(str(path.absolute()) for path in tile_paths(text))


def _exists(name: str) -> bool:
    try:
        return Path(name).exists()
    except OSError:  # a long list is too long for one name
        return False


@contextmanager
def opened(paths: Sequence[Path], unit: str | None) -> Iterator[list[Mosaic]]:
    """Open the files, in the order given. `unit` overrides what they say of their heights."""
    with needs_extra("terrain", "reading an elevation raster"):
        import rasterio
    mosaics: list[Mosaic] = []
    with ExitStack() as stack:
        stack.enter_context(rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES, GTIFF_REPORT_COMPD_CS=True))
        for path in paths:
            with _naming(path), warnings.catch_warnings():
                warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                _add(mosaics, path, stack.enter_context(rasterio.open(path.absolute())), unit)
        yield mosaics


def _add(mosaics: list[Mosaic], path: Path, raster: Any, unit: str | None) -> None:
    if raster.count == 0 or (raster.count >= 3 and raster.dtypes[0] == "uint8"):
        raise InputError("it is a picture or a collection, not one band of heights")
    if raster.transform.is_identity or raster.transform.is_degenerate:
        raise InputError("it does not say where its cells lie")
    crs = pyproj.CRS.from_wkt(raster.crs.to_wkt()) if raster.crs else None
    unit_m = _unit_m(unit or raster.units[0], crs)
    crs = None if crs is None or crs.is_engineering else crs.to_2d()
    for mosaic in mosaics:
        if offset := mosaic.offset_of(raster, crs):
            mosaic.tiles.append(_Tile(path, raster, *offset, unit_m))
            return
    mosaics.append(Mosaic(crs, raster.transform, [_Tile(path, raster, 0, 0, unit_m)]))


def _unit_m(stated: str | None, crs: pyproj.CRS | None) -> float:
    advice = "set terrain_unit to m or ft"
    if stated:
        if (name := stated.strip().lower()) not in _UNITS_M:
            raise InputError(f"its heights are in the unknown unit {stated[:20]!r}: {advice}")
        return _UNITS_M[name]
    axes = crs.axis_info if crs else []
    for axis in axes:
        if axis.direction == "up":
            return axis.unit_conversion_factor
    if crs and crs.is_projected and axes[0].unit_conversion_factor != 1:
        raise InputError(
            f"its positions are in {axes[0].unit_name}, and it gives no unit of height: {advice}"
        )
    return 1.0


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    from rasterio.errors import CRSError, RasterioError

    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (RasterioError, CRSError, pyproj.exceptions.ProjError, OSError) as error:
        cause = error.__cause__ or error
        raise InputError(f"{path}: cannot read it as an elevation raster: {cause}") from None
