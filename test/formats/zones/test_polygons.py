"""Polygons from GeoJSON, KML and GIS files."""

import json

import pytest
from shapely import MultiPolygon, Point, Polygon, box

from test.rigs.zone_files import GEOD, collection, feature
from wsn_mission_planner.formats.fields import read_field
from wsn_mission_planner.model import FieldOptions, InputError, Zone

METRES = "x,y\n0,0\n100,100"
DEGREES = "lat,lon\n47.37,8.54\n47.38,8.55"
SQUARE = [[10, 10], [50, 10], [50, 50], [10, 50], [10, 10]]
POND = [[8.541, 47.371], [8.545, 47.371], [8.545, 47.374], [8.541, 47.371]]


@pytest.fixture
def zones(write):
    def zones(field, content, **options):
        path = write(content, "zones") if isinstance(content, str) else content
        return read_field(write(field), FieldOptions(no_fly=str(path), **options)).zones

    return zones


def test_zones_of_a_field_in_metres_are_taken_as_they_are(zones):
    hole = [[20, 20], [30, 20], [20, 30]]
    text = collection(feature([SQUARE, hole], Name="barn", height_ft="100"), feature([SQUARE]))
    assert zones(METRES, text) == (Zone("barn", SQUARE, (hole,), 30.48), Zone("zone 2", SQUARE))


@pytest.mark.parametrize("name", ["z.geojson", "z.kml", "z.gpkg", "z.shp"])
def test_names_heights_parts_and_holes_are_read_at_their_true_size(zones, gdal_write, name):
    island = box(8.542, 47.372, 8.543, 47.373)
    parts = [box(8.541, 47.371, 8.545, 47.374) - island, box(8.547, 47.371, 8.548, 47.372)]
    details = {"driver": "KML"} if name == "z.kml" else {}
    path = gdal_write(name, [MultiPolygon(parts)], {"name": ["lake"], "height": [12.5]}, **details)
    found = zones(DEGREES, path)
    assert [(zone.name, zone.height_m, len(zone.holes)) for zone in found] == [
        ("lake (part 1)", 12.5, 1),
        ("lake (part 2)", 12.5, 0),
    ]
    for zone, part in zip(found, parts, strict=True):
        assert zone.polygon.area == pytest.approx(
            abs(GEOD.geometry_area_perimeter(part)[0]), rel=1e-4
        )


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8"])
def test_the_field_s_code_page_serves_its_zones_unless_they_are_utf8(zones, write, encoding):
    text = json.dumps(feature([SQUARE], name="Пруд"), ensure_ascii=False)
    path = write(text.encode(encoding), "zones.json")
    assert zones(METRES, path, encoding="cp1251")[0].name == "Пруд"


def test_a_small_round_obstacle_is_not_taken_for_degrees(zones):
    mast = Point(40, 30).buffer(2)
    assert zones(METRES, collection(feature([list(mast.exterior.coords)])))[0].polygon == mast


def test_a_zone_may_straddle_the_180th_meridian(zones):
    ring = [[179.999, -16.8], [-179.999, -16.8], [-179.999, -16.799], [179.999, -16.799]]
    (zone,) = zones("lat,lon\n-16.8,179.99", collection(feature([ring])))
    assert zone.polygon.area == pytest.approx(
        GEOD.geometry_area_perimeter(Polygon(ring))[0], rel=1e-4
    )


def test_a_long_edge_follows_its_parallel(zones):
    ring = [[8, 47.37], [9, 47.37], [9, 48], [8, 48]]
    (zone,) = zones("lat,lon\n47.37,8.5", collection(feature([ring])))
    # The chord between its ends passes 90 m north of the sensor.
    assert zone.polygon.bounds[1] == pytest.approx(0, abs=0.2)


def test_zones_may_be_in_the_projected_system_of_the_field(zones):
    ring = [[500_000 + x, 5_200_000 + y] for x, y in SQUARE]
    (zone,) = zones("x,y\n500000,5200000", collection(feature([ring])), crs="EPSG:32632")
    assert zone.polygon.bounds == pytest.approx((10, 10, 50, 50), abs=0.05)


@pytest.mark.parametrize(("mode", "height_m"), [("relativeToGround", 25), ("absolute", None)])
def test_only_a_polygon_raised_from_the_ground_has_a_height(zones, mode, height_m):
    corners = " ".join(f"{x},{y},25" for x, y in POND)
    kml = (
        f"<kml><Placemark><Polygon><extrude>1</extrude><altitudeMode>{mode}</altitudeMode>"
        f"<outerBoundaryIs><LinearRing><coordinates>{corners}</coordinates></LinearRing>"
        "</outerBoundaryIs></Polygon></Placemark></kml>"
    )
    assert zones(DEGREES, kml)[0].height_m == height_m


def test_a_height_of_zero_does_not_open_a_zone(zones, caplog):
    assert zones(METRES, collection(feature([SQUARE], height=0)))[0].height_m is None
    assert "height 0" in caplog.text


def test_one_file_may_hold_both_sensors_and_zones(write):
    path = write(collection(feature([8.54, 47.37], "Point", radius=50), feature([POND])), "f.json")
    field = read_field(path, FieldOptions(no_fly=str(path)))
    assert (len(field.sensors), len(field.zones)) == (1, 1)


@pytest.mark.parametrize(
    ("field", "shape", "message"),
    [
        (METRES, feature([[[0, 0], [9, 9]]]), "fewer than 3 corners"),
        (METRES, feature([]), "fewer than 3 corners"),
        (METRES, feature([[[0, 0], [9, None], [9, 0]]]), "not two numbers"),
        (METRES, feature(SQUARE), "broken geometry"),
        (METRES, feature([5, 5], "Point", radius="wide"), "is not a number"),
        (METRES, feature([5, 5], "Point", {"extent": {"subType": "Circle"}}), "without a radius"),
        (METRES, feature([SQUARE], height="tall"), ""),
        (METRES, feature([SQUARE], height=-3), "at least 0"),
        (METRES, feature([POND]), "looks like longitude and latitude"),
        (DEGREES, feature([[corner[::-1] for corner in POND]]), "km from the field"),
        (DEGREES, feature([[[0, 0], [400, 0], [0, 400]]]), "out of range"),
    ],
)
def test_a_zone_that_cannot_be_used_is_named(zones, field, shape, message):
    shape["properties"]["name"] = "marsh"
    with pytest.raises(InputError, match=f"zones: feature 1.*'marsh'.*{message}"):
        zones(field, collection(shape))
