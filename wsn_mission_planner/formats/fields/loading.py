"""The ways in: a file to a field, to its zones, and to settings in its frame."""

import os
from dataclasses import replace
from os import PathLike

from wsn_mission_planner.formats.fields.layer import table_of_points
from wsn_mission_planner.formats.fields.positions.pads import localise
from wsn_mission_planner.formats.fields.readers import read_content
from wsn_mission_planner.formats.fields.sensors.already_read import without_already_read
from wsn_mission_planner.formats.fields.sensors.from_table import field_from
from wsn_mission_planner.formats.fields.source import reading
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.model import Field, FieldOptions, Settings, Zone


def read_field(path: str | PathLike[str], options: FieldOptions | None = None) -> Field:
    """Read the sensors of a file, and the zones and terrain that the options name, into metres."""
    return _on_terrain(_read_flat(path, options), options, None)


def _read_flat(path: str | PathLike[str], options: FieldOptions | None) -> Field:
    with reading(path, options) as source:
        content = read_content(source)
        table = content if isinstance(content, Table) else table_of_points(content, source)
        field = field_from(table, source).with_warnings(source.warnings)
    if options and options.already_read:
        field = without_already_read(field, options.already_read, options)
    if not (options and options.no_fly):
        return field
    from wsn_mission_planner.formats.zones.loading import with_zones  # it imports this package

    is_same_file = os.path.realpath(options.no_fly) == os.path.realpath(path)
    return with_zones(field, options.no_fly, options, holds_sensors=is_same_file)


def load_field(
    path: str | PathLike[str], options: FieldOptions | None = None, settings: Settings | None = None
) -> tuple[Field, Settings]:
    """Read a field, and return it with the settings, whose home and pads are then in its metres."""
    field = _read_flat(path, options)
    settings = localise(settings or Settings(), field)
    return _on_terrain(field, options, settings), settings


def _on_terrain(field: Field, options: FieldOptions | None, settings: Settings | None) -> Field:
    if not (options and options.terrain):
        return field
    from wsn_mission_planner.formats.terrain.loading import with_terrain  # it imports this package

    return with_terrain(field, options.terrain, settings, unit=options.terrain_unit)


def read_zones(
    path: str | PathLike[str], field: Field, options: FieldOptions | None = None
) -> tuple[Zone, ...]:
    """Read a file's polygons into the field's metres. `options` are those of the field."""
    from wsn_mission_planner.formats.zones.loading import with_zones

    return with_zones(replace(field, zones=()), path, options or FieldOptions()).zones
