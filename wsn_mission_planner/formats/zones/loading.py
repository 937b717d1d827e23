"""From zone files to a field's zones."""

from dataclasses import replace
from os import PathLike

from wsn_mission_planner.formats.fields.readers import ZONE_FORMATS, read_content
from wsn_mission_planner.formats.fields.source import reading
from wsn_mission_planner.formats.fields.table import Table
from wsn_mission_planner.formats.zones.polygons import zones_from
from wsn_mission_planner.model import Field, FieldOptions, InputError


def with_zones(
    field: Field, path: str | PathLike[str], options: FieldOptions, *, holds_sensors: bool = False
) -> Field:
    """Return the field with a file's zones added, and the warnings that reading it gave."""
    # The other options describe the file of sensors.
    with reading(path, FieldOptions(crs=options.crs, encoding=options.encoding)) as source:
        content = read_content(source, for_zones=True)
        if isinstance(content, Table):
            raise InputError(ZONE_FORMATS)
        zones = zones_from(content, field, source, holds_sensors=holds_sensors)
    return replace(field, zones=(*field.zones, *zones)).with_warnings(source.warnings)
