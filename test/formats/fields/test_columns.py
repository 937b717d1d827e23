"""Columns of ids, of uncertainty and of elevations, and national grids."""

import json

import pytest
from shapely import Point

from wsn_mission_planner.formats.fields import read_field
from wsn_mission_planner.model import InputError


def test_sensors_are_never_numbered_in_silence_beside_a_column_of_names(sample, read):
    field = sample("stat_ids.csv")
    assert [sensor.id for sensor in field.sensors] == ["S1", "S2", "S3"]
    assert "'STAT' repeats its values; --id-column" in field.warnings[0]
    assert "'Kennzeichen'" in read("x,y,Kennzeichen\n1,2,A\n3,4,B").warnings[0]


@pytest.mark.parametrize("name", ["Camera", "trap_no", "Well", "serial_no", "MAC", "locationID"])
def test_usual_columns_of_ids_are_found_anywhere(read, name):
    field = read(f"x,y,{name}\n1,2,17\n3,4,12")
    assert ([sensor.id for sensor in field.sensors], field.warnings) == (["17", "12"], ())


def test_darwin_core_gives_ids_and_position_errors(sample):
    sensors = sample("uncertainty.csv").sensors
    assert [(s.id, s.position_error_m) for s in sensors] == [("Fen1", 60), ("Fen2", 60)]


@pytest.mark.parametrize(
    ("name", "error_m"),
    [("GPS accuracy (m)", 10), ("hAcc", 10), ("horizontal_error_ft", 3.048), ("_gps_precision", 10),
     ("coordinateUncertainty", 10), ("HRMS", 10), ("vertical_accuracy", None), ("hdop", None)],
)  # fmt: skip
def test_an_accuracy_that_a_receiver_states_is_the_position_error(read, name, error_m):
    assert read(f"id,x,y,{name}\nA,1,2,10").sensors[0].position_error_m == error_m


def test_a_stated_accuracy_never_stops_a_plan_or_overrides_the_users_own(read):
    field = read("id,x,y,gps_accuracy\nA,1,2,good\nB,3,4,-9999\nC,5,6,0\nD,7,8,4")
    assert [sensor.position_error_m for sensor in field.sensors] == [None, None, None, 4]
    assert "row 2 ('A'), row 3 ('B')" in field.warnings[0]
    assert read("id,x,y,hAcc,position_error\nA,1,2,9,2").sensors[0].position_error_m == 2
    assert "name it position_error" in read("id,x,y,accuracy\nA,1,2,9").warnings[0]


def test_a_file_without_a_header_may_have_commas_in_its_notes(sample):
    field = sample("no_header_notes.csv", id_column="1", x_column="3", y_column="2")
    assert [sensor.id for sensor in field.sensors] == ["QLA", "QLB", "QLC"]
    assert (field.origin.latitude, field.origin.longitude) == pytest.approx((47.002617, 15.004117))
    with pytest.raises(InputError, match="columns have no names"):
        sample("no_header_notes.csv")


@pytest.mark.parametrize(
    "text",
    [
        "A,10,20,by the gate\nB,30,40,wall, north side\nC,50,60",
        "A 10 20 by the gate\nB 30 40\nC 50 60 oak",
    ],
)
def test_notes_of_any_length_do_not_move_the_numbered_columns(read, text):
    sensors = read(text, x_column="2", y_column="3").sensors
    assert [(s.id, s.x, s.y) for s in sensors] == [("A", 10, 20), ("B", 30, 40), ("C", 50, 60)]


def test_a_decimal_comma_is_not_taken_for_a_note(read):
    with pytest.raises(InputError, match="row 2 has 5 cells"):
        read("A,10,20,oak\nB,30,5,40,elm", x_column="2", y_column="3")


def place(field):
    return pytest.approx((field.origin.latitude, field.origin.longitude), abs=0.005)


