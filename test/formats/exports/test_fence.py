import json
from dataclasses import replace

import shapely

from wsn_mission_planner.formats.exports.folder import export
from wsn_mission_planner.model import Zone


def circle(name, x, y, radius_m):
    return Zone(name, shapely.Point(x, y).buffer(radius_m, quad_segs=12).exterior.coords)


def polygons(plan, metres, folder):
    """Return the first sortie's fence: its inclusions and its exclusions."""
    found = {True: [], False: []}
    for each in json.loads(export(plan, "qgc", folder)[0].read_text())["geoFence"]["polygons"]:
        found[each["inclusion"]].append(shapely.Polygon([metres(*p) for p in each["polygon"]]))
    return found[True], found[False]


def test_the_keep_in_area_round_the_pad_is_the_one_inclusion(survey, metres, tmp_path):
    site, hole = shapely.box(-500, -500, 500, 500), shapely.box(-400, -400, -350, -350)
    areas = (
        Zone("Elsewhere", shapely.box(900, 0, 1000, 100).exterior.coords),
        Zone("Site", site.exterior.coords, (hole.exterior.coords,)),
    )
    plan = replace(survey, field=replace(survey.field, zones=(), keep_in=areas))
    (inclusion,), (exclusion,) = polygons(plan, metres, tmp_path)
    assert (inclusion.equals(site), exclusion.equals(hole)) == (True, True)


def test_a_large_fence_keeps_near_zones_covered_and_names_those_left_out(
    survey, metres, tmp_path, caplog
):
    near = [circle("West", -90, -60, 60), circle("South", 100, -130, 60)]
    far = [circle(f"Far {n}", 2000 + 500 * n, 0, 200) for n in range(5)]
    plan = replace(
        survey,
        field=replace(survey.field, zones=(*far, *near)),
        settings=replace(survey.settings, clearance=8),
    )
    _, exclusions = polygons(plan, metres, tmp_path)
    assert sum(len(each.exterior.coords) - 1 for each in exclusions) <= 69
    fenced = shapely.union_all(exclusions)
    for zone in near:
        assert fenced.buffer(0.1).covers(zone.polygon)
        assert not fenced.intersects(zone.polygon.buffer(4.2).exterior)
    assert "leaves out far zones: Far" in caplog.text
    assert not fenced.intersects(far[-1].polygon)
