import os
from dataclasses import replace

import pytest

from test.rigs.browser import DESKTOP, chromium, open_report
from test.rigs.skipping import SkippedError
from wsn_mission_planner.formats.plan_file import read_plan

# On a busy machine, Bokeh would take a slow tap, drag or pinch for a long press, and ignore it.
NO_LONG_PRESS = """() => {
    const {UIGestures} = Bokeh.require("core/ui_gestures");
    if (!UIGestures.press_threshold) throw new Error("Bokeh has moved its press_threshold");
    UIGestures.press_threshold = 1e9;
}"""


@pytest.fixture(scope="session")
def survey_file(pytestconfig):
    """`heavy` flies twice, once round a lake; `light` flies once; `spare` idles."""
    return pytestconfig.rootpath / "test/survey_plan.json"


@pytest.fixture(scope="session")
def survey(survey_file):
    return read_plan(survey_file)


@pytest.fixture(scope="session")
def nothing_left(survey):
    """What replanning gives once every sensor is read."""
    field = replace(survey.field, sensors=(), zones=())
    return replace(survey, field=field, stops=(), routes=(), unserved=())


@pytest.fixture(scope="module")
def browse():
    """Open reports offline. Any error, dialog or request from them fails the tests' teardown."""
    trouble = []

    def open_page(report, screen=DESKTOP):
        page = browser.new_context(offline=True, **screen).new_page()
        page.on("pageerror", trouble.append)
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda said: said.type == "log" or trouble.append(said.text))
        allowed = (report.as_uri(), "data:", "blob:")
        page.on("request", lambda sent: sent.url.startswith(allowed) or trouble.append(sent.url))
        open_report(page, report)
        page.evaluate(NO_LONG_PRESS)
        return page

    try:
        with chromium() as browser:
            yield open_page
    except SkippedError as reason:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(reason))
    assert trouble == []
