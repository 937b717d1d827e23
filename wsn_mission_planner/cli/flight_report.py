"""What `--out` writes after a flight."""

from pathlib import Path

import click

from wsn_mission_planner.formats.atomic import write_atomically
from wsn_mission_planner.formats.plan_file import write_plan
from wsn_mission_planner.formats.spreadsheet import csv_table
from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.mission.journal import tables
from wsn_mission_planner.mission.journal.snapshot import last_snapshot
from wsn_mission_planner.mission.reading_ledger import ReadingLedger
from wsn_mission_planner.model import Unserved
from wsn_mission_planner.planning.task import filled_in
from wsn_mission_planner.protocol.flight_record import FlightRecord
from wsn_mission_planner.report.flown import FlownMission

FILES = "report.html, plan.json, readings.csv and tracks.csv"


def write_flight_report(out: Path, journal: Path, record: FlightRecord) -> None:
    """Write `FILES` into `out`, from the planner's journal and from what the drones reported."""
    from wsn_mission_planner.report.page import report_html  # loads Bokeh

    flown = flown_mission(journal, record)
    if flown is None:
        return
    write_plan(flown.plan, out / "plan.json")
    write_atomically(out / "readings.csv", _readings_csv(flown))
    write_atomically(out / "tracks.csv", _tracks_csv(record))
    write_atomically(out / "report.html", report_html(flown.plan, flown))
    click.echo(f"Wrote {FILES} to {click.format_filename(out)}", err=True)


def flown_mission(journal: Path, record: FlightRecord) -> FlownMission | None:
    """Return the journal's last mission, or None if it has no plan."""
    with tables.opened_for_reading(journal) as database:
        if (snapshot := last_snapshot(database)) is None:
            return None
        last = snapshot.published
        flown_first = record.first_revision or last.revision
        first = tables.last_plan(database, up_to_revision=flown_first) or last.plan
        replans = tables.plans_after(database, flown_first)
        ledger = ReadingLedger(snapshot.inputs, snapshot.asks, snapshot.first_revision)
        for entry in tables.entries(database, snapshot.mission):
            ledger.record(entry.reading)
    field = filled_in(snapshot.inputs.field, flat.to_settings(snapshot.inputs.parameters))
    reasons = {each.id: each.reason for each in last.plan.unserved}
    reasons |= {name: reading.reason for name, reading in ledger.failed.items()}
    read = ledger.read.keys() | {
        each.sensor_id
        for each in record.readings
        if ledger.record(each)  # not written down yet
    }
    unread = [
        Unserved(sensor.id, reasons.get(sensor.id, "the flight ended before it was read"))
        for sensor in field.sensors
        if sensor.id not in read
    ]
    return FlownMission(first, record, field.sensors, unread, replans)


def _readings_csv(flown: FlownMission) -> str:
    columns = ("sensor", "drone", "time_s", "planned_time_s", "distance_m", "reason")
    rows: list[dict[str, object]] = [
        {
            "sensor": row.sensor,
            "drone": row.drone,
            "time_s": round(row.time_s, 2),
            "planned_time_s": row.planned_s and round(row.planned_s, 2),
            "distance_m": round(row.distance_m, 2),
        }
        for row in flown.readings
    ]
    return csv_table(
        columns, rows + [{"sensor": each.id, "reason": each.reason} for each in flown.unread]
    )


def _tracks_csv(record: FlightRecord) -> str:
    columns = ("drone", "time_s", "x", "y", "z", "phase")
    rows = (
        (
            drone,
            *(round(each, 2) for each in (record.since_start_s(point.time_s), *point.position)),
            point.phase.name.lower(),
        )
        for drone, track in sorted(record.tracks.items())
        for point in track
    )
    return csv_table(columns, (dict(zip(columns, row, strict=True)) for row in rows))
