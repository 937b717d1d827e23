"""A whole study: plan what its folder lacks, then write the tables and figures."""

import contextlib
import dataclasses
import hashlib
import itertools
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from wsn_mission_planner.formats.atomic import write_atomically
from wsn_mission_planner.model import Field, Settings
from wsn_mission_planner.study.figures import write_figures
from wsn_mission_planner.study.findings import findings, table9
from wsn_mission_planner.study.methods import Method
from wsn_mission_planner.study.results import OURS, PUBLISHED, Results
from wsn_mission_planner.study.rows import PAPER_OBJECTIVE, Row, RowKey
from wsn_mission_planner.study.scenarios import SETTINGS, Case
from wsn_mission_planner.study.store import Provenance, Store, open_store, package_version
from wsn_mission_planner.study.tables import summary_csv, wilcoxon_csv
from wsn_mission_planner.study.trial import Trial, warm_up
from wsn_mission_planner.study.workers import run_trials

Progress = Callable[[str, float], None]


@dataclass(frozen=True, kw_only=True)
class Study:
    """Every method under every objective on every scenario, all with the same `settings`."""

    scenarios: dict[Case, Field]
    seeded: bool
    methods: Sequence[Method]
    objectives: Sequence[str]
    settings: Settings
    published: Sequence[Row] = ()

    def trials(self) -> Iterator[Trial]:
        """Yield each plan to be made."""
        each = [dataclasses.replace(self.settings, objective=name) for name in self.objectives]
        for settings, case, method in itertools.product(each, self.scenarios, self.methods):
            yield Trial(case, self.scenarios[case], method, settings)

    def provenance(self) -> Provenance:
        """Return what the rows depend on."""
        return {
            "settings": {
                "version": package_version(),
                "scenarios": "seeded" if self.seeded else "from files",
                **{name: getattr(self.settings, name) for name in SETTINGS},
            },
            "scenarios": {case.name: _digest(field) for case, field in self.scenarios.items()},
            "methods": {method.name: method.digest for method in self.methods},
        }


def run_study(study: Study, folder: Path, workers: int, progress: Progress) -> str:
    """Run or resume a study in `folder`, and return its findings."""
    trials = list(study.trials())
    keys = [trial.key for trial in trials]
    with open_store(folder, study.provenance(), keys) as store:
        _plan_missing(trials, store, workers, progress)
        progress("writing tables and figures", 1.0)
        every = _results(study, keys, store)
        text = findings(every, same_fields=not study.seeded)
        write_atomically(folder / "findings.md", text)
        write_atomically(folder / "table9.md", table9(every))
        write_atomically(folder / "summary.csv", summary_csv(every))
        write_atomically(folder / "wilcoxon.csv", wilcoxon_csv(every))
        write_figures(every, folder)
    return text


def _plan_missing(trials: list[Trial], store: Store, workers: int, progress: Progress) -> None:
    missing = [trial for trial in trials if trial.key not in store.rows]
    if not missing:
        return
    # Here and not only in the workers: the search compiles once, and a broken method shows now.
    with contextlib.redirect_stdout(sys.stderr):
        for trial in missing:
            warm_up(trial.method)
    plans = len(trials) - len(missing)
    work = sum(trial.case.sensors for trial in trials)
    work_left = sum(trial.case.sensors for trial in missing)

    def keep(row: Row) -> None:
        nonlocal plans, work_left
        store.add(row)
        plans, work_left = plans + 1, work_left - row.sensors
        progress(f"{plans:,} of {len(trials):,} plans", 1 - work_left / work)

    run_trials(missing, min(workers, len(missing)), keep)


def _results(study: Study, keys: list[RowKey], store: Store) -> list[Results]:
    """Return the rows that were asked for; the folder may hold more, from a wider grid."""
    rows = [store.rows[key] for key in keys]
    every = [Results(OURS, objective, rows) for objective in study.objectives]
    published = {row.key: row for row in study.published}
    if theirs := [published[key] for key in keys if key in published]:
        every.append(Results(PUBLISHED, PAPER_OBJECTIVE, theirs))
    return every


def _digest(field: Field) -> str:
    """Studies store this, so it must stay the same from release to release."""
    values = [(s.x, s.y, s.range_m, s.read_time_s, s.position_error_m) for s in field.sensors]
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]
