"""The ways in: a file to a field, to its zones, and to settings in its frame."""

from os import PathLike

from wsn_mission_planner.formats.fields.layer import table_of_points
from wsn_mission_planner.formats.fields.positions.pads import localise
from wsn_mission_planner.formats.fields.readers import read_content
from wsn_mission_planner.formats.fields.sensors.already_read import without_already_read
from wsn_mission_planner.formats.fields.sensors.from_table import field_from
from wsn_mission_planner.formats.fields.source import reading
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.model import Field, FieldOptions, Settings


def read_field(path: str | PathLike[str], options: FieldOptions | None = None) -> Field:
    """Read the sensors of a file, and the zones and terrain that the options name, into metres."""
    return _with_site(_read_sensors(path, options), path, options, None)


def _read_sensors(path: str | PathLike[str], options: FieldOptions | None) -> Field:
    with reading(path, options) as source:
        content = read_content(source)
        table = content if isinstance(content, Table) else table_of_points(content, source)
        field = field_from(table, source).with_warnings(source.warnings)
    if options and options.already_read:
        field = without_already_read(field, options)
    return field


def load_field(
    path: str | PathLike[str], options: FieldOptions | None = None, settings: Settings | None = None
) -> tuple[Field, Settings]:
    """Read a field, and return it with the settings, whose home and pads are then in its metres."""
    field = _read_sensors(path, options)
    settings = localise(settings or Settings(), field)
    return _with_site(field, path, options, settings), settings


def _with_site(
    field: Field, path: str | PathLike[str], options: FieldOptions | None, settings: Settings | None
) -> Field:
    """Add the zones and the terrain. Both of their packages import this one."""
    if options and (options.no_fly or options.keep_in):
        from wsn_mission_planner.formats.zones.loading import pads_of, with_zones

        field = with_zones(field, options, pads_of(settings or Settings()), path)
    if options and options.terrain:
        from wsn_mission_planner.formats.terrain.loading import with_terrain

        field = with_terrain(field, options.terrain, settings, unit=options.terrain_unit)
    return field
