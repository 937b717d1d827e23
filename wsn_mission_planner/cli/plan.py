"""`wsn-mission plan`: from a file of sensors to a verified plan."""

import logging
import sys
import time
from pathlib import Path

import click

from wsn_mission_planner import planning, report
from wsn_mission_planner.cli.main import INCOMPLETE
from wsn_mission_planner.cli.options import SectionedCommand, config_options
from wsn_mission_planner.cli.progress import progress_line
from wsn_mission_planner.cli.summary import print_summary
from wsn_mission_planner.formats.atomic import check_writable, write_atomically
from wsn_mission_planner.formats.config import Config
from wsn_mission_planner.formats.fields import load_field
from wsn_mission_planner.formats.plan_file import plan_to_json
from wsn_mission_planner.report.wording import counted

_log = logging.getLogger("wsn_mission_planner")


@click.command(cls=SectionedCommand)
@click.argument("field_file", metavar="FIELD", type=click.Path(path_type=Path, readable=False))
@click.option("--json", "as_json", is_flag=True, help="Print the plan file, not the summary.")
@click.option(
    "--out",
    type=click.Path(path_type=Path, readable=False),
    metavar="DIR",
    help="Write plan.json, map.png and report.html to this folder.",
)
@config_options
def command(field_file: Path, as_json: bool, out: Path | None, config: Config) -> int:
    """Plan a mission for the sensors in FIELD.

    FIELD is a table (CSV, text, xlsx) or a GIS file, in metres or in latitude and longitude.
    The exit status is 0, or 2 for bad input, or 3 for a plan that leaves sensors unserved.
    """
    field, settings = load_field(field_file, config.field_options, config.settings)
    if out is not None:
        check_writable(out)  # before the search, which may be long
    with progress_line() as progress:
        started = time.monotonic()
        plan = planning.plan(field, settings, progress=progress)
        elapsed_s = time.monotonic() - started
        text = plan_to_json(plan) if as_json or out is not None else ""
        if out is not None:
            progress("drawing", 1.0)
            write_atomically(out / "plan.json", text)
            report.write_map(plan, out / "map.png")
            report.write_report(plan, out / "report.html")

    if as_json:
        sys.stdout.write(text)
    else:
        print_summary(plan, elapsed_s)
    sys.stdout.flush()
    for warning in plan.warnings:
        if warning not in field.warnings:  # the readers have logged those
            _log.warning("%s", warning)
    if plan.unserved:
        _log.warning("%s cannot be served", counted(len(plan.unserved), "sensor"))
    if out is not None:
        click.echo(
            f"Wrote plan.json, map.png and report.html to {click.format_filename(out)}", err=True
        )
    return INCOMPLETE if plan.unserved else 0
