"""How a field's files are read."""

from dataclasses import dataclass
from functools import partial

from wsn_mission_planner.model.errors import InputError
from wsn_mission_planner.model.field import Origin
from wsn_mission_planner.model.options import check_options, option
from wsn_mission_planner.model.values import Point

_reading = partial(option, None, group="Reading the field")
_several = partial(_reading, kind=str, repeats=True)
_Texts = str | tuple[str, ...] | None
_switch = partial(option, False, group="Reading the field")
ZONE_FILES = ("no_fly", "keep_in")
# Among the nodes, the planner takes these, and the field publisher takes the others.
PLANNER_OPTIONS = (*ZONE_FILES, "permitted_zone", "terrain", "terrain_unit")


@dataclass(frozen=True, kw_only=True)
class FieldOptions:
    """What a file may leave open. Nothing here is needed for an ordinary one."""

    crs: str | None = _reading(
        "Coordinate system of the file, such as EPSG:32632; `local` for plain metres.", str
    )
    origin: Point | None = _reading(
        "LAT,LON of the local frame's 0,0. Default for a geographic field: its centre.",
        tuple,
        count=2,
        unit="degrees",
    )
    no_fly: _Texts = _several("File of no-fly zones and obstacles; there may be several.")
    keep_in: _Texts = _several("File of a boundary that no drone leaves.")
    permitted_zone: _Texts = _several("Name of a zone that you are allowed to enter.")
    terrain: str | None = _reading(
        "Elevation raster, or its tiles: a folder, a pattern, or files separated by commas.", str
    )
    terrain_unit: str | None = _reading(
        "Unit of the raster's heights, where it does not say.", str, choices=("m", "ft")
    )
    id_column: str | None = _reading("Column that holds the sensor ids.", str)
    x_column: str | None = _reading("Column that holds x, the easting or the longitude.", str)
    y_column: str | None = _reading("Column that holds y, the northing or the latitude.", str)
    ignore_columns: str | None = _reading("Columns to leave unread, separated by commas.", str)
    layer: str | None = _reading("Sheet, layer or KML folder that holds the sensors.", str)
    encoding: str | None = _reading("Text encoding of the file, such as cp1252.", str)
    decimal: str | None = _reading(
        "Decimal mark, where a number such as 1,234 leaves it open.",
        str,
        choices=("point", "comma"),
    )
    swap_coordinates: bool = _switch("The file has x and y, or longitude and latitude, swapped.")
    skip_unplaced: bool = _switch("Leave out rows without a position, with a warning.")
    rename_repeats: bool = _switch("Keep sensors that share an id, as `A`, `A (2)` and so on.")
    merge_repeats: bool = _switch("Make one sensor of the rows that are at one place.")
    already_read: _Texts = _several(
        "Journal, CSV of readings or list of ids whose sensors are left out; there may be several."
    )

    def __post_init__(self) -> None:
        check_options(self)
        if self.origin is not None:
            try:
                Origin(*self.origin)
            except InputError as error:
                raise InputError(f"origin is LAT,LON: {error}") from None
