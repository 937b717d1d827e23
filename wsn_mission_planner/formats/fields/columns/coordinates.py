"""Which columns hold the positions."""

from dataclasses import dataclass
from itertools import pairwise

from wsn_mission_planner.formats.fields.cells.angles import (
    hemisphere_axis,
    is_coordinate,
    is_marked_angle,
    parse_angle,
)
from wsn_mission_planner.formats.fields.columns.names import (
    DEGREE_WORDS,
    axes_named,
    axis_of,
    is_plain,
    vocabulary,
    words_of,
)
from wsn_mission_planner.formats.fields.columns.split_coordinates import split_pairs, whole_angles
from wsn_mission_planner.formats.fields.source import Source, listed, quoted
from wsn_mission_planner.formats.fields.table import Column, Table
from wsn_mission_planner.model import InputError

_ANGLES = ("longitude", "latitude")
_LENGTHS = ("x", "y")
_OTHER_PLACES = vocabulary("base home pad launch takeoff origin gateway receiver")
_FLAGS = ("--x-column", "--y-column")
_CHOOSE = "--x-column and --y-column"
# Decimal degrees beside the same place in whole seconds differ by up to half a second.
_SAME_DEGREES = 2e-4


@dataclass(frozen=True)
class Axes:
    """The columns of x or the longitude, and of y or the latitude."""

    x: Column
    y: Column
    # The columns themselves say so; otherwise only a coordinate system can.
    in_degrees: bool = False


def choose_axes(table: Table, source: Source, *, prefer_lengths: bool) -> Axes:
    """Return the columns of the positions, or say why they cannot be told."""
    options = source.options
    wanted = (options.x_column, options.y_column)
    chosen = [table.column(w, flag) if w else None for w, flag in zip(wanted, _FLAGS, strict=True)]
    if table.geometry and not any(chosen):
        x, y = table.geometry
    elif chosen[0] and chosen[1]:
        x, y = chosen[0], chosen[1]
    elif table.has_header:
        x, y = _by_name(table, chosen, source, prefer_lengths=prefer_lengths)
    else:
        x, y = _by_place(table, source)
    if x is y:
        raise InputError(f"both coordinates would come from {quoted(x.name)}: give {_CHOOSE}")
    in_degrees = any(map(_says_degrees, (x, y)))
    if in_degrees:
        x, y = whole_angles(x, table), whole_angles(y, table)
    return Axes(y, x, in_degrees) if options.swap_coordinates else Axes(x, y, in_degrees)


def _says_degrees(column: Column) -> bool:
    return (
        axis_of(column.name) in _ANGLES
        or bool(DEGREE_WORDS.intersection(words_of(column.name)))
        or all(map(is_marked_angle, [cell for cell in column.cells[:20] if cell] or [""]))
    )


def _by_name(
    table: Table, chosen: list[Column | None], source: Source, *, prefer_lengths: bool
) -> tuple[Column, Column]:
    kinds = [_LENGTHS, _ANGLES] if prefer_lengths else [_ANGLES, _LENGTHS]
    if given := chosen[0] or chosen[1]:
        kinds = [kind for kind in kinds if axis_of(given.name) in kind] or kinds
    found = {
        kind: [
            [own] if own else _candidates(table, axis)
            for own, axis in zip(chosen, kind, strict=True)
        ]
        for kind in kinds
    }
    complete = [kind for kind in kinds if all(found[kind])]
    filled = [k for k in complete if all(_has_coordinates(columns[0]) for columns in found[k])]
    if not filled and (pair := split_pairs(table, source)):
        return pair
    if not complete:
        raise InputError(
            f"found no columns of latitude and longitude, or of x and y, among {table.names}: "
            f"name them with {_CHOOSE}"
        )
    kind = (filled or complete)[0]
    x, y = (_only(found[kind][i], kind[i], _FLAGS[i], source) for i in range(2))
    if len(filled) > 1 and not source.options.crs:
        others = " and ".join(quoted(columns[0].name) for columns in found[filled[1]])
        source.warn(
            f"read the columns {quoted(x.name)} and {quoted(y.name)}, not {others}; "
            f"{_CHOOSE} settle it"
        )
    return x, y


def _has_coordinates(column: Column) -> bool:
    return any(map(is_coordinate, column.cells))


def _candidates(table: Table, axis: str) -> list[Column]:
    named = [column for column in table.columns if axis_of(column.name) == axis]
    # A lone E or N is more often something else, such as a count.
    named = [column for column in named if axes_named(column.name)] or named
    return [column for column in named if _has_coordinates(column)] or named[:1]


def _only(candidates: list[Column], axis: str, flag: str, source: Source) -> Column:
    """Return the one column that the candidates come down to."""
    # Of copies in several notations, decimal degrees lose the least to rounding.
    best = min(
        candidates,
        key=lambda column: (any(map(is_marked_angle, column.cells[:5])), not is_plain(column.name)),
    )
    rivals = [
        column for column in candidates if column is not best and not _agree(best, column, axis)
    ]
    if not rivals:
        return best
    names = listed([quoted(column.name) for column in rivals])
    if is_plain(best.name) and all(_is_of_something_else(c.name, axis) for c in rivals):
        source.warn(f"read {axis} from {quoted(best.name)}, not from {names}; {flag} settles it")
        return best
    raise InputError(
        f"the columns {quoted(best.name)} and {names} could each hold the {axis}: "
        f"choose one with {flag}"
    )


def _is_of_something_else(name: str, axis: str) -> bool:
    """`wind_x` and `base_lat` are no sensor's position, but `lat_new` may well be."""
    return not is_plain(name) if axis in _LENGTHS else not _OTHER_PLACES.isdisjoint(words_of(name))


def _agree(first: Column, second: Column, axis: str) -> bool:
    try:
        return all(
            a == b
            or (
                axis in _ANGLES
                and abs(parse_angle(a, axis) - parse_angle(b, axis)) < _SAME_DEGREES
                and is_marked_angle(a) != is_marked_angle(b)
            )
            for a, b in zip(first.cells, second.cells, strict=True)
        )
    except ValueError:
        return False


def _by_place(table: Table, source: Source) -> tuple[Column, Column]:
    """Read a table without a header as `x y` or `id x y`, unless it has N, S, E and W."""
    columns = [column for column in table.columns if any(column.cells)]
    marked = {hemisphere_axis(column.cells[0]): column for column in columns[-2:]}
    if set(marked) == set(_ANGLES):
        return marked["longitude"], marked["latitude"]
    if not (len(columns) == 2 or (len(columns) == 3 and _could_be_ids(columns[0]))):
        raise InputError(
            f"its {len(columns)} columns have no names: add a header such as id,x,y, or give "
            f"their numbers to {_CHOOSE}"
        )
    order = "id, x, y" if len(columns) == 3 else "x, y"
    source.warn(f"it has no header, so its columns are read as {order}; {_CHOOSE} settle it")
    return columns[-2], columns[-1]


def _could_be_ids(column: Column) -> bool:
    cells = column.cells
    if all(cell.isdecimal() and len(cell) < 20 for cell in cells):
        return all(int(a) < int(b) for a, b in pairwise(cells))
    return any(cell[:1].isalpha() for cell in cells)
