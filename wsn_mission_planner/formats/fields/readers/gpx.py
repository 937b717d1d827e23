"""GPX, as handheld receivers write it."""

from xml.etree.ElementTree import Element

from wsn_mission_planner.formats.fields.layer import WGS84, Feature, Layer
from wsn_mission_planner.formats.fields.readers.markup import text_of
from wsn_mission_planner.model import InputError


def read_gpx(root: Element) -> Layer:
    """Return the waypoints, or the points of the routes if there are none."""
    points = root.findall("wpt") or root.findall("rte/rtept")
    if not points and root.find("trk") is not None:
        raise InputError("it has a track, but no waypoints for sensors")
    features = [_feature(number, point) for number, point in enumerate(points, 1)]
    return Layer("", features, WGS84, "waypoint")


def _feature(number: int, point: Element) -> Feature:
    properties = {tag: text_of(point, tag) for tag in ("name", "cmt", "desc")}
    for extension in point.iterfind("extensions//*"):
        properties.setdefault(extension.tag, (extension.text or "").strip())
    place = point.get("lon", "").strip(), point.get("lat", "").strip()
    return Feature(number, properties, [place], z=text_of(point, "ele"))
