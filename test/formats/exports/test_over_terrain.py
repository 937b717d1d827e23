"""Every export of a plan over a plane that rises 1 m in 4 towards the east."""

import csv
import json
import re

import numpy as np
import pytest

from wsn_mission_planner import DroneSpec, Field, InputError, Origin, Sensor, Settings, export, plan
from wsn_mission_planner.model.height_grid import HeightGrid
from wsn_mission_planner.model.terrain import Terrain


def test_missions_and_tables_count_from_the_pad_and_maps_from_the_ground(tmp_path, caplog):
    x, _ = np.meshgrid(*[np.arange(-1000.0, 1001, 20)] * 2)
    terrain = Terrain.exact(HeightGrid(-1000, -1000, 20, 700 + x / 4))
    sensors = [Sensor("high", 600, 0, range_m=0), Sensor("low", -600, 300, range_m=0)]
    field = Field(sensors, origin=Origin(47, 8), terrain=terrain)
    planned = plan(field, Settings(home=(0, 0), fleet=[DroneSpec("a", pad=(200, 0))], effort=0))
    level_m = planned.drones[0].level_m
    over_pad_m = pytest.approx([level_m - 200, level_m + 100], abs=1e-3)

    for file_format in ("qgc", "csv", "kml"):
        export(planned, file_format, tmp_path)

    def text(pattern):
        return next(tmp_path.rglob(pattern)).read_text()

    heights_m = [
        item["Altitude"]
        for item in json.loads(text("*.plan"))["mission"]["items"]
        if "Altitude" in item
    ]
    assert [min(heights_m), max(heights_m)] == over_pad_m
    rows = csv.DictReader(text("*waypoints.csv").splitlines())
    assert sorted(float(row["altitude_m"]) for row in rows if row["stop"]) == over_pad_m
    line = re.findall(r"<LineString>.*?<coordinates>(.*?)<", text("*.kml"), re.DOTALL)[0]
    assert {float(point.split(",")[2]) for point in line.split()} == {level_m}
    assert "return to launch flies straight" in caplog.text
    with pytest.raises(InputError, match="would move it onto other ground"):
        export(planned, "qgc", tmp_path, origin=(47.1, 8))
