"""Elevation rasters of the usual kinds, against the formula that each was made from."""

import tracemalloc

import numpy as np
import pyproj
import pytest

from test.rigs.hills import CRS, ORIGIN, cliffs, made_up_raster, write_raster
from wsn_mission_planner import (
    Field,
    FieldOptions,
    InputError,
    Origin,
    Sensor,
    Settings,
    load_field,
    with_terrain,
)
from wsn_mission_planner.formats.geo import LocalFrame

PLACES = np.array([(-400.0, -300.0), (350.0, -250.0), (20.0, 410.0)])
SENSORS = tuple(Sensor(f"S{n}", x, y) for n, (x, y) in enumerate(PLACES.tolist(), 1))
FIELD = Field(SENSORS, origin=ORIGIN, geographic=True)


def slope_m(x, y):
    return 800 + 0.2 * x - 0.1 * y


def sloping(crs, cell, cells=120, origin=ORIGIN):
    """Return `slope_m` on cells of a system round an origin, and their west and north edges."""
    to_raster = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    east, north = to_raster.transform(origin.longitude, origin.latitude)
    along = (np.arange(cells) - cells / 2 + 0.5) * cell
    cell_places = np.meshgrid(east + along, north - along)
    longitude, latitude = to_raster.transform(*cell_places, direction="INVERSE")
    z_m = slope_m(*LocalFrame(origin).to_local(latitude, longitude))
    return z_m, east - cells / 2 * cell, north + cells / 2 * cell


def assert_is_the_slope(field, within_m=0.1):
    x, y = np.random.default_rng(0).uniform(-400, 400, (2, 500))
    assert field.terrain.elevation.at(x, y) == pytest.approx(slope_m(x, y), abs=within_m)


@pytest.mark.parametrize(
    ("crs", "cell", "name", "driver"),
    [
        (CRS, 20, "a.tif", "GTiff"),
        ("EPSG:4326", 1 / 3600, "a.tif", "GTiff"),
        ("EPSG:3857", 30, "a.img", "HFA"),
        ("EPSG:3035", 25, "a.tif", "GTiff"),  # its northing comes first
        (CRS, 20, "a.asc", "AAIGrid"),
    ],
)
def test_any_system_and_format_gives_the_same_ground(tmp_path, crs, cell, name, driver):
    z_m, west, north = sloping(crs, cell)
    path = write_raster(tmp_path / name, z_m, west, north, cell, crs, driver=driver)

    assert_is_the_slope(with_terrain(FIELD, path))


def test_an_srtm_tile_is_placed_by_its_name(tmp_path):
    latitude, longitude = np.meshgrid(np.linspace(47, 46, 1201), np.linspace(11, 12, 1201))
    near = np.s_[560:640, 560:640]
    z_m = np.full(latitude.shape, -32768.0)
    z_m[near] = slope_m(*LocalFrame(ORIGIN).to_local(latitude.T[near], longitude.T[near]))
    z_m.round().astype(">i2").tofile(tmp_path / "N46E011.hgt")

    assert_is_the_slope(with_terrain(FIELD, tmp_path), within_m=0.6)


@pytest.mark.parametrize("how", ["band", "vertical system", "option"])
def test_feet_become_metres(tmp_path, how):
    origin = Origin(37.5, -120.5)
    z_m, west, north = sloping("EPSG:2227", 60, origin=origin)
    crs = "EPSG:2227+6360" if how == "vertical system" else "EPSG:2227"
    unit = "ft" if how == "band" else None
    path = write_raster(tmp_path / "a.tif", z_m / 0.3048, west, north, 60, crs, unit=unit)
    field = Field(SENSORS, origin=origin)

    assert_is_the_slope(with_terrain(field, path, unit="ft" if how == "option" else None))
    if how == "option":
        with pytest.raises(InputError, match=r"a.tif: .* no unit of height: set terrain_unit"):
            with_terrain(field, path)


@pytest.mark.parametrize("names", ["{0}", "{0}/*.tif", "{0}/west.tif,{0}/east.tif"])
def test_tiles_meet_without_a_seam(tmp_path, names):
    z_m, west, north = sloping(CRS, 20)
    write_raster(tmp_path / "west.tif", z_m[:, :60], west, north, 20)
    write_raster(tmp_path / "east.tif", z_m[:, 60:], west + 1200, north, 20)

    assert_is_the_slope(with_terrain(FIELD, names.format(tmp_path)))
    with pytest.raises(InputError, match=r"does not cover the ground at sensor 'S2'.*46.4978° N"):
        with_terrain(FIELD, tmp_path / "west.tif")


