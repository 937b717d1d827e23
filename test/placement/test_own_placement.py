import re
import runpy
import shutil
from pathlib import Path

import pytest

from wsn_mission_planner import Field, Sensor, Settings, plan
from wsn_mission_planner.support.resources import resource_path

PAGE = Path(__file__).parents[2] / "docs" / "methods.md"


def test_the_manuals_own_placement_plans_a_field(tmp_path, monkeypatch):
    placement, usage = re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL)
    (tmp_path / "sweep.py").write_text(placement)
    (tmp_path / "usage.py").write_text(usage)
    shutil.copy(resource_path("example_field.csv"), tmp_path / "field.csv")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)

    mission = runpy.run_path("usage.py")["mission"]

    sensors = sorted((sensor.x, sensor.y) for sensor in mission.field.sensors)
    stops = sorted((stop.x, stop.y) for stop in mission.stops)
    assert len(placement.splitlines()) <= 10
    assert not mission.unserved
    assert stops[0] == sensors[0]
    assert set(stops) < set(sensors)


@pytest.mark.parametrize("method", ["voronoi", "kmeans", "dbscan", "graph", "circle-packing"])
def test_a_rival_is_chosen_by_its_name(method):
    sensors = (Sensor("A", 0, 0), Sensor("B", 40, 0), Sensor("C", 900, 0, range_m=0))
    mission = plan(Field(sensors), Settings(method=method, effort=0.05))
    assert sorted(sorted(stop.sensors) for stop in mission.stops) == [["A", "B"], ["C"]]
