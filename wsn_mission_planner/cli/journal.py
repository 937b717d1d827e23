"""`wsn-mission journal`: which drone read which sensor when."""

from pathlib import Path

import click

from wsn_mission_planner.formats.atomic import write_atomically
from wsn_mission_planner.formats.plan_file import write_plan
from wsn_mission_planner.formats.spreadsheet import csv_table
from wsn_mission_planner.mission.journal.tables import Entry, entries, last_plan, opened_for_reading
from wsn_mission_planner.model import InputError

_COLUMNS = ("mission", "sensor", "drone", "outcome", "reason", "time_s", "recorded_utc", *"xyz")
_FILE = click.Path(path_type=Path, readable=False)


@click.command()
@click.argument("journal", type=_FILE)
@click.option(
    "--out", type=_FILE, metavar="FILE", help="Write the CSV here instead of printing it."
)
@click.option("--plan", type=_FILE, metavar="FILE", help="Also write the last plan as a plan file.")
def command(journal: Path, out: Path | None, plan: Path | None) -> None:
    """Export a planner's journal as CSV: which drone read which sensor when.

    The planner may be running.
    """
    if any(path and path.resolve() == journal.resolve() for path in (out, plan)):
        raise InputError(f"{journal} is the journal itself: name another file to write")
    with opened_for_reading(journal) as database:
        table = csv_table(_COLUMNS, map(_row, entries(database)))
        last = last_plan(database) if plan else None
        if plan and not last:
            raise InputError("it holds no plan yet")
    if plan and last:
        write_plan(last, plan)
    if out:
        write_atomically(out, table)
    else:
        # As bytes, so that the ids are the same in every locale.
        click.echo(table.removeprefix("\ufeff").encode(), nl=False)


def _row(entry: Entry) -> dict[str, object]:
    reading = entry.reading
    values = (
        entry.mission,
        reading.sensor_id,
        reading.drone,
        reading.outcome.name.lower(),
        reading.reason,
        round(reading.time_s, 3),
        entry.recorded_utc,
        *(round(metres, 3) for metres in reading.position),
    )
    return dict(zip(_COLUMNS, values, strict=True))