@pytest.mark.parametrize(("void", "nodata"), [(np.nan, None), (-9999, None), (0, 0)])
def test_a_void_is_refused_with_its_place_unless_another_file_fills_it(tmp_path, void, nodata):
    z_m, west, north = sloping(CRS, 20)
    z_m[62, 63] = void
    holed = write_raster(tmp_path / "a.tif", z_m, west, north, 20, nodata=nodata)
    whole = write_raster(tmp_path / "b.tif", *sloping("EPSG:4326", 0.0003), 0.0003, "EPSG:4326")

    with pytest.raises(InputError, match=r"a.tif: it has a void .* between the sensors.*46.499"):
        with_terrain(FIELD, holed, Settings(home=(-400, -300)))
    assert_is_the_slope(with_terrain(FIELD, f"{holed},{whole}"))


@pytest.mark.parametrize("cell_m", [1, 3, 7, 30])
def test_the_stated_error_covers_every_cell_of_cliffs_and_spikes(tmp_path, cell_m):
    def ground(x, y):
        return cliffs(3 * x, 3 * y) + 40 * (np.random.default_rng(0).random(x.shape) < 1e-3)

    field = Field((Sensor("S1", 0, 0),), origin=ORIGIN)
    path = made_up_raster(tmp_path / "a.tif", ground, half_m=630, cell_m=cell_m)
    terrain = with_terrain(field, path).terrain

    along_m = np.arange(-630 + cell_m / 2, 630, cell_m)
    east_m, north_m = np.meshgrid(along_m, along_m[::-1])
    is_near = np.hypot(east_m, north_m) < 300
    to_raster = pyproj.Transformer.from_crs(4326, CRS, always_xy=True)
    east, north = to_raster.transform(ORIGIN.longitude, ORIGIN.latitude)
    degrees = to_raster.transform(
        east + east_m[is_near], north + north_m[is_near], direction="INVERSE"
    )
    x, y = LocalFrame(ORIGIN).to_local(*degrees[::-1])
    off_m = np.abs(terrain.elevation.at(x, y) - ground(east_m, north_m)[is_near])
    assert off_m.max() > 1
    assert (off_m <= terrain.error.at(x, y) + 0.01).all()


def test_only_the_window_of_a_national_file_is_read(tmp_path):
    z_m, west, north = sloping(CRS, 20)
    write_raster(tmp_path / "part.tif", z_m, west, north, 20)
    (tmp_path / "nation.vrt").write_text(
        f'<VRTDataset rasterXSize="60000" rasterYSize="60000"><SRS>{CRS}</SRS><GeoTransform>'
        f'{west - 6e5},20,0,{north + 6e5},0,-20</GeoTransform><VRTRasterBand dataType="Float32" '
        'band="1"><NoDataValue>-1</NoDataValue><SimpleSource><SourceFilename relativeToVRT="1">'
        'part.tif</SourceFilename><SrcRect xOff="0" yOff="0" xSize="120" ySize="120"/><DstRect '
        'xOff="30000" yOff="30000" xSize="120" ySize="120"/></SimpleSource></VRTRasterBand>'
        "</VRTDataset>"
    )

    tracemalloc.start()
    field = with_terrain(FIELD, tmp_path / "nation.vrt")
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

    assert_is_the_slope(field)
    assert peak_bytes < 100e6  # the whole is 14 GB


def test_the_window_holds_a_far_home(tmp_path):
    (tmp_path / "f.csv").write_text("id,lat,lon\nA,46.5,11.5\nB,46.501,11.5\n")
    options = FieldOptions(terrain=str(made_up_raster(tmp_path / "a.tif", slope_m)))

    field, settings = load_field(tmp_path / "f.csv", options, Settings(home=(46.515, 11.5)))

    assert field.terrain.elevation.at(*settings.home) == pytest.approx(800 - 0.1 * 1667, abs=15)


def test_a_raster_without_a_system_serves_only_a_field_in_metres(tmp_path):
    along_m = np.arange(-990.0, 1000, 20)
    z_m = slope_m(*np.meshgrid(along_m, along_m[::-1]))
    path = write_raster(tmp_path / "a.tif", z_m, -1000, 1000, 20, crs=None)

    assert_is_the_slope(with_terrain(Field(SENSORS), path))
    with pytest.raises(InputError, match="it has no coordinate system"):
        with_terrain(FIELD, path)


def test_a_bad_file_is_named(tmp_path):
    whole = made_up_raster(tmp_path / "whole.tif", slope_m).read_bytes()
    (tmp_path / "cut.tif").write_bytes(whole[: len(whole) // 3])
    (tmp_path / "text.tif").write_text("not a raster")

    for name in ("cut.tif", "text.tif"):
        with pytest.raises(InputError, match=f"{name}: cannot read it as an elevation raster"):
            with_terrain(FIELD, tmp_path / name)
    with pytest.raises(InputError, match=r"no elevation raster at .*missing.tif"):
        with_terrain(FIELD, tmp_path / "missing.tif")
