"""From a file to a plan: made-up files that once went wrong, and published ones."""

import json
import math
from pathlib import Path

import pytest
import shapely

from test.rigs.zone_files import FIELD, collection, feature, square
from wsn_mission_planner import FieldOptions, InputError, Settings, export, load_field, plan
from wsn_mission_planner.cli.main import main

DATA = Path(__file__).parent / "data"


def planned(field, home, **options):
    files = {name: str(path) for name, path in options.items()}
    return plan(*load_field(field, FieldOptions(**files), Settings(home=home, drones=1, effort=0)))


def past(name):
    mission = planned(DATA / "field.csv", (47.0, 14.985), no_fly=DATA / name)
    assert not mission.unserved
    return mission, shapely.LineString(mission.routes[0].path)


@pytest.mark.parametrize(
    ("name", "radius_m"),
    [
        ("ed318_circle_mixed.json", 300),
        ("airfield_point.geojson", 300),
        ("ed269.json", 300),
        ("fence.plan", 300),
        ("openair.txt", 0.16 * 1852),
        ("mast_mixed.geojson", 5),
    ],
)
def test_the_drone_goes_round_a_circle(name, radius_m):
    assert radius_m <= past(name)[1].distance(shapely.Point(0, 0)) < 1.01 * radius_m + 0.5


@pytest.mark.parametrize(
    ("name", "zone"),
    [
        ("fence.poly", "fence polygon"),
        ("ed318_names.json", "Tollenried substation"),
        ("far_broken.geojson", "Near pond"),
    ],
)
def test_the_drone_goes_round_a_polygon(name, zone):
    mission, path = past(name)
    assert [each.name for each in mission.field.zones] == [zone]
    assert not path.intersects(shapely.box(-152, -111, 152, 111))


def test_masts_and_lines_are_obstacles():
    assert [zone.height_m for zone in past("mast_mixed.geojson")[0].field.zones] == [None, 80]
    mission, path = past("power_line.geojson")
    assert [zone.height_m for zone in mission.field.zones] == [35]
    assert path.distance(shapely.LineString([(0, -333), (0, 333)])) >= 5


@pytest.mark.parametrize(
    ("name", "floor_m"), [("high_floor.geojson", 150), ("ceiling_grid.geojson", 400 * 0.3048)]
)
def test_the_drone_flies_under_a_floor(name, floor_m):
    mission, path = past(name)
    assert [zone.floor_m for zone in mission.field.zones] == [floor_m]
    assert path.distance(shapely.Point(0, 0)) < 1


def test_the_command_takes_several_files_and_its_doubts_reach_the_report(write, tmp_path):
    farm = write(collection(feature([square(half_m=1500)], name="farm")), "farm.geojson")
    zones = ["--no-fly", DATA / "power_line.geojson", "--no-fly", DATA / "fence.plan"]
    place = ["--home", "47.0,14.985", "--effort", "0", "--keep-in", farm, "--out", tmp_path / "out"]
    assert main(["plan", *map(str, [DATA / "field.csv", *zones, *place])]) == 0
    saved = json.loads((tmp_path / "out" / "plan.json").read_text())
    names = [zone["name"] for zone in saved["zones"] + saved["keep_in"]]
    assert names == ["Pellow line", "fence circle 1", "farm"]
    assert "a line without a radius" in saved["warnings"][0]
    report = (tmp_path / "out" / "report.html").read_text()
    assert "a line without a radius" in report
    assert "Keep-in boundary" in report


@pytest.mark.parametrize("kind", ["qgc", "geojson", "kml"])
def test_our_own_exports_read_back(write, tmp_path, kind):
    farm = write(collection(feature([square(half_m=1500)], name="farm")), "farm.geojson")
    first = planned(write(FIELD), (47.0, 14.985), no_fly=DATA / "fence.poly", keep_in=farm)
    export(first, kind, tmp_path / "out")
    (path,) = (each for each in (tmp_path / "out").iterdir())
    again = planned(write(FIELD), (47.0, 14.985), no_fly=path).field
    for ours, theirs in ((first.field.zones, again.zones), (first.field.keep_in, again.keep_in)):
        assert len(theirs) == 1
        assert shapely.hausdorff_distance(ours[0].polygon, theirs[0].polygon) < 0.1


def test_floors_and_ceilings_survive_an_export(write, tmp_path):
    first = planned(write(FIELD), (47.0, 14.985), no_fly=DATA / "high_floor.geojson")
    (path,) = export(first, "geojson", tmp_path / "out")
    (zone,) = planned(write(FIELD), (47.0, 14.985), no_fly=path).field.zones
    assert (zone.floor_m, zone.ceiling_m, zone.floor_above_sea) == (150, 900, False)


def test_boundaries_from_two_files_leave_what_they_share(read):
    parcels = collection(feature([square(-100, 0)]), feature([square(100, 0)]))
    assert [round(area.polygon.area, -2) for area in read(keep_in=parcels).keep_in] == [80_000]
    both = read(keep_in=[parcels, collection(feature([square(200, 0)]))])
    assert [round(area.polygon.area, -2) for area in both.keep_in] == [20_000]
    with pytest.raises(InputError, match="no area in common"):
        read(keep_in=[parcels, collection(feature([square(900, 0)]))])


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        (feature([square(40_000, 0)]), "no boundary to stay in"),
        (feature([15, 47], "Point"), "no boundary to stay in"),
        (feature(square()[:3], "LineString"), "open line"),
        (feature([[square()[n] for n in (0, 2, 1, 3)]]), "crosses itself"),
    ],
)
def test_a_boundary_is_never_guessed(read, shape, message):
    with pytest.raises(InputError, match=message):
        read(keep_in=collection(shape))


@pytest.mark.parametrize(
    ("name", "place", "zone", "area_m2", "limits"),
    [
        ("ed318_circle.json", "50.12,2.64", "Fictitious circle", math.pi * 3500**2, (50, 150)),
        ("ed318_layers.json", "49.02,2.65", "LFPG-2 (part 2)", 9.18e6, (0, 50)),
        (
            "ed269_switzerland.json",
            "46.61,7.68",
            "Flugplatz Reichenbach (part 1)",
            3.14e6,
            (0, 120),
        ),
        ("lofoten_airports.geojson", "68.15,13.6", "Leknes Airport", math.pi * 5000**2, (0, None)),
        ("lofoten_airspace.geojson", "68.15,13.6", "Leknes TIZ", None, (0, 1066)),
        ("openair_arcs.txt", "43.4,8.1", "TMA NICE partie 3", None, (762, 7257)),
        ("qgc_circles.plan", "38.146,-76.43", "fence circle 1", math.pi * 50.06**2, (0, None)),
        ("ardupilot_fence.txt", "-35.36,149.16", "fence polygon", 1.205e6, (0, None)),
        ("power_lines.geojson", "49.27,-123.02", "zone 1", None, (0, None)),
    ],
)
def test_published_files(data_dir, read, name, place, zone, area_m2, limits):
    field = read((data_dir / "zones" / name).read_bytes(), field=f"lat,lon\n{place}")
    found = next(each for each in field.zones if each.name == zone)
    assert (found.floor_m, found.ceiling_m and round(found.ceiling_m)) == limits
    assert area_m2 is None or found.polygon.area == pytest.approx(area_m2, rel=0.01)
