"""Fields in degrees and in projected systems."""

import math

import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wsn_mission_planner.formats.fields import load_field, localise
from wsn_mission_planner.formats.fields.cells.angles import parse_angle
from wsn_mission_planner.formats.geo import LocalFrame
from wsn_mission_planner.model import FieldOptions, InputError, Origin, Settings

GEOD = pyproj.Geod(ellps="WGS84")
ZURICH = "id,lat,lon\nA,47.37,8.54\nB,47.38,8.55\nC,47.375,8.53\n"


def place(field, index=0):
    sensor = field.sensors[index]
    return LocalFrame(field.origin).to_geographic(sensor.x, sensor.y)


@pytest.mark.parametrize(
    "names",
    [
        "Lat,LONG", "lat,lng", "Latitude_dd,Longitude_dd", "decimalLatitude,decimalLongitude",
        "GPS Lat (WGS84),GPS Lon (WGS84)", "LATDD,LONGDD", "Breitengrad,Längengrad",
        "Latitud,Longitud", "Y (lat),X (lon)", "y [°],x [°]", "纬度,经度",
    ],
)  # fmt: skip
def test_the_usual_names_are_known(read, names):
    field = read(f"id,{names},long_name,latency,lat_error\nA,-33.5,-70.25,oak,4,0.1")
    assert field.geographic
    assert place(field) == pytest.approx((-33.5, -70.25))


@pytest.mark.parametrize(
    "text",
    [
        "lat;lon\n33°30'36\"S;70°15'00\"W",
        "lat;lon\nS 33° 30,6′;W 070° 15′",
        "lat,lon\n33º 30’ 36” S,70º 15’ 0'' W",
        "lat,lon\n-33:30:36,-70 15 00",
        "lat,lon\n33d30m36sS,70-15-00w",
        "lat,lon\n33.51s,70.25 West",
        "lat,lon\n−33.51°,289.75",
        "Latitude (°S),Longitude (°W)\n33.51,70.25",
        "lat,N/S,lon,E/W\n33.51,S,70.25,W",
        "lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\n-33,30,36,-70,15,0",
        "lat,lon,lat_dms,lon_dms\n-33.51,-70.25,33°30'36\"S,70°15'W",
        "lat,lon,aspect\n-33.51,-70.25,E",
        'id,coordinates\nA,"-33.51, -70.25"',
        "id;lon/lat\nA;-70,25 / -33,51",
        "id,position\nA,33°30'36\"S 70°15'W",
        "A,70.25W,33.51S",
        "x,y\n70.25W,33.51S",
    ],
)
def test_a_place_may_be_written_in_any_usual_way(read, text):
    assert place(read(text)) == pytest.approx((-33.51, -70.25))


@pytest.mark.parametrize("names", ["Lat (N/S),Lon (E/W)", "Lat (-S),Lon (-W)", "Lat D M S,Lon"])
def test_a_header_that_only_explains_the_signs_changes_none(read, names):
    assert place(read(f"{names}\n47.5,8.5")) == pytest.approx((47.5, 8.5))


def test_one_swapped_row_does_not_make_degrees_pass_for_metres(read):
    with pytest.raises(InputError, match="look like degrees"):
        read(ZURICH.replace("lat,lon", "y,x") + "D,8.54,47.372")


@given(st.integers(0, 89), st.integers(0, 59), st.integers(0, 5999), st.sampled_from(["", "-"]))
def test_the_sign_covers_minutes_and_seconds(degrees, minutes, hundredths, sign):
    size = degrees + minutes / 60 + hundredths / 360_000
    text = f"{sign}{degrees}°{minutes:02}'{hundredths / 100:05.2f}\""
    assert parse_angle(text, "latitude") == pytest.approx(-size if sign else size)


@pytest.mark.parametrize("cell", ["47°75'", "47.5°30'", "-47 N", "47 O", "4 7 1 2", "N47S", "inf"])
def test_a_doubtful_angle_is_refused(read, cell):
    with pytest.raises(InputError, match="row 2 has no position"):
        read(f"lat,lon\n{cell},8")


