"""National grids whose X is the northing, as in Poland, Germany, Switzerland and Japan.

Surveyors there write X for the northing, but GIS programs write X for the easting in every grid.
"""

from wsn_mission_planner.formats.fields.columns.coordinates import Axes
from wsn_mission_planner.formats.fields.columns.names import words_of
from wsn_mission_planner.formats.fields.positions.coordinate_system import System
from wsn_mission_planner.formats.fields.positions.parsing import Positions
from wsn_mission_planner.formats.fields.source import Source, quoted
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.formats.geo import place_text
from wsn_mission_planner.model import InputError

_AREA_MARGIN_DEGREES = 0.5
_DIRECTIONS = ("e", "ost", "rechts", "n", "hoch", "utme", "utmn")


def easting_first(
    table: Table, axes: Axes, given: Positions, system: System, source: Source
) -> Positions:
    """Return the positions in the only order that puts them in the grid's area, or ask for it."""
    options = source.options
    is_settled = options.swap_coordinates or options.x_column or options.y_column
    words = (*words_of(axes.x.name), *words_of(axes.y.name))
    is_named = any(word.startswith(("east", "north")) or word in _DIRECTIONS for word in words)
    if is_settled or is_named or not system.x_is_northing or axes.x not in table.columns:
        return given
    swapped = Positions(given.rows, given.ys, given.xs)
    as_given, as_swapped = (_place_in_area(each, system) for each in (given, swapped))
    x, y = quoted(axes.x.name), quoted(axes.y.name)
    if as_given and as_swapped:
        number = table.columns.index(axes.x) + 1
        raise InputError(
            f"the axis order is in doubt: X is the northing in {system.name}, but GIS programs "
            f"write the easting as X. Give --swap-coordinates if {x} is the northing (the field is "
            f"then near {as_swapped}), or --x-column {number} if it is the easting "
            f"(near {as_given})"
        )
    if not as_swapped:
        return given
    source.warn(
        f"read {x} and {y} in the surveyors' axis order for {system.name}, with the northing "
        f"first, which puts the field near {as_swapped}; --swap-coordinates settles it"
    )
    return swapped


def _place_in_area(positions: Positions, system: System) -> str | None:
    """Return where the middle of the field is, if that is in the system's area."""
    x, y = (sorted(values)[len(values) // 2] for values in (positions.xs, positions.ys))
    longitudes, latitudes = system.to_degrees([x], [y])
    if system.outside_its_area(longitudes, latitudes, _AREA_MARGIN_DEGREES):
        return None
    return place_text(latitudes[0], longitudes[0])
