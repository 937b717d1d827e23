"""The method `joint` against the two-phase method: the ILP, then OR-Tools' router."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean

from benchmarks.frame import Bench, Table, Target, percent_above
from benchmarks.joint_plot import Curves, plot
from benchmarks.peers import History, Problem, makespan_at, ortools_histories
from benchmarks.public_data import scenarios
from benchmarks.runs import Run, audited
from test.rigs.fields import SHAPES
from wsn_mission_planner.model import Field, Settings

_PLOTTED_S = (0.03, 0.1, 0.3, 1.0, 3.0)
_PEER_PLOTTED_S = (*_PLOTTED_S, 10.0)
_METHOD = (
    "At altitude 0 and 1 s. The peer routes the ILP's stops with OR-Tools' guided local search, "
    "minimising the same makespan, hover included. It runs on two cores, from two starts, and the "
    "better counts; the ILP's time is not charged to it. Our time is that of the whole of `plan()`."
)


@dataclass
class Case:
    """A field and a fleet. The peer runs for 10 s on a `long` case, and else for 1 s."""

    bench: Bench
    group: str
    field: Field
    drones: int
    long: bool

    def __post_init__(self) -> None:
        self.settings = Settings(drones=self.drones, altitude=0)
        self.history: History = []
        self._runs: dict[tuple[float, float], Run] = {}

    def ours(self, seconds: float, min_quality: float = 0.5) -> Run:
        """Return our run with that time limit."""
        if (key := (seconds, min_quality)) not in self._runs:
            limits = {"time_limit": self.bench.seconds(seconds), "min_quality": min_quality}
            self._runs[key] = audited(self.field, replace(self.settings, **limits))
        return self._runs[key]

    def peer_s(self, seconds: float) -> float:
        """Return the peer's makespan after that time."""
        return makespan_at(self.history, self.bench.seconds(seconds))

    def saving(self, min_quality: float = 0.5) -> float:
        """Return by how many percent our makespan is shorter, at 1 s each."""
        return -percent_above(self.ours(1, min_quality).plan.makespan_s, self.peer_s(1))


def run(bench: Bench) -> Iterator[Table]:
    """Yield the tables, first those that need no data."""
    shaped = [
        Case(
            bench,
            shape,
            SHAPES[shape](sensors, 1000 + drones),
            drones,
            long=sensors == 100 and drones in (2, 4, 7),
        )
        for shape in ("clustered", "river", "rows")
        for sensors in (50, 100)
        for drones in range(2, 8)
    ]
    yield _shapes(shaped := _with_peer(bench, shaped))
    authors = [
        Case(
            bench,
            f"{sensors} sensors",
            case.field,
            case.drones,
            long=case.iteration == 1 and case.drones in (1, 3, 5, 7, 10),
        )
        for sensors in (20, 45, 100)
        for case in scenarios(bench, sensors)
        if case.iteration <= 2
    ]
    yield _authors(authors := _with_peer(bench, authors))
    yield _head_start([case for case in (*authors, *shaped) if case.long])
    if bench.images is not None:
        panels = {"Authors' scenarios": authors, "Clusters, rivers and rows": shaped}
        curves = {title: _curves(cases) for title, cases in panels.items()}
        plot(curves, bench.images / "quality-against-time.png")


def _with_peer(bench: Bench, cases: list[Case]) -> list[Case]:
    cases = bench.sample([case for case in cases if case.long or not bench.quick], 3)
    covers = [audited(c.field, replace(c.settings, method="ilp", effort=0.001)).plan for c in cases]
    problems = [
        Problem.of(cover, bench.seconds(10 if case.long else 1))
        for cover, case in zip(covers, cases, strict=True)
    ]
    for case, history in zip(cases, ortools_histories(problems), strict=True):
        case.history = history
    return cases


def _groups(cases: list[Case]) -> dict[str, list[Case]]:
    return {case.group: [c for c in cases if c.group == case.group] for case in cases}


def _quality(cases: list[Case], min_quality: float = 0.5) -> float:
    return fmean(case.ours(1, min_quality).plan.quality.index for case in cases)


def _shapes(cases: list[Case]) -> Table:
    rows = [
        [name, fmean(map(Case.saving, group)), min(map(Case.saving, group)), _quality(group)]
        for name, group in _groups(cases).items()
    ]
    return Table(
        "Joint planning on clusters, rivers and rows",
        f"{len(cases)} seeded fields of 50 and 100 sensors, with 2 to 7 drones. {_METHOD}",
        ["Field", "Makespan shorter, mean (%)", "Least (%)", "Q"],
        rows,
        [
            Target("Shorter on average", fmean(map(Case.saving, cases)), at_least=8, unit="%"),
            Target(
                "Shorter in the worst case", min(map(Case.saving, cases)), at_least=-1, unit="%"
            ),
        ],
    )


def _authors(cases: list[Case]) -> Table:
    rows, targets = [], []
    for name, group in _groups(cases).items():
        held, free = (fmean(case.saving(least) for case in group) for least in (0.5, 0))
        rows.append([name, held, _quality(group), free, _quality(group, 0)])
        targets += [
            Target(f"{name}: shorter", held, at_least=9, unit="%"),
            Target(f"{name}: Q", _quality(group), at_least=0.7),
            Target(f"{name}: shorter with `--min-quality 0`", free, at_least=12, unit="%"),
        ]
    return Table(
        "Joint planning on the authors' scenarios",
        f"{len(cases)} scenarios: the first two of each size and fleet of 1 to 10. {_METHOD}",
        ["Size", "Makespan shorter (%)", "Q", "With `--min-quality 0` (%)", "Its Q"],
        rows,
        targets,
    )


def _head_start(cases: list[Case]) -> Table:
    def gap(case: Case) -> float:
        return -percent_above(case.ours(0.1).plan.makespan_s, case.peer_s(10))

    rows = [
        [
            name,
            fmean(map(gap, group)),
            min(map(gap, group)),
            fmean(c.ours(0.1).wall_s for c in group),
        ]
        for name, group in _groups(cases).items()
    ]
    behind = sum(gap(case) < -1e-6 for case in cases)
    return Table(
        "A tenth of a second against ten",
        f"`--time-limit 0.1` against the same peer after 10 s, on {len(cases)} of those fields.",
        ["Fields", "Makespan shorter, mean (%)", "Least (%)", "Wall time (s)"],
        rows,
        [Target("Fields on which the peer's 10 s makespan is not reached", behind, at_most=0)],
    )


def _curves(cases: list[Case]) -> Curves:
    cases = [case for case in cases if case.long and len(case.field.sensors) == 100]
    ours = [
        (
            fmean(case.ours(seconds).wall_s for case in cases),
            fmean(percent_above(c.ours(seconds).plan.makespan_s, c.peer_s(10)) for c in cases),
        )
        for seconds in _PLOTTED_S
    ]
    peer = [
        (seconds, fmean(percent_above(case.peer_s(seconds), case.peer_s(10)) for case in cases))
        for seconds in _PEER_PLOTTED_S
    ]
    return Curves(len(cases), ours, peer)