@pytest.mark.parametrize("places", [[(-16.8, 179.99), (-16.9, -179.98)], [(60, 10), (62, 14)]])
def test_the_scale_is_true(read, places):
    a, b = read("lat,lon\n" + "\n".join(f"{lat},{lon}" for lat, lon in places)).sensors
    geodesic_m = GEOD.inv(*places[0][::-1], *places[1][::-1])[2]
    assert math.dist((a.x, a.y), (b.x, b.y)) == pytest.approx(geodesic_m, rel=1e-4)


def test_a_projected_system_is_placed_on_earth(read):
    # The old observatory of Bern, which is the Swiss grid's origin.
    field = read("id,E,N\nA,2600000,1200000", crs="EPSG:2056")
    assert field.geographic
    assert place(field) == pytest.approx((46.95108, 7.43864), abs=2e-5)


def test_a_system_in_feet_gives_metres(read):
    a, b = read("Easting (ft),Northing (ft)\n6e6,2.1e6\n6001000,2.1e6", crs="EPSG:2227").sensors
    assert math.dist((a.x, a.y), (b.x, b.y)) == pytest.approx(304.8, abs=0.1)


def test_degrees_are_preferred_to_a_grid_unless_crs_says_otherwise(read, caplog):
    text = "lat,lon,easting,northing\n10,20,500000,0"
    assert place(read(text)) == pytest.approx((10, 20))
    assert "not 'easting' and 'northing'" in caplog.text
    assert place(read(text, crs="EPSG:32632")) == pytest.approx((0, 9))


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        ("lat,lon\n-120.5,38.25", "row 2.*--swap-coordinates", {"swap_coordinates": True}),
        ("lat,lon\n120.5W,38.25N", "row 2.*--swap-coordinates", {"swap_coordinates": True}),
        ("x,y\n-120.5,38.25\n-120.51,38.26", "look like degrees", {"crs": "EPSG:4326"}),
        ("wkt\nPOINT (-120.5 38.25)\nPOINT (-120.51 38.26)", "degrees", {"crs": "EPSG:4326"}),
        ("lat,lon,lat_old\n38.25,-120.5,38.3", "'lat_old'.*--y-column", {"y_column": "lat"}),
        ("lat,lon\n38.25,-120.5\n-9999,-9999", "row 3.*--skip-unplaced", {"skip_unplaced": True}),
    ],
)
def test_an_ambiguous_place_names_the_option_that_settles_it(read, text, message, options):
    with pytest.raises(InputError, match=message):
        read(text)
    assert place(read(text, **options)) == pytest.approx((38.25, -120.5))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (ZURICH + "D,8.54,47.372", {}, "row 5 .'D'.*look swapped"),
        (ZURICH, {"crs": "EPSG:32632"}, "hold degrees"),
        (ZURICH, {"crs": "nonsense"}, "unknown coordinate system"),
        (ZURICH, {"origin": "8.54,47.37"}, "origin is .* km from the nearest sensor"),
        ("lat,lon\n5247000,465000", {}, "row 2.*--crs"),
    ],
)
def test_places_that_cannot_be_meant_are_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_a_sensor_at_zero_zero_is_named_and_does_not_distort_the_rest(read, caplog):
    assert read(ZURICH + "D,0,0").sensors[:3] == read(ZURICH).sensors
    assert "row 5 ('D')" in caplog.text


def test_the_origin_may_be_chosen(read):
    field = read(ZURICH, origin="47.37,8.54")
    assert (field.sensors[0].x, field.sensors[0].y) == pytest.approx((0, 0), abs=1e-6)
    in_metres = read("x,y\n1,2", origin="47.37,8.54")
    assert (in_metres.origin, in_metres.geographic) == (Origin(47.37, 8.54), False)


