"""How long the HTML report takes to write, and to open in Chromium."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.frame import Bench, Table, Target
from test.rigs.browser import DESKTOP, PHONE, chromium, open_report
from test.rigs.fields import uniform
from wsn_mission_planner import Settings, plan
from wsn_mission_planner.report import write_report

_OPENINGS = 3


def run(bench: Bench) -> Iterator[Table]:
    """Open a small and a large report; the small one shows what the page itself costs."""
    rows = []
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.html"
        for sensors in (100,) if bench.quick else (100, 10_000):
            mission = plan(uniform(sensors), Settings(drones=10, effort=0))
            started = time.perf_counter()
            write_report(mission, report)
            write_s = time.perf_counter() - started
            openings = range(1 if bench.quick else _OPENINGS)
            open_s = [
                statistics.median(_open_s(browser, report, screen) for _ in openings)
                for screen in (DESKTOP, PHONE)
            ]
            rows.append(
                [sensors, len(mission.stops), report.stat().st_size / 1e6, write_s, *open_s]
            )
    yield Table(
        "The HTML report",
        "A uniform field and 10 drones. Opening runs from navigation until the map is painted, in "
        f"headless Chromium without a GPU or a cache: the median of {_OPENINGS}. The phone is a "
        "phone's screen on this machine's processor. The first writing includes loading Bokeh.",
        ["Sensors", "Stops", "Size (MB)", "Write (s)", "Open, desktop (s)", "Open, phone (s)"],
        rows,
        [Target(f"Opening {sensors:,} sensors", max(open_s), at_most=3, unit="s")],
    )


def _open_s(browser: Browser, report: Path, screen: dict) -> float:
    with browser.new_context(offline=True, **screen) as context:
        page = context.new_page()
        started = time.perf_counter()
        open_report(page, report)
        return time.perf_counter() - started
