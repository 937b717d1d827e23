"""The files in config/ stay in step with the code."""

import re
from pathlib import Path

import yaml

from wsn_mission_planner.formats.config import read_config
from wsn_mission_planner.model import FieldOptions, Settings
from wsn_mission_planner.model.options import options_of

CONFIG = Path(__file__).parents[1] / "config"
PARAMETERS = CONFIG / "parameters.yaml"
OPTIONS = options_of(Settings) | options_of(FieldOptions)


def test_the_parameter_file_gives_every_default_and_nothing_else():
    written = yaml.safe_load(PARAMETERS.read_text())["/**"]["ros__parameters"]

    assert written.keys() == {name for name, it in OPTIONS.items() if it.initial is not None}
    assert read_config(PARAMETERS).settings == Settings()


def test_the_parameter_file_describes_every_setting_in_its_own_words():
    prose = " ".join(PARAMETERS.read_text().replace("#", " ").split())

    assert [name for name, it in OPTIONS.items() if it.description not in prose] == []


def test_the_examples_cover_every_unset_setting_and_work_when_uncommented(tmp_path):
    uncommented = tmp_path / "all.yaml"
    uncommented.write_text(re.sub(r"(?m)^    # (?=\s*[a-z_]+:)", "    ", PARAMETERS.read_text()))

    config = read_config(uncommented)

    assert config.values.keys() == {*OPTIONS, "fleet"}
    assert [drone.name for drone in config.settings.fleet] == ["scout", "hauler"]


def test_the_rviz_layout_asks_for_latched_topics_in_its_own_namespace():
    layout = yaml.safe_load((CONFIG / "mission.rviz").read_text())["Visualization Manager"]
    topics = [display["Topic"] for display in layout["Displays"] if "Topic" in display]

    assert layout["Global Options"]["Fixed Frame"] == "map"
    assert {"markers", "drone_1/path"} <= {topic["Value"] for topic in topics}
    for topic in topics:
        assert topic["Durability Policy"] == "Transient Local"
        assert not topic["Value"].startswith("/")
