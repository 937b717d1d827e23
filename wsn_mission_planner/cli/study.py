"""`wsn-mission study`: the paper's comparison of methods, in one command."""

import logging
import re
from pathlib import Path
from typing import Any

import click

from wsn_mission_planner.cli.options import option_flags
from wsn_mission_planner.cli.progress import progress_line
from wsn_mission_planner.model import OBJECTIVES, InputError, Settings
from wsn_mission_planner.model.limits import MAX_DRONES, MAX_SENSORS
from wsn_mission_planner.model.values import refuse_repeats
from wsn_mission_planner.study.methods import BUILT_IN, built_in_method, own_method
from wsn_mission_planner.study.published import read_published
from wsn_mission_planner.study.rows import PAPER_OBJECTIVE, Row
from wsn_mission_planner.study.scenario_files import read_scenarios
from wsn_mission_planner.study.scenarios import (
    MAX_SCENARIOS,
    PAPER_CONSTANTS,
    SETTINGS,
    Grid,
    seeded_scenarios,
)
from wsn_mission_planner.study.store import usual_methods

_log = logging.getLogger("wsn_mission_planner")

_EFFORT = 0.1
_QUICK = Grid(sizes=(10, 45, 100), drones=(1, 3, 6), repeats=3)
_MAX_WORKERS = 256
_OBJECTIVES = tuple(name for name in OBJECTIVES if name != "energy")  # the paper has no powers
_PATH = click.Path(path_type=Path, readable=False)


@click.command()
@click.option(
    "--out",
    type=_PATH,
    default="study-results",
    metavar="DIR",
    show_default=True,
    help="Folder for the results. A study there is resumed.",
)
@click.option("--scenarios", type=_PATH, help="The authors' scenarios: a folder or a zip.")
@click.option("--published", type=_PATH, metavar="DIR", help="The authors' results, to compare.")
@click.option("--quick", is_flag=True, help="A small grid, which ends within a minute.")
@click.option("--sizes", metavar="LIST", help="Numbers of sensors, such as 5,20,100.")
@click.option("--drones", metavar="LIST", help="Numbers of drones, such as 1-4,10.")
@click.option(
    "--repeats",
    type=click.IntRange(1, MAX_SCENARIOS),
    metavar="N",
    help="Fields for each number of sensors and drones.",
)
@click.option(
    "--methods",
    metavar="LIST",
    help=f"Some of {', '.join(BUILT_IN)}. [default: all]",
)
@click.option(
    "--placement",
    multiple=True,
    metavar="FILE.py[:FUNCTION]",
    help="Add your own place(positions, reaches_m, seed). May be repeated.",
)
@click.option(
    "--objectives",
    default=f"{PAPER_OBJECTIVE},makespan",
    metavar="LIST",
    show_default=True,
    help=f"Some of {', '.join(_OBJECTIVES)}. The figures show the first.",
)
@click.option(
    "--effort",
    default=str(_EFFORT),
    metavar="NUMBER",
    show_default=True,
    help="The search's work, the same for every method.",
)
@click.option(
    "--workers",
    type=click.IntRange(1, _MAX_WORKERS),
    metavar="N",
    help="Processes. [default: one a core]",
)
@option_flags(Settings, "seed", "min_quality", *PAPER_CONSTANTS)
def command(**given: Any) -> None:
    """Compare the methods on a grid of scenarios, as the paper does.

    The default grid is the paper's: 5 to 100 sensors, 1 to 10 drones and 10 repeats, on seeded
    fields. With --scenarios it is whatever the files hold.
    """
    settings = Settings(altitude=0, **{n: given[n] for n in SETTINGS if given[n] is not None})
    objectives = _objectives(given["objectives"])
    names = usual_methods(given["out"]) if given["methods"] is None else _items(given["methods"])
    methods = [
        *map(built_in_method, names),
        *map(own_method, given["placement"]),
    ]
    refuse_repeats((method.name for method in methods), "the method")
    published = _published(given["published"], objectives, settings)
    grid, files, out = _grid(given), given["scenarios"], given["out"]

    with progress_line() as progress:
        progress("reading the scenarios", 0.0)
        scenarios = read_scenarios(files, grid) if files else seeded_scenarios(grid, settings.seed)
        if published and not any(row.case in scenarios for row in published):
            raise InputError(f"{given['published']} has no result for any scenario of this grid")
        # Matplotlib and the statistics take a second to import, which --help need not wait for.
        from wsn_mission_planner.search.thread_pool import available_cores
        from wsn_mission_planner.study.run import Study, run_study

        study = Study(
            scenarios=scenarios,
            seeded=not files,
            methods=methods,
            objectives=objectives,
            settings=settings,
            published=published,
        )
        findings = run_study(study, out, given["workers"] or available_cores(), progress)
    click.echo(findings, nl=False)
    click.echo(f"Wrote the rows, tables and figures to {click.format_filename(out)}", err=True)


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",")]


def _objectives(text: str) -> list[str]:
    names = list(dict.fromkeys(_items(text)))
    if unknown := [name for name in names if name not in _OBJECTIVES]:
        raise InputError(f"unknown objective {unknown[0]!r}: choose from {', '.join(_OBJECTIVES)}")
    return names


def _grid(given: dict[str, Any]) -> Grid:
    default = _QUICK if given["quick"] else Grid()
    return Grid(
        sizes=_numbers(given["sizes"], "--sizes", MAX_SENSORS) or default.sizes,
        drones=_numbers(given["drones"], "--drones", MAX_DRONES) or default.drones,
        repeats=given["repeats"] or default.repeats,
    )


def _numbers(text: str | None, flag: str, most: int) -> tuple[int, ...]:
    """Return the numbers of a list such as `1-4,10`."""
    numbers: set[int] = set()
    for item in () if text is None else _items(text):
        match = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", item)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 1 <= first <= last <= most:
            raise InputError(f"{flag} takes numbers from 1 to {most:,}, as in 1-4,10, not {item!r}")
        numbers.update(range(first, last + 1))
    return tuple(sorted(numbers))


def _published(folder: Path | None, objectives: list[str], settings: Settings) -> list[Row]:
    if folder is None:
        return []
    if PAPER_OBJECTIVE not in objectives:
        raise InputError(f"--published needs the paper's objective, {PAPER_OBJECTIVE}")
    paper = Settings()
    if changed := [n for n in PAPER_CONSTANTS if getattr(settings, n) != getattr(paper, n)]:
        _log.warning("the published results have another %s than this study", ", ".join(changed))
    return read_published(folder)
