"""The system's Chromium, headless and offline, for the report's benchmark and tests."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from test.rigs.skipping import SkippedError

_PATIENCE_MS = 120_000
DESKTOP = {"viewport": {"width": 1280, "height": 900}}
PHONE = {
    "viewport": {"width": 390, "height": 844},
    "device_scale_factor": 2,
    "is_mobile": True,
    "has_touch": True,
}


@contextmanager
def chromium() -> Iterator[Browser]:
    """Start the browser that is on PATH."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        raise SkippedError("needs chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])


def open_report(page: Page, report: Path) -> None:
    """Load a report, and wait until its map is painted."""
    page.set_default_timeout(_PATIENCE_MS)
    page.goto(report.as_uri())
    page.wait_for_selector("body[data-ready]")