def test_an_axis_order_that_could_be_either_is_refused_with_both_places(sample):
    with pytest.raises(InputError, match=r"axis order.*--swap-coordinates.*53\.50.*--x-column 2"):
        sample("northing_first.csv", crs="EPSG:2180")
    assert place(sample("northing_first.csv", crs="EPSG:2180", swap_coordinates=True)) == (53.5, 17)
    assert sample("northing_first.csv", crs="EPSG:2180", x_column="2").origin.longitude > 20


# The old observatory of Bern is the origin of the Swiss grid, where Y is the easting.
@pytest.mark.parametrize(
    ("text", "is_swapped"),
    [("X,Y\n200000,600000", True), ("X,Y\n600000,200000", False), ("E,N\n600000,200000", False)],
)
def test_an_axis_order_that_only_fits_one_way_is_taken(read, text, is_swapped):
    field = read(text, crs="EPSG:21781")
    assert place(field) == (46.951, 7.439)
    assert any("axis order" in warning for warning in field.warnings) == is_swapped


def test_eastings_and_geometries_are_not_in_doubt(read, gdal_write):
    named = read("Northing,Easting\n627975.6,367382.7", crs="EPSG:2180")
    path = gdal_write("f.gpkg", [Point(367382.7, 627975.6)], {"name": ["A"]}, crs="EPSG:2180")
    assert place(named) == (53.5, 17)
    assert place(read_field(path)) == (53.5, 17)


def test_the_accuracy_of_a_datum_shift_is_kept(read):
    # EPSG:1173, NAD27 to WGS 84 (4), states 10 m; its regional versions state 7 m and more.
    assert 5 <= read("lat,lon\n40,-100", crs="EPSG:4267").datum_error_m <= 11
    assert read("lat,lon\n40,-100").datum_error_m == 0
    assert read("x,y\n500000,5000000", crs="+proj=utm +zone=32 +ellps=GRS80").warnings == ()
    unknown = read("x,y\n500000,5000000", crs="+proj=utm +zone=32 +ellps=intl")
    assert "hundreds of metres" in unknown.warnings[0]


@pytest.mark.parametrize(
    ("name", "cells", "relief_m"),
    [
        ("elevation", "600|1000|NA", 400),
        ("Elev (ft)", "1000|2000|-9999", 304.8),
        ("minimumElevationInMeters", "600|1000 m|", 400),
        ("Höhe", "600,5|1.000,5|700", 400),
        ("Z", "-5|20|3", 25),
        ("height", "2|40|10", 0),
        ("altitude_accuracy", "2|40|10", 0),
        ("alt_code", "2|40|10", 0),
    ],
)
def test_a_column_of_elevations_gives_the_relief(read, name, cells, relief_m):
    rows = "".join(f"{n}0;0;{cell}\n" for n, cell in enumerate(cells.split("|")))
    assert read(f"x;y;{name}\n{rows}").relief_m == pytest.approx(relief_m)


@pytest.mark.parametrize(
    ("name", "details"),
    [("f.geojson", {}), ("f.gpkg", {}), ("f.kml", {"driver": "KML"})],
)
def test_the_heights_of_points_give_the_relief(gdal_write, name, details):
    points = [Point(15, 47, 600), Point(15, 47.01, 1000), Point(15, 47.02, 0)]
    assert read_field(gdal_write(name, points, {"name": list("abc")}, **details)).relief_m == 400


def test_gpx_elevations_give_the_relief(read):
    points = "".join(f'<wpt lat="47.0{n}" lon="15"><ele>{n}00</ele></wpt>' for n in (1, 5))
    assert read(f"<gpx>{points}</gpx>").relief_m == 400


def test_heights_above_the_ground_are_no_relief(read):
    pin = "<Placemark><Point><altitudeMode>relativeToGround</altitudeMode><coordinates>{}"
    pins = "".join(pin.format(f"15,4{z},{z}0</coordinates></Point></Placemark>") for z in (1, 9))
    assert read(f"<kml>{pins}</kml>").relief_m == 0
    assert read("wkt\nPOINT Z (0 0 10)\nPOINT Z (90 0 70)").relief_m == 60
    assert read(json.dumps([{"x": 0, "y": 0, "z": 1}, {"x": 9, "y": 0, "z": 8}])).relief_m == 7
