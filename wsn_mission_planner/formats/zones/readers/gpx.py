"""GPX: waypoints are masts, and routes and tracks are lines, such as a walked boundary."""

from xml.etree.ElementTree import Element

from wsn_mission_planner.formats.fields.layer import WGS84
from wsn_mission_planner.formats.fields.readers.markup import parse_xml, text_of
from wsn_mission_planner.formats.zones.record import Batch, Record


def read_gpx(text: str) -> Batch:
    """Return every waypoint, route and track."""
    root = parse_xml(text)
    records = []
    for number, point in enumerate(root.findall("wpt"), 1):
        properties = {"name": text_of(point, "name")}
        properties |= {each.tag: each.text or "" for each in point.iterfind("extensions//*")}
        geometry = {"type": "Point", "coordinates": _place(point)}
        records.append(Record("waypoint", number, properties, geometry))
    for noun, tag, points in (("route", "rte", "rtept"), ("track", "trk", "trkseg/trkpt")):
        for number, line in enumerate(root.findall(tag), 1):
            places = [_place(point) for point in line.iterfind(points)]
            properties = {"name": text_of(line, "name")}
            records.append(
                Record(noun, number, properties, {"type": "LineString", "coordinates": places})
            )
    return Batch(records, WGS84, on_earth=True)


def _place(point: Element) -> tuple[str, str]:
    return point.get("lon", ""), point.get("lat", "")
