"""GeoJSON, and the geometries that other readers hand over in its form."""

import re
from typing import Any

from wsn_mission_planner.formats.fields.layer import WGS84, Corner, Feature, Layer, Line
from wsn_mission_planner.formats.fields.source import quoted, refuse_count
from wsn_mission_planner.formats.fields.table import as_cell
from wsn_mission_planner.model import InputError

_SHAPES = ("Point", "LineString", "Polygon")
TYPES = (
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    *_SHAPES,
    *(f"Multi{s}" for s in _SHAPES),
)


def read_geojson(document: dict[str, Any]) -> Layer:
    """Return a collection, a single feature or a bare geometry as a layer."""
    members = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(members, list):
        raise InputError("its FeatureCollection has no list of features")
    refuse_count(len(members), "features")
    features = [_feature(number, member) for number, member in enumerate(members, 1)]
    return Layer("", features, declared_crs(document.get("crs")))


def add_geometry(feature: Feature, geometry: Any) -> None:
    """Add the shapes of a GeoJSON geometry to a feature."""
    if geometry is None:
        return
    try:
        kind = geometry["type"]
        if kind == "GeometryCollection":
            for part in geometry["geometries"]:
                add_geometry(feature, part)
            return
        coordinates = geometry["coordinates"]
        for part in _list(coordinates) if kind.startswith("Multi") else [coordinates]:
            _add_shape(feature, kind.removeprefix("Multi"), part)
    except (AttributeError, KeyError, TypeError):
        name = f" ({quoted(feature.name)})" if feature.name else ""
        raise InputError(f"feature {feature.number}{name} has a broken geometry") from None


def _add_shape(feature: Feature, kind: str, coordinates: Any) -> None:
    if kind == "Point":
        feature.points.append(_corner(coordinates or [None, None]))
        if coordinates and len(coordinates) > 2:
            feature.z = feature.z or as_cell(coordinates[2])
    elif kind == "LineString":
        feature.lines.append(_line(coordinates))
    elif kind == "Polygon":
        feature.polygons.append([_line(ring) for ring in _list(coordinates)])
    else:
        raise KeyError(kind)


def _list(value: Any) -> list[Any]:
    if not isinstance(value, (list, tuple)):
        raise TypeError(value)
    return list(value)


def _corner(position: Any) -> Corner:
    x, y, *_ = [*_list(position), None, None]
    return as_cell(x), as_cell(y)


def _line(positions: Any) -> Line:
    return [_corner(position) for position in _list(positions)]


def _feature(number: int, member: Any) -> Feature:
    if not isinstance(member, dict):
        raise InputError(f"feature {number} is not a JSON object")
    given = member.get("properties")
    properties = (
        {key: as_cell(value) for key, value in given.items()} if isinstance(given, dict) else {}
    )
    if "id" in member:
        # Often only a running number, so it names a sensor only if no property does.
        properties.setdefault("feature id", as_cell(member["id"]))
    feature = Feature(number, properties)
    add_geometry(feature, member if member.get("type") in TYPES[2:] else member.get("geometry"))
    return feature


def declared_crs(crs: Any) -> str:
    """Return the system of an older file. Only a code is taken: a definition may name files."""
    if crs is None or "CRS84" in str(crs):
        return WGS84
    code = re.search(r"(?i)EPSG\D+(?:[\d.]+[:/])?(\d{4,6})\b", str(crs))
    return f"EPSG:{code[1]}" if code else "one that is not an EPSG code"
