"""An edited plan file does not verify: its drones and timelines are held to its settings."""

import json
from pathlib import Path

import pytest

from test.rigs.fields import uniform
from wsn_mission_planner import InputError, Settings, plan
from wsn_mission_planner.formats.plan_file import plan_from_json, plan_to_json

RELEASED = (Path(__file__).parents[1] / "formats" / "plan_format_1.json").read_text()


@pytest.fixture(scope="module")
def text():
    powers = {"battery": 90, "cruise_power": 200, "hover_power": 250}
    return plan_to_json(plan(uniform(20), Settings(effort=0.05, autopilot="ardupilot", **powers)))


def refusal(text, edit):
    document = json.loads(text)
    edit(document)
    with pytest.raises(InputError, match="does not verify") as raised:
        plan_from_json(json.dumps(document))
    return str(raised.value)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("endurance", 60), ("altitude", 70), ("speed", 2), ("climb_speed", 1), ("drones", 2)),
        *(("altitude", 24), ("level_spacing", 20), ("battery", 20), ("reserve", 0.5)),
        *(("hover_power", 900), ("autopilot", "px4"), ("acceleration", 1)),
        ("drone_position_error", 1),
    ],
)
def test_an_edited_setting_is_named(text, name, value):
    assert name in refusal(text, lambda document: document["settings"].update({name: value}))


@pytest.mark.parametrize(("name", "value"), [("endurance", 60), ("altitude", 70), ("speed", 2)])
def test_so_it_is_in_a_file_of_format_1(name, value):
    assert name in refusal(RELEASED, lambda document: document["settings"].update({name: value}))


def test_two_drones_on_one_level_are_refused():
    def edit(document):
        document["drones"][1]["altitude_m"] = 30.0
        document["routes"][2]["duration_s"] -= 1

    assert "less than 2 m apart in height" in refusal(RELEASED, edit)


def test_a_level_that_the_user_shares_out_twice_needs_its_warning():
    fleet = {"a": {"altitude": 30}, "b": {"altitude": 30}}
    text = plan_to_json(plan(uniform(10), Settings(effort=0, fleet=fleet)))
    assert plan_from_json(text).warnings
    assert "apart in height" in refusal(text, lambda document: document.update(warnings=[]))


def motion(**changes):
    return lambda document: document["drones"][0]["motion"].update(changes)


def route(edit):
    return lambda document: edit(document["routes"][0])


def moved(row, column, change):
    def edit(sortie):
        sortie["track"][row][column] += change

    return route(edit)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (motion(acceleration_m_s2=0.3), "changes speed too hard"),
        (motion(descent_speed_m_s=0.6), "too fast down"),
        (motion(landing_speed_m_s=0.2), "landing too fast"),
        (motion(spin_up_s=30), "no time to spin up"),
        (motion(spin_down_s=30), "no time to spin down"),
        (motion(settle_s=30), "no time for a hold"),
        (motion(acceleration_m_s2=0), "impossible"),
        (moved(-1, 0, 5), "duration of sortie 1"),
        (moved(3, 0, -50), "do not rise"),
        (moved(3, 1, 5), "leaves its path"),
        (route(lambda sortie: sortie.update(track=[])), "lacks its track"),
        (route(lambda sortie: sortie.update(energy_wh=1)), "energy of sortie 1"),
        (route(lambda sortie: sortie["waypoints"][1].update(z=5)), "off its path or its flight"),
        (route(lambda sortie: sortie["waypoints"][1].update(speed_m_s=0.1)), "faster than its"),
        (route(lambda sortie: sortie["waypoints"][-1].update(speed_m_s=20)), "cannot fly"),
        (route(lambda sortie: sortie["readings"].pop()), "does not read sensor"),
        (route(lambda sortie: sortie["readings"][0].update(start_s=0)), "does not read sensor"),
        (route(lambda sortie: sortie["readings"].append(sortie["readings"][0])), "away from"),
    ],
)
def test_an_edited_timeline_is_refused(text, edit, words):
    assert words in refusal(text, edit)


def test_a_plan_of_format_1_gains_a_timeline_and_keeps_its_figures():
    opened = plan_from_json(RELEASED)
    for stored, sortie in zip(json.loads(RELEASED)["routes"], opened.routes, strict=True):
        assert sortie.duration_s == stored["duration_s"]
        assert sortie.track[-1][0] == pytest.approx(stored["duration_s"])
    assert plan_from_json(plan_to_json(opened)) == opened
