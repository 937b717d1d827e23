"""What every benchmark is made of: `run(bench)` yields tables, and a table has targets."""

import math
import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

from test.rigs.skipping import SkippedError

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Bench:
    """How to run. A `quick` run shows that a benchmark works; its figures mean nothing."""

    data: Path | None = None
    quick: bool = False
    images: Path | None = None

    def data_path(self, name: str) -> Path:
        """Return a file or folder of the public data, or skip the rest of the benchmark."""
        if self.data is None or not (self.data / name).exists():
            raise SkippedError(f"needs {name} in the folder given with --data")
        return self.data / name

    def sample(self, items: Iterable[_Item], when_quick: int = 2) -> list[_Item]:
        """Return all the items, or in a quick run a few from along the list."""
        items = list(items)
        return items[:: math.ceil(len(items) / when_quick)] if self.quick and items else items

    def seconds(self, limit_s: float) -> float:
        """Return a time limit, which a quick run shortens."""
        return limit_s / 10 if self.quick else limit_s


@dataclass(frozen=True)
class Target:
    """A figure, and the limit that it should keep to."""

    what: str
    measured: float
    at_most: float | None = None
    at_least: float | None = None
    unit: str = ""

    @property
    def met(self) -> bool:
        """Whether the figure keeps to its limit."""
        return (self.at_most is None or self.measured <= self.at_most) and (
            self.at_least is None or self.measured >= self.at_least
        )

    def row(self) -> list[str]:
        """Return what, target, result and verdict."""
        unit = self.unit if self.unit in ("", "%") else f" {self.unit}"
        limits = (("at least", self.at_least), ("at most", self.at_most))
        goal = ", ".join(f"{word} {limit:,g}{unit}" for word, limit in limits if limit is not None)
        return [self.what, goal, _cell(self.measured) + unit, "met" if self.met else "**missed**"]


@dataclass(frozen=True)
class Table:
    """Measurements, with the method that gave them and the targets that they answer."""

    title: str
    method: str
    header: Sequence[str] = ()
    rows: Sequence[Sequence[Any]] = ()
    targets: Sequence[Target] = ()

    def markdown(self) -> str:
        """Return the table as a section of a page."""
        parts = [f"## {self.title}", self.method]
        if self.rows:
            parts.append(_grid(self.header, self.rows))
        if self.targets:
            rows = [target.row() for target in self.targets]
            parts.append(_grid(["Measure", "Target", "Result", ""], rows))
        return "\n\n".join(parts) + "\n"


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.3f}" if 0 < abs(value) < 1 else f"{value:,.2f}"
    return f"{value:,}" if type(value) is int else str(value).replace("|", "\\|")


def _grid(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(_cell, line))} |" for line in lines)


def percent_above(value: float, reference: float) -> float:
    """Return by how many percent a value exceeds a reference."""
    return 100 * (value / reference - 1)


def cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0))


def one_a_core(work: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
    """Run single-threaded work in other processes, each with a core to itself."""
    with ProcessPoolExecutor(cores(), get_context("spawn")) as pool:
        return list(pool.map(work, items))
