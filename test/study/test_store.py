import json
import shutil
from pathlib import Path

import pytest

from wsn_mission_planner.cli.main import main
from wsn_mission_planner.model import InputError
from wsn_mission_planner.study.scenarios import Case
from wsn_mission_planner.study.store import open_store

SAMPLE = Path(__file__).with_name("format_1")
A_NEW_ROW = [(Case(5, 2, 1), "makespan", "joint")]


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(SAMPLE, tmp_path / "study"))


def provenance(**changes):
    stored = json.loads((SAMPLE / "study.json").read_text())
    parts = ("settings", "scenarios", "methods")
    return {part: {**stored[part], **changes.get(part, {})} for part in parts}


def rows_in(folder, **changes):
    with open_store(folder, provenance(**changes), A_NEW_ROW) as store:
        return list(store.rows.values())


def test_a_folder_of_format_1_opens_and_is_written_back_unchanged(folder):
    assert [(row.method, row.sensors) for row in rows_in(folder)] == [("direct", 5), ("ilp", 5)]
    assert (folder / "results.csv").read_text() == (SAMPLE / "results.csv").read_text()


def test_another_version_draws_a_stored_study_again_but_adds_no_row_to_it(folder, capsys):
    record = folder / "study.json"
    record.write_text(record.read_text().replace('"0.1.0"', '"0.0.1"'))
    command = ["study", "--sizes", "5", "--drones", "2", "--repeats", "1", "--out", str(folder)]
    command += ["--objectives", "balanced-distance", "--methods"]
    assert main([*command, "direct,ilp"]) == 0
    assert "| 2,471 " in capsys.readouterr().out
    assert main(command[:-1]) == 0  # without the methods that were added since
    assert main([*command, "direct,joint"]) == 2
    assert "made with version 0.0.1" in capsys.readouterr().err
    assert (folder / "results.csv").read_text() == (SAMPLE / "results.csv").read_text()


def test_a_row_cut_short_is_dropped_and_the_next_starts_on_its_own_line(folder):
    _, last = rows_in(folder)
    (folder / "results.csv").write_text((SAMPLE / "results.csv").read_text()[:-3])
    with open_store(folder, provenance(), A_NEW_ROW) as store:
        assert len(store.rows) == 1
        store.add(last)
        assert (folder / "results.csv").read_text() == (SAMPLE / "results.csv").read_text()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"settings": {"radius": 50.0}}, "radius 100.0, not 50.0"),
        ({"settings": {"version": "99"}}, "version"),
        ({"scenarios": {"stations5_drones2_iteration1": "0"}}, "different stations5_drones2"),
        ({"methods": {"ilp": "0"}}, "different ilp"),
    ],
)
def test_rows_from_something_else_are_refused_and_left_alone(folder, changes, message):
    with pytest.raises(InputError, match=message):
        rows_in(folder, **changes)
    assert (folder / "study.json").read_text() == (SAMPLE / "study.json").read_text()


def test_a_method_may_be_added_and_may_change_until_it_has_rows(folder):
    rows_in(folder, methods={"mine": "broken"})
    assert len(rows_in(folder, methods={"mine": "mended"})) == 2


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("study.json", '"format": 1', '"format": 2', "has format 2"),
        ("study.json", "{", "[", "missing or broken"),
        ("results.csv", ",ilp,", ",direct,", "row 3: direct on .* is there twice"),
        ("results.csv", ",ilp,", ",ilp,x", "row 3"),
        ("results.csv", "quality", "Q", "no column quality"),
    ],
)
def test_a_damaged_or_newer_folder_is_refused(folder, name, old, new, message):
    (folder / name).write_text((SAMPLE / name).read_text().replace(old, new))
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        rows_in(folder)


def test_two_studies_cannot_share_a_folder(folder):
    with open_store(folder, provenance(), []), pytest.raises(InputError, match="another study"):
        rows_in(folder)
