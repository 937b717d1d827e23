"""Finishing tomorrow what was begun today."""

import shutil
import sqlite3

import openpyxl
import pytest

from wsn_mission_planner.cli.main import main
from wsn_mission_planner.model import InputError

NAMES = ["A", "007", "oak, north", "-1", "Étang 2"]
FIELD = "id,lat,lon\n" + "".join(f'"{name}",47.00{n},15\n' for n, name in enumerate(NAMES))


def ids(field):
    return [sensor.id for sensor in field.sensors]


@pytest.fixture
def journal(pytestconfig, tmp_path):
    """Return a journal of the first release, with these missions, sensors and outcomes."""

    def journal(*outcomes):
        released = pytestconfig.rootpath / "test/mission/journal_format_1.sqlite"
        path = shutil.copy(released, tmp_path / "journal #1?.sqlite")
        with sqlite3.connect(path) as database:
            database.execute("DELETE FROM readings")
            database.executemany(
                "INSERT INTO readings (mission, sensor, outcome, drone, reason, time_s, revision) "
                "VALUES (?, ?, ?, 'drone_1', '', 1, 1)",
                outcomes,
            )
        database.close()
        return str(path)

    return journal


def test_a_journal_and_its_csv_leave_out_what_was_read_but_not_what_failed(read, journal, tmp_path):
    path = journal(
        *((1, name, "READ") for name in NAMES[1:]), (1, "A", "NO_ANSWER"), (1, "-1", "NO_ANSWER")
    )
    assert main(["journal", path, "--out", str(tmp_path / "read.csv")]) == 0
    for given in (path, str(tmp_path / "read.csv")):
        field = read(FIELD, already_read=given)
        assert field.sensors == read(FIELD).sensors[:1]
        assert field.origin == read(FIELD).origin
        assert field.warnings == (f"{given}: left out as already read: 4 of 5 sensors",)


def test_only_the_last_mission_over_the_field_counts(read, journal):
    path = journal((1, "A", "READ"), (1, "007", "READ"), (2, "007", "READ"), (3, "far", "READ"))
    field = read(FIELD, already_read=path)
    assert ids(field) == [name for name in NAMES if name != "007"]
    assert "only the last one counts" in field.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "007\noak, north\n",
        "\ufeffSensor ID\r\n007\r\n\r\n oak, north \r\n",
        '007,"oak, north"',
        '# read on Monday\n007;\n"oak, north";',
        "sep=;\nMission;Sensor;Outcome\n1;007;read\n1;oak, north;Read\n1;A;no_answer",
    ],
)
def test_a_list_may_be_typed_in_any_usual_way(read, write, text):
    field = read(FIELD, already_read=str(write(text, "done.txt")))
    assert ids(field) == ["A", "-1", "Étang 2"]
    assert len(field.warnings) == 1


def test_a_flights_readings_and_a_list_of_another_day_add_up(read, write):
    readings = (
        "sensor,drone,time_s,planned_time_s,distance_m,reason\r\n"
        '"007","drone_1",44.0,43.45,71.43,""\r\n"A","","","","","no answer"\r\n'
    )
    days = (str(write(readings, "readings.csv")), str(write("-1", "done.txt")))
    assert ids(read(FIELD, already_read=days)) == ["A", "oak, north", "Étang 2"]


def test_a_list_may_be_a_workbook(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (["id"], ["A"], [-1]):
        book.active.append(row)
    book.save(tmp_path / "done.xlsx")
    assert ids(read(FIELD, already_read=str(tmp_path / "done.xlsx"))) == NAMES[1:3] + NAMES[4:]


def test_an_id_that_the_field_lacks_is_named_and_an_empty_list_leaves_all(read, write):
    field = read(FIELD, already_read=str(write("A\n7", "done.txt")))
    assert ids(field) == NAMES[1:]
    assert "not sensors of this field: '7'" in field.warnings[0]
    assert ids(read(FIELD, already_read=str(write("", "done.txt")))) == NAMES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n".join(NAMES), "every sensor has been read"),
        ("S1\nS2", "none of its ids is a sensor"),
        ("sensor,drone,reason\nA,drone_1,", "several cells"),
        ("id,done\nA,yes\n007,no", "row 1 has several cells"),
        ("mission,sensor,outcome\n1,A", "row 2 lacks"),
        (b"SQLite format 3\0" + bytes(200), "not a mission journal"),
    ],
)
def test_a_file_that_cannot_be_meant_is_refused(read, write, content, message):
    with pytest.raises(InputError, match=rf"done\.txt: .*{message}"):
        read(FIELD, already_read=str(write(content, "done.txt")))
