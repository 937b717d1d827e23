"""The library's page is true, and the library is light."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import wsn_mission_planner
from wsn_mission_planner import Field, InputError, Sensor, Settings, plan, replan

ROOT = Path(__file__).parent.parent
PAGE = (ROOT / "docs/api.md").read_text()


def test_every_public_name_exists_and_is_on_the_page():
    for name in wsn_mission_planner.__all__:
        assert name in dir(wsn_mission_planner)
        assert callable(getattr(wsn_mission_planner, name))
        assert re.search(rf"`{name}[`(]", PAGE), name


def test_an_argument_of_the_wrong_class_is_named():
    field = Field([Sensor("a", 0, 0)])
    made = plan(field, Settings(effort=0))
    for call, words in (
        (lambda: plan("field.csv"), "field must be of the class Field, not str"),
        (lambda: plan(field, {}), "settings must be of the class Settings, not dict"),
        (lambda: plan(field, warm_start="plan.json"), "warm_start must be of the class Plan"),
        (lambda: replan(field), "previous must be of the class Plan, not Field"),
        (lambda: replan(made, Settings()), "field must be of the class Field, not Settings"),
        (lambda: replan(made, collected=field.sensors), "collected must be of the class str"),
        (lambda: replan(made, states={"drone_1": (0, 0)}), "must be of the class DroneState"),
    ):
        with pytest.raises(InputError, match=words):
            call()


def test_the_pages_example_runs_without_ros_or_matplotlib():
    (example,) = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    loaded = "import sys; print({'rclpy', 'matplotlib'} & set(sys.modules))"
    printed = subprocess.check_output([sys.executable, "-c", example + loaded], text=True)
    assert re.search(r"\d+ s to go\nset\(\)\n$", printed)


def test_every_link_between_the_pages_leads_somewhere():
    for page in (*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")):
        for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
                assert anchor in anchors, f"{page.name}: {path}#{anchor}"
