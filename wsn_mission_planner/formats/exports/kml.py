"""The whole plan as KML, with the routes at their flight levels."""

from collections.abc import Sequence
from itertools import cycle
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import shapely

from wsn_mission_planner.formats.exports.features import Feature, features_of
from wsn_mission_planner.formats.exports.georeference import DEGREE_DIGITS
from wsn_mission_planner.model import Plan

_FOLDERS = {
    "pad": "Pads",
    "route": "Routes",
    "stop": "Stops",
    "sensor": "Sensors",
    "unserved": "Unserved sensors",
    "zone": "Zones",
    "keep-in": "Keep-in boundary",
}


def kml_text(plan: Plan) -> str:
    """Return a document with a folder for each kind of feature."""
    features = features_of(plan)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    _add_text(document, name="Mission")
    for colour in sorted({feature.colour for feature in features}):
        _add_style(document, colour)
    for kind, title in _FOLDERS.items():
        if members := [feature for feature in features if feature.kind == kind]:
            folder = SubElement(document, "Folder")
            _add_text(folder, name=title)
            for feature in members:
                _add_placemark(folder, feature)
    ElementTree.indent(root, space=" ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _add_text(parent: Element, **children: str) -> None:
    for tag, text in children.items():
        SubElement(parent, tag).text = text


def _add_style(document: Element, colour: str) -> None:
    blue_green_red = colour[5:7] + colour[3:5] + colour[1:3]
    style = SubElement(document, "Style", id=f"c{colour[1:]}")
    _add_text(SubElement(style, "IconStyle"), color=f"ff{blue_green_red}", scale="0.7")
    _add_text(SubElement(style, "LabelStyle"), scale="0.7")
    _add_text(SubElement(style, "LineStyle"), color=f"ff{blue_green_red}", width="3")
    _add_text(SubElement(style, "PolyStyle"), color=f"55{blue_green_red}")


def _add_placemark(folder: Element, feature: Feature) -> None:
    # Facts go in ExtendedData: viewers take a description for HTML.
    placemark = SubElement(folder, "Placemark")
    _add_text(placemark, name=feature.name, styleUrl=f"#c{feature.colour[1:]}")
    facts = SubElement(placemark, "ExtendedData")
    for name, value in {**feature.properties, "kind": feature.kind}.items():
        _add_text(SubElement(facts, "Data", name=name), value=str(value))
    geometry, altitudes_m = feature.geometry, feature.altitudes_m
    shape = SubElement(placemark, geometry.geom_type)
    if any(altitudes_m):
        extrude = str(int(feature.kind != "route"))
        _add_text(shape, extrude=extrude, altitudeMode="relativeToGround")
    elif geometry.geom_type != "Point":
        _add_text(shape, tessellate="1")
    if geometry.geom_type != "Polygon":
        _add_coordinates(shape, geometry, altitudes_m)
        return
    for index, ring in enumerate(shapely.get_rings(geometry)):
        boundary = SubElement(shape, "innerBoundaryIs" if index else "outerBoundaryIs")
        _add_coordinates(SubElement(boundary, "LinearRing"), ring, altitudes_m)


def _add_coordinates(
    parent: Element, geometry: shapely.Geometry, altitudes_m: Sequence[float]
) -> None:
    SubElement(parent, "coordinates").text = " ".join(
        f"{longitude:.{DEGREE_DIGITS}f},{latitude:.{DEGREE_DIGITS}f},{altitude_m:g}"
        for (longitude, latitude), altitude_m in zip(
            geometry.coords, cycle(altitudes_m), strict=False
        )
    )
