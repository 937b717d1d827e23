"""GeoPackages and Shapefiles, on GDAL through pyogrio.

GDAL takes some paths for addresses and some contents for links to other data. So it is only ever
given a private copy, under a name of ours, of a file that starts as one of these two formats.
"""

import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from typing import Any

import shapely

from wsn_mission_planner.formats.fields.layer import Feature, Layer
from wsn_mission_planner.formats.fields.readers.archive import Archive
from wsn_mission_planner.formats.fields.readers.geojson import add_geometry
from wsn_mission_planner.formats.fields.source import Source, quoted, read_bytes, refuse_count
from wsn_mission_planner.formats.fields.table import as_cell, same_name
from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.limits import MAX_SENSORS
from wsn_mission_planner.support.extras import needs_extra

with needs_extra("gis", "reading a GeoPackage or a Shapefile"):
    import pyogrio

_SHAPEFILE_START = b"\0\0\x27\x0a"
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_APPLICATION_ID = slice(68, 72)


def read_gis_file(data: bytes, source: Source) -> list[Layer]:
    """Return the layers of a GeoPackage, or of a Shapefile with the parts that lie beside it."""
    path = source.path
    if data.startswith(_SHAPEFILE_START):
        beside = {
            suffix: read_bytes(part)
            for suffix in _SHAPEFILE_PARTS[1:]
            for part in (path.with_suffix(suffix.upper()), path.with_suffix(suffix))
            if part.is_file()
        }
        return [_read_shapefile(path.stem, {".shp": data, **beside}, source)]
    if data[_APPLICATION_ID] not in (b"GPKG", b"GP10", b"GP11"):
        raise InputError("it is an SQLite database, but not a GeoPackage")
    parts = {".gpkg": data}
    # While QGIS has the file open, the latest edits are in its log.
    if (log := path.with_name(path.name + "-wal")).is_file():
        parts[".gpkg-wal"] = read_bytes(log)
    return _read_copy(parts, "GeoPackage", source)


def read_zipped_shapefiles(archive: Archive, source: Source) -> list[Layer]:
    """Return a layer for each Shapefile of an archive."""
    names = {name.lower(): name for name in archive.names}
    layers = []
    for name in archive.ending_in(".shp"):
        members = {suffix: names.get(name[:-4].lower() + suffix) for suffix in _SHAPEFILE_PARTS}
        parts = {suffix: archive.read(member) for suffix, member in members.items() if member}
        layers.append(_read_shapefile(PurePosixPath(name).stem, parts, source))
    return layers


def _read_shapefile(name: str, parts: Mapping[str, bytes], source: Source) -> Layer:
    if not parts[".shp"].startswith(_SHAPEFILE_START):
        raise InputError(f"{quoted(name)} is not a Shapefile")
    if ".shx" not in parts:
        raise InputError(f"the Shapefile's part {quoted(name + '.shx')} is missing")
    if ".dbf" not in parts:
        source.warn(f"{quoted(name + '.dbf')} is missing, and with it the names and properties")
    if ".prj" in parts:
        # pyogrio fails on a system whose name is in a code page, as in "Gauß-Krüger".
        parts = {**parts, ".prj": parts[".prj"].decode("ascii", "ignore").encode()}
    (layer,) = _read_copy(parts, "Shapefile", source)
    return Layer(name, layer.features, layer.crs)


def _read_copy(parts: Mapping[str, bytes], kind: str, source: Source) -> list[Layer]:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", RuntimeWarning)
        copies = [Path(folder, "field" + suffix) for suffix in parts]
        for copy, data in zip(copies, parts.values(), strict=True):
            copy.write_bytes(data)
        try:
            names = [name for name, shape in pyogrio.list_layers(copies[0]) if shape]
            chosen = [name for name in names if same_name(name, source.options.layer or "")]
            encoding = source.options.encoding if kind == "Shapefile" else None
            layers = [_read_layer(copies[0], name, encoding) for name in chosen or names]
        except InputError:
            raise
        except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
            cause = str(error).replace(folder, "")
            raise InputError(f"it is not a readable {kind}: {quoted(cause)}") from None
    for note in {str(n.message).replace(folder, "") for n in notes if n.category is RuntimeWarning}:
        source.warn(f"GDAL says {note!r}")
    return layers


def _read_layer(path: Path, name: str, encoding: str | None) -> Layer:
    details, _, shapes, fields = pyogrio.raw.read(
        path,
        layer=name,
        encoding=encoding,
        max_features=MAX_SENSORS + 1,
        datetime_as_string=True,
    )
    refuse_count(len(shapes), "features")
    columns: dict[str, Any] = {
        key: values.tolist() for key, values in zip(details["fields"], fields, strict=True)
    }
    features = []
    for index, shape in enumerate(shapely.from_wkb(shapes)):
        feature = Feature(index + 1, {key: as_cell(cells[index]) for key, cells in columns.items()})
        add_geometry(feature, None if shape is None or shape.is_empty else shape.__geo_interface__)
        features.append(feature)
    crs = details["crs"]
    is_undefined = (
        not crs or "undefined" in crs[:40].lower() or crs.startswith(("LOCAL_CS", "ENGCRS"))
    )
    return Layer(name, features, None if is_undefined else crs)
