"""KML, as Google Earth, My Maps and GIS programs write it."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element

from wsn_mission_planner.formats.fields.cells.numbers import plain_numbers
from wsn_mission_planner.formats.fields.columns.quantities import HEIGHT
from wsn_mission_planner.formats.fields.layer import WGS84, Feature, Layer, Line, choose_named
from wsn_mission_planner.formats.fields.readers.markup import text_of
from wsn_mission_planner.formats.fields.source import Source, listed, quoted
from wsn_mission_planner.model import InputError


def read_kml(documents: Mapping[str, Element], source: Source) -> Layer:
    """Return the placemarks of a file's documents, or of the folder that `--layer` names."""
    roots = list(documents.values())
    placemarks = [placemark for root in roots for placemark in root.iter("Placemark")]
    links = [text_of(link, "*/href") for root in roots for link in root.iter("NetworkLink")]
    if outside := [quoted(link) for link in links if not link or link not in documents]:
        message = f"links are not followed, so what lies at {listed(outside)} is not read"
        if not placemarks:
            raise InputError(f"{message}: save the places themselves as KML")
        source.warn(message)
    features = [_feature(number, placemark) for number, placemark in enumerate(placemarks, 1)]
    if source.options.layer:
        folders = [e for root in roots for e in root.iter() if e.tag in ("Folder", "Document")]
        name = choose_named([text_of(folder, "name") for folder in folders], [], "folder", source)
        inside = {p for f in folders if text_of(f, "name") == name for p in f.iter("Placemark")}
        features = [
            f for f, placemark in zip(features, placemarks, strict=True) if placemark in inside
        ]
    return Layer("", features, WGS84, "placemark")


def _feature(number: int, placemark: Element) -> Feature:
    properties = {data.get("name", ""): text_of(data, "value") for data in placemark.iter("Data")}
    for data in placemark.iter("SimpleData"):
        properties[data.get("name", "")] = (data.text or "").strip()
    if name := text_of(placemark, "name"):
        properties["name"] = name
    feature = Feature(number, properties)
    for shape in placemark.iter():
        if shape.tag == "Point":
            feature.points += _point(shape)
            feature.z = feature.z or _elevation(shape)
        elif shape.tag in ("LineString", "Track"):
            feature.lines.append(_line(shape))
        elif shape.tag == "Polygon":
            outline = shape.find("outerBoundaryIs/LinearRing")
            holes = map(_line, shape.iterfind("innerBoundaryIs/LinearRing"))
            feature.polygons.append([[] if outline is None else _line(outline), *holes])
    feature.lines += map(
        _line, placemark.findall("LinearRing") + placemark.findall("MultiGeometry/LinearRing")
    )
    if feature.polygons and not any(v and HEIGHT.is_named(k) for k, v in properties.items()):
        properties["height"] = _extruded_height(placemark)
    return feature


def _tuples(shape: Element) -> list[list[str]]:
    """Return longitude, latitude and perhaps altitude of each corner, as text."""
    text = re.sub(" ?, ?", ",", " ".join(text_of(shape, "coordinates").split()))
    return [corner.split(",") for corner in text.split()]


def _line(shape: Element) -> Line:
    # More than three parts are decimal commas, which must not pass for another place.
    return [(p[0], p[1]) if len(p) in (2, 3) else (",".join(p), "") for p in _tuples(shape)]


def _point(shape: Element) -> Line:
    corners = _line(shape)
    return corners if len(corners) <= 1 else [(text_of(shape, "coordinates"), "")]


def _elevation(point: Element) -> str:
    """Return a point's third coordinate, unless that is a height above the ground."""
    is_relative = text_of(point, "altitudeMode").startswith("relative")
    return next((parts[2] for parts in _tuples(point) if len(parts) == 3 and not is_relative), "")


def _extruded_height(placemark: Element) -> str:
    """Return the height of polygons drawn up from the ground; no other altitude tells one."""
    heights_m: list[float] = []
    for polygon in placemark.iter("Polygon"):
        is_raised = text_of(polygon, "altitudeMode") == "relativeToGround"
        cells = [p[2] for ring in polygon.iter("LinearRing") for p in _tuples(ring) if len(p) == 3]
        altitudes_m = plain_numbers(cells)
        if not (is_raised and text_of(polygon, "extrude") in ("1", "true") and altitudes_m):
            return ""
        heights_m += altitudes_m
    return str(max(heights_m))
