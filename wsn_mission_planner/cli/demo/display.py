"""Each drone's progress on standard error: live on a terminal, and as occasional lines in a log."""

import time
from collections.abc import Sequence
from contextlib import AbstractContextManager

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table

from wsn_mission_planner.protocol.flight_record import FlightRecord
from wsn_mission_planner.report.wording import duration_text

_REDRAW_S, _LOG_EVERY_S = 0.2, 3.0


class Display(AbstractContextManager["Display"]):
    """Ids and names are the user's text, so nothing in them is markup."""

    def __init__(self, drones: Sequence[str]) -> None:
        self.failed: set[str] = set()
        self._drones = drones
        self._console = Console(stderr=True, markup=False, emoji=False, highlight=False)
        self._live = Live(console=self._console, auto_refresh=False, redirect_stdout=False)
        self._due_s = 0.0

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def say(self, text: str) -> None:
        self._console.print(text, soft_wrap=True)

    def show(self, record: FlightRecord, *, even_if_not_due: bool = False) -> None:
        if time.monotonic() < self._due_s and not even_if_not_due:
            return
        if self._console.is_terminal:
            self._due_s = time.monotonic() + _REDRAW_S
            self._live.start()
            self._live.update(self._table(record), refresh=True)
        else:
            self._due_s = time.monotonic() + _LOG_EVERY_S
            parts = [f"{name} {done}/{of} {doing}" for name, done, of, doing in self._rows(record)]
            self.say(f"{duration_text(record.elapsed_s)}: {', '.join(parts)}")

    def _rows(self, record: FlightRecord) -> list[tuple[str, int, int, str]]:
        rows = []
        for name in self._drones:
            status, done = record.statuses[name], record.read_by[name]
            doing = status.phase.name.lower() + (f" ({status.problem})" if status.problem else "")
            doing = "failed" if name in self.failed else doing
            rows.append((name, done, done + status.sensors_left, doing))
        return rows

    def _table(self, record: FlightRecord) -> Table:
        table = Table.grid(padding=(0, 2))
        for name, done, of, doing in self._rows(record):
            bar = ProgressBar(total=of or 1, completed=done, width=30)
            table.add_row(name, bar, f"{done}/{of}", doing)
        table.add_row("", f"{duration_text(record.elapsed_s)} simulated")
        return table
