"""From the files that the options name to a field's zones and boundary."""

import gc
import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike

import shapely

from wsn_mission_planner.formats.fields.source import listed, logger, quoted, reading
from wsn_mission_planner.formats.zones.frame import Shape
from wsn_mission_planner.formats.zones.keep_in import boundary_of
from wsn_mission_planner.formats.zones.shapes import Drawn
from wsn_mission_planner.formats.zones.window import Window, choose_window, mission_area
from wsn_mission_planner.formats.zones.zone_file import ZoneFile
from wsn_mission_planner.model import Field, FieldOptions, InputError, Point, Settings
from wsn_mission_planner.model.options import several

_MOST_NAMED = 5
_LEAST_ROOM_M = 150.0  # for detours, between a new sensor and the edge of the window


def with_zones(
    field: Field,
    options: FieldOptions,
    places: Sequence[Point] = (),
    sensor_file: str | PathLike[str] | None = None,
) -> Field:
    """Return the field with the zones of `no_fly` and the boundary of `keep_in` added.

    Only zones near the sensors and the other `places` of the mission, such as pads, are read.
    """
    named = [(path, False) for path in several(options.no_fly)]
    named += [(path, True) for path in several(options.keep_in)]
    if not named:
        return field
    mission = mission_area([*((s.x, s.y) for s in field.sensors), *places] or [(0.0, 0.0)])
    # The other options describe the file of sensors.
    own = ("crs", "encoding", "decimal", "permitted_zone")
    reading_options = FieldOptions(**{name: getattr(options, name) for name in own})
    with _collector_paused():
        files = [
            _opened(*each, field, reading_options, sensor_file) for each in dict.fromkeys(named)
        ]
        field = _with_files(field, files, mission)
        used = {name for file in files for name in file.permits_used}
        del files
    unused = [quoted(name) for name in several(options.permitted_zone) if name not in used]
    if unused:
        warning = f"--permitted-zone: no zone near the field is named {listed(unused)}"
        logger.warning("%s", warning)
        field = field.with_warnings([warning])
    return field


def _opened(
    path: str,
    is_keep_in: bool,
    field: Field,
    options: FieldOptions,
    sensor_file: str | PathLike[str] | None,
) -> ZoneFile:
    is_same = sensor_file and os.path.realpath(path) == os.path.realpath(sensor_file)
    with reading(path, options) as source:
        return ZoneFile(source, field, is_keep_in=is_keep_in, holds_sensors=bool(is_same))


def _with_files(field: Field, files: Sequence[ZoneFile], mission: Shape) -> Field:
    for file in files:
        with reading(file.source.path, None):
            file.refuse_if_elsewhere(mission)
    window = choose_window(files, mission)
    for file, found in zip(files, window.drawn, strict=True):
        with reading(file.source.path, None):
            field = _with_file(field, file, found)
        _warn(file, found, window, mission)
        field = field.with_warnings(file.source.warnings)
    ring = tuple(window.area.exterior.coords) if window.is_partial else None
    return replace(field, zone_window=ring)


def holds(field: Field, places: Collection[Point]) -> bool:
    """Whether the zones that were read for a field also serve these places."""
    if not (field.zone_window and places):
        return True
    inner = shapely.Polygon(field.zone_window).buffer(-_LEAST_ROOM_M)
    return bool(inner.covers(shapely.multipoints(list(places))))


def pads_of(settings: Settings) -> list[Point]:
    """Return the home and the pads that the settings give, which must be in metres."""
    return [pad for pad in (settings.home, *(spec.pad for spec in settings.fleet)) if pad]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Python's garbage collector would go over a large file's lists again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _with_file(field: Field, file: ZoneFile, found: Sequence[Drawn]) -> Field:
    areas = [each for each in found if each.is_keep_in]
    if not areas and (file.is_keep_in or file.has_inclusion_fence):
        raise InputError("it has no boundary to stay in near the field")
    zones = [zone for each in found if not each.is_keep_in for zone in each.zones()]
    keep_in = boundary_of(areas, field.keep_in) if areas else field.keep_in
    return replace(field, zones=(*field.zones, *zones), keep_in=keep_in)


def _warn(file: ZoneFile, found: Sequence[Drawn], window: Window, mission: Shape) -> None:
    """Give one warning for each kind of doubt, which names the nearest zones first."""
    source = file.source
    if not file.count:
        source.warn("it has no zones")
    if left_out := file.count - len(found):
        source.warn(
            f"{left_out:,} of its {file.count:,} features lie more than {window.margin_m / 1000:g} "
            "km from the sensors and pads. They are left out, and no drone flies that far"
        )

    def distance_m(drawn: Drawn) -> float:
        return min((float(shapely.distance(s, mission)) for s, _ in drawn.parts), default=0.0)

    names: dict[str, dict[str, None]] = {}
    for drawn in sorted(found, key=distance_m):
        for doubt in drawn.doubts:
            names.setdefault(doubt, {})[quoted(drawn.record.name)] = None
    for doubt, named in names.items():
        more = f" and {len(named) - _MOST_NAMED:,} more" if len(named) > _MOST_NAMED else ""
        source.warn(f"{', '.join(list(named)[:_MOST_NAMED])}{more}: {doubt}")