def test_the_home_and_pads_of_a_geographic_field_become_metres(read):
    field = read(ZURICH)
    given = Settings(home=(47.37, 8.54), fleet={"a": {"pad": (47.38, 8.55)}, "b": {}})
    settings = localise(given, field)
    assert settings.home == pytest.approx((field.sensors[0].x, field.sensors[0].y), abs=1e-6)
    assert settings.fleet[0].pad == pytest.approx(
        (field.sensors[1].x, field.sensors[1].y), abs=1e-6
    )
    assert settings.fleet[1].pad is None
    assert localise(given, read("x,y\n1,2", origin="47,8")) == given


@pytest.mark.parametrize("home", [(8.54, 47.37), (0, 0), (250, 100)])
def test_a_home_that_is_swapped_or_in_metres_is_refused(read, home):
    with pytest.raises(InputError, match=r"home .* LAT,LON"):
        localise(Settings(home=home), read(ZURICH))


@pytest.mark.parametrize(
    "given", [{"home": (47.37, 8.54)}, {"origin": (47.37, 8.54)}, {"no_fly": "pond.geojson"}]
)
def test_any_true_place_exposes_a_file_that_is_swapped_throughout(write, monkeypatch, given):
    ring = [[8.541, 47.371], [8.545, 47.371], [8.545, 47.374]]
    monkeypatch.chdir(
        write(f'{{"type": "Polygon", "coordinates": [{ring}]}}', "pond.geojson").parent
    )
    options = {name: value for name, value in given.items() if name != "home"}
    path, settings = write(ZURICH.replace("lat,lon", "lon,lat")), Settings(home=given.get("home"))
    with pytest.raises(InputError, match=r"near 8\.5400° N, 47\.3750° E.*--swap-coordinates"):
        load_field(path, FieldOptions(**options), settings)
    assert load_field(path, FieldOptions(**options, swap_coordinates=True), settings)[0].geographic


def row_of_loggers(count, latitude=47.37):
    return "".join(f"{latitude + i / 1000},{8.54 + i % 3 / 1000}\n" for i in range(count))


def test_several_slips_in_a_small_field_are_all_named(read, caplog):
    read("lat,lon\n" + row_of_loggers(10) + "48.37,8.54\n47.37,9.54")
    assert "row 12 at 110." in caplog.text
    assert "row 13 at 75." in caplog.text


def test_a_batch_of_swapped_rows_is_refused(read):
    with pytest.raises(InputError, match=r"row 12.*look swapped"):
        read("lat,lon\n" + row_of_loggers(10) + "8.54,47.37\n" * 6)


def test_a_second_site_is_no_slip(read, caplog):
    read("lat,lon\n" + row_of_loggers(10) + row_of_loggers(6, latitude=48))
    assert not caplog.text


def test_a_field_with_no_position_set_gets_a_warning(read, caplog):
    read("lat,lon\n0,0\n0,0")
    assert "never set: row 2, row 3" in caplog.text


@pytest.mark.parametrize(
    ("zone", "crs", "is_doubted"),
    [
        ("55H", 32755, False),
        ("55S", 32755, False),
        ("55", 32655, False),
        ("55H", 32655, True),
        ("55", 32754, True),
    ],
)
def test_a_column_of_utm_zones_is_held_against_the_system(read, caplog, zone, crs, is_doubted):
    read(f"zone,easting,northing\n{zone},320704,5812911", crs=f"EPSG:{crs}")
    assert (f"says {zone}, but" in caplog.text) == is_doubted


@pytest.mark.parametrize("row", ["500000 mE,0 mN", "500000.00 m E,0.00 m N", "500000E,0N"])
def test_eastings_and_northings_may_carry_their_direction(read, row):
    assert place(read(f"easting,northing\n{row}", crs="EPSG:32632")) == pytest.approx((0, 9))


def test_an_o_for_a_hemisphere_is_not_guessed(read):
    with pytest.raises(InputError, match="east in German but west in French"):
        read("lat;lon\n48°23'N;4°29'O")
