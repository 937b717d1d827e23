"""Logs of readings, visits and deployments, with several rows for a sensor."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wsn_mission_planner.formats.fields import read_field
from wsn_mission_planner.model import FieldOptions, InputError, Sensor
from wsn_mission_planner.model.limits import MAX_SENSORS


def ids(field):
    return [sensor.id for sensor in field.sensors]


@pytest.mark.parametrize("options", [{}, {"rename_repeats": True}, {"merge_repeats": True}])
def test_rows_that_repeat_an_id_at_its_place_are_one_sensor(sample, options):
    field = sample("readings.csv", **options)
    assert field == sample("book.ods")
    assert ids(field) == ["Fen1", "Fen2"]


@pytest.mark.parametrize("name", ["deployments.csv", "visit_log.csv"])
def test_rows_that_share_places_get_a_warning_and_can_be_merged(sample, name):
    field = sample(name)
    assert len(field.sensors) == 5
    assert any(
        "5 sensors are at only 2 places" in w and "--merge-repeats" in w for w in field.warnings
    )
    merged = sample(name, merge_repeats=True)
    assert (merged, merged.warnings) == (sample("book.ods"), ())


def test_a_column_that_names_devices_names_them_in_a_log_too(read):
    field = read("time,logger,x,y\n1,A,0,0\n2,A,0,0\n3,A,0,0\n1,B,9,9\n2,B,9,9")
    assert field.sensors == (Sensor("A", 0, 0), Sensor("B", 9, 9))
    assert "its 5 rows are read as 2" in field.warnings[0]


def test_a_few_devices_on_one_mast_stay_apart_with_no_warning(read):
    rows = "".join(f"G{n},{min(n, 9) * 50},0\n" for n in range(12))
    field = read("id,x,y\n" + rows)
    assert (len(field.sensors), field.warnings) == (12, ())
    assert ids(read("id,x,y\n" + rows, merge_repeats=True)) == [f"G{n}" for n in range(10)]


def test_fixes_of_one_id_that_wander_are_merged_only_when_asked(read):
    text = "id,x,y\nA,0,0\nB,300,0\nA,6,8\nA,0.3,0.3"
    with pytest.raises(InputError, match=r"row 4.*'A'.*row 2, 10 m away. Give --merge-repeats"):
        read(text)
    field = read(text, merge_repeats=True)
    assert field.sensors == (Sensor("A", 0, 0), Sensor("B", 300, 0))
    assert "'A' by 10 m" in field.warnings[0]


def test_a_logger_that_was_moved_is_never_merged(read):
    text = "id,x,y\nA,0,0\nA,0,0\nA,400,0\nA,400,0\nA,0,0"
    with pytest.raises(InputError, match=r"400 m away. Give --rename-repeats"):
        read(text, merge_repeats=True)
    assert read(text, rename_repeats=True).sensors == (Sensor("A", 0, 0), Sensor("A (2)", 400, 0))


def test_rows_that_disagree_give_the_values_under_which_the_sensor_is_surest_to_be_read(read):
    field = read("id,x,y,range,read_time,position_error\nA,0,0,80,5,\nA,0,0,50,9,2\nA,0,0,,1,7")
    assert field.sensors == (Sensor("A", 0, 0, 50, 9, 7),)
    assert sum("rows differ: row 2 ('A')" in warning for warning in field.warnings) == 3


def test_a_log_may_have_more_rows_than_a_field_may_have_sensors(read):
    assert ids(read("id,x,y\n" + "A,1,2\nB,30,4\n" * (MAX_SENSORS // 2 + 20))) == ["A", "B"]


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), min_size=1, max_size=40))
def test_merging_leaves_a_sensor_within_a_metre_of_every_row(tmp_path_factory, quarters):
    points = [complex(x, y) / 4 for x, y in quarters]
    path = tmp_path_factory.getbasetemp() / "merged.csv"
    path.write_text("x,y\n" + "".join(f"{p.real},{p.imag}\n" for p in points))
    field = read_field(path, FieldOptions(merge_repeats=True, crs="local"))
    kept = [complex(sensor.x, sensor.y) for sensor in field.sensors]
    assert all(min(abs(point - each) for each in kept) < 1 for point in points)
    assert all(abs(a - b) >= 1 for index, a in enumerate(kept) for b in kept[:index])
