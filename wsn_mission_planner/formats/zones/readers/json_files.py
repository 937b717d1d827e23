"""Zones in JSON: GeoJSON, ED-318, which extends it, ED-269, and QGroundControl's plans."""

from typing import Any

from wsn_mission_planner.formats.fields.readers.geojson import TYPES, declared_crs
from wsn_mission_planner.formats.fields.readers.json_files import parse_json
from wsn_mission_planner.formats.zones.readers.fences import read_qgc
from wsn_mission_planner.formats.zones.record import Batch, Record, circle, collection
from wsn_mission_planner.model import InputError

# ED-269 leaves the name of the list open.
_LISTS = ("features", "UASZoneList", "uasZones", "geozones", "zones", "items")


def read_json(text: str) -> Batch:
    """Return the records of any of these formats."""
    document = parse_json(text)
    if isinstance(document, list):
        document = {"features": document}
    if not isinstance(document, dict):
        document = {}
    if document.get("fileType") in ("Plan", "GeoFence") or "geoFence" in document:
        return read_qgc(document)
    if {"format", "sensors", "routes"} <= document.keys():
        raise InputError("it is a plan file: export it as GeoJSON to use its zones again")
    if document.get("type") in TYPES[1:] or "geometry" in document:
        members = [document]
    else:
        lists = [document[key] for key in _LISTS if isinstance(document.get(key), list)]
        if not lists:
            raise InputError("it is JSON, but not GeoJSON, ED-269, ED-318 or a QGroundControl plan")
        members = [member for each in lists for member in each]
    records = [_record(number, member) for number, member in enumerate(_flat(members), 1)]
    on_earth = any(record.noun == "zone" or _is_ed318(record) for record in records[:100])
    return Batch(records, declared_crs(document.get("crs")), on_earth)


def _flat(members: list[Any]) -> list[Any]:
    """Return the features, with those of any collection among them."""
    features = []
    for member in members:
        inner = member.get("features") if isinstance(member, dict) else None
        if isinstance(inner, list):
            features += _flat(inner)
        else:
            features.append(member)
    return features


def _is_ed318(record: Record) -> bool:
    """Whether it is surely ED-318, and not GeoJSON in a field's own metres."""
    return "identifier" in record.properties and "country" in record.properties


def _record(number: int, member: Any) -> Record:
    if not isinstance(member, dict):
        raise InputError(f"feature {number} is not a JSON object")
    geometry = member if member.get("type") in TYPES[2:] else member.get("geometry")
    properties = member.get("properties")
    if not isinstance(properties, dict):
        properties = {} if geometry is member else member
    if isinstance(geometry, dict) and "horizontalProjection" in geometry:
        geometry = [geometry]
    if not isinstance(geometry, list):
        return Record("feature", number, properties, geometry)
    record = Record("zone", number, properties, collection([*map(_ed269_volume, geometry)]))
    if any(_is_circle_in_feet(volume) for volume in geometry):
        record.doubts = ("a circle whose heights are in feet; its radius is taken as metres",)
    return record


def _ed269_volume(volume: Any) -> Any:
    shape = volume.get("horizontalProjection") if isinstance(volume, dict) else None
    if not isinstance(shape, dict):
        return None
    centre = shape.get("center")
    if str(shape.get("type")).lower() == "circle" and isinstance(centre, list) and centre[1:]:
        shape = circle(centre[0], centre[1], shape.get("radius"))
    layer = {key: value for key, value in volume.items() if key.startswith(("lower", "upper"))}
    return {**shape, "layer": {**layer, "uom": volume.get("uomDimensions")}}


def _is_circle_in_feet(volume: Any) -> bool:
    if not isinstance(volume, dict) or volume.get("uomDimensions") != "FT":
        return False
    shape = volume.get("horizontalProjection")
    return isinstance(shape, dict) and "radius" in shape
