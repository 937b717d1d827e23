"""The journal as a file, and `wsn-mission journal`."""

import contextlib
import csv
import io
import math
import shutil
import sqlite3
from pathlib import Path

import pytest

from wsn_mission_planner.cli.main import main
from wsn_mission_planner.formats.plan_file import read_plan
from wsn_mission_planner.mission.journal.writer import Journal
from wsn_mission_planner.model import Field, InputError, Sensor
from wsn_mission_planner.protocol.messages import Outcome, Reading

# A mission of four sensors, stopped after two were read and one did not answer.
SAMPLE = Path(__file__).with_name("journal_format_1.sqlite")


@pytest.fixture
def sample(tmp_path):
    return Path(shutil.copy(SAMPLE, tmp_path / "mission.sqlite"))


def execute(path, statement):
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.execute(statement)


def exported(capsys, *arguments):
    assert main(["journal", *map(str, arguments)]) == 0
    return list(csv.DictReader(io.StringIO(capsys.readouterr().out)))


def test_a_journal_of_format_1_is_resumed(launch, sample):
    rig = launch(Field(()), journal=sample, drones=1)
    rig.step()
    progress = rig.coordinator.progress
    assert (progress.sensors, progress.collected, len(progress.given_up)) == (4, 2, 1)
    assert rig.run_until(lambda: rig.is_finished)
    assert [each.sensor_id for each in rig.readings] == ["d"]


def test_a_journal_of_format_1_is_exported(sample, tmp_path, capsys):
    rows = exported(capsys, sample, "--plan", tmp_path / "plan.json")
    assert [(row["sensor"], row["drone"], row["outcome"]) for row in rows] == [
        ("a", "drone_1", "read"),
        ("b", "drone_1", "no_answer"),
        ("c", "drone_1", "read"),
    ]
    assert sorted(read_plan(tmp_path / "plan.json").sensors_by_id) == ["a", "b", "c", "d"]


def test_ids_stay_text_in_the_export_of_a_running_planner(launch, tmp_path, capsys):
    names = ["=1+1", "@SUM(A1)", "x'); DROP TABLE readings; --", 'Zürich, "Süd"', "007"]
    rig = launch(Field(tuple(Sensor(name, 10 * n, 0) for n, name in enumerate(names))))
    rig.run_until(lambda: rig.is_finished)
    rows = exported(capsys, rig.path)
    assert {row["sensor"] for row in rows} == {"'=1+1", "'@SUM(A1)", *names[2:]}
    assert [float(row["time_s"]) for row in rows] == [each.time_s for each in rig.readings]
    exported(capsys, rig.path, "--out", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbfmission,sensor,drone")


def test_a_sloppy_report_from_another_collector_is_exported_as_plain_text(launch, capsys):
    rig = launch(collectors=False)
    place, revision = (math.nan, 0, 0), rig.published[0].revision
    rig.coordinator.hear_reading(Reading("S1", "\x1b[2J", 1, revision, place, Outcome.NO_ANSWER))
    rig.step()
    (row,) = exported(capsys, rig.path)
    assert (row["drone"], row["reason"], row["x"]) == (" [2J", "no answer", "nan")


def test_one_planner_holds_a_journal_at_a_time_under_any_name(sample):
    (link := sample.with_name("link.sqlite")).symlink_to(sample)
    first = Journal(sample)
    with pytest.raises(InputError, match="another planner holds"):
        Journal(link)
    first.close()
    Journal(link).close()


def newer(path):
    execute(path, "PRAGMA user_version = 2")


def foreign(path):
    path.unlink()
    execute(path, "CREATE TABLE orders (id)")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (newer, "format 2, and this version reads format 1"),
        (foreign, "not a mission journal"),
        (lambda path: path.write_text("id,x,y\n" * 50), "not a mission journal"),
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "damaged"),
        (lambda path: execute(path, "UPDATE readings SET outcome = 'LOST'"), "damaged"),
    ],
)
def test_a_file_that_is_no_sound_journal_is_refused_and_left_alone(sample, capsys, spoil, words):
    spoil(sample)
    before = sample.read_bytes()
    assert main(["journal", str(sample)]) == 2
    assert words in capsys.readouterr().err
    assert sample.read_bytes() == before
    with pytest.raises(InputError, match=words), contextlib.closing(Journal(sample)) as journal:
        journal.load()
    assert sample.read_bytes()[100:] == before[100:]  # SQLite counts openings in the header


def test_the_export_neither_creates_nor_overwrites_a_journal(sample, capsys):
    assert main(["journal", str(sample.with_name("absent"))]) == 2
    assert not sample.with_name("absent").exists()
    assert main(["journal", str(sample), "--out", str(sample)]) == 2
    assert len(exported(capsys, sample)) == 3
