"""The HTML report, in Chromium."""

import io
import re
from dataclasses import replace

import pytest
from PIL import Image, ImageColor

from test.rigs.browser import PHONE
from wsn_mission_planner.cli.main import main
from wsn_mission_planner.report import palette, write_report

LAYER = """name => Bokeh.documents.map((doc) => doc.get_model_by_name(name)).find(Boolean)"""
VIEW = f"""() => {{
    const {{x_range: x, y_range: y}} = ({LAYER})("map");
    return [x.start, x.end, y.start, y.end];
}}"""


@pytest.fixture(scope="module")
def report(survey, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(replace(survey, warnings=("<i>high</i> & dry",)), path)
    return path


@pytest.fixture(scope="module")
def desktop(browse, report):
    return browse(report)


@pytest.fixture
def page(desktop):
    desktop.click("#zoom-all")
    seek(desktop, 0)
    return desktop


@pytest.fixture(scope="module")
def phone(browse, report):
    return browse(report, PHONE)


def seek(page, seconds):
    move = "(slider, s) => { slider.value = s; slider.dispatchEvent(new Event('input')); }"
    page.eval_on_selector("#time", move, seconds)


def drones_at(page, seconds):
    seek(page, seconds)
    data = page.evaluate(f"({LAYER})('drones').data_source.data")
    return [(round(x), round(y)) for x, y in zip(data["x"], data["y"], strict=True)]


def pixel_of(page, x, y):
    box, (west, east, south, north) = page.locator("#map").bounding_box(), page.evaluate(VIEW)
    across, down = (x - west) / (east - west), (north - y) / (north - south)
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def colour_at(page, screenshot, x, y):
    return Image.open(io.BytesIO(screenshot)).convert("RGB").getpixel(pixel_of(page, x, y))


def wait_until_narrower(page, than):
    narrower = f"span => {{ const [west, east] = ({VIEW})(); return east - west < 0.9 * span; }}"
    page.wait_for_function(narrower, arg=than[1] - than[0])


def test_the_map_shows_stops_by_quality_routes_ranges_and_zones(page):
    screenshot = page.screenshot()
    for place, colour in {
        (300, 10): palette.RATING_COLOURS["Excellent"],
        (0, -200): palette.RATING_COLOURS["Poor"],
        (150, -46): palette.drone_colour(0),
        (-60, -330): palette.RANGE,
        (150, 15): palette.GROUND,  # the island
    }.items():
        assert colour_at(page, screenshot, *place) == pytest.approx(
            ImageColor.getrgb(colour), abs=3
        )
    red, green, _ = colour_at(page, screenshot, 180, -20)  # the lake
    assert red > green + 15


def test_the_map_pans_and_zooms_and_keeps_its_proportions(page):
    whole = page.evaluate(VIEW)
    start, end = pixel_of(page, 100, 100), pixel_of(page, 200, 100)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end)
    page.mouse.up()
    page.wait_for_function(f"west => ({VIEW})()[0] < west - 50", arg=whole[0])
    assert page.evaluate(VIEW)[0] == pytest.approx(whole[0] - 100, abs=2)
    page.mouse.wheel(0, -400)
    wait_until_narrower(page, whole)
    box, (west, east, south, north) = page.locator("#map").bounding_box(), page.evaluate(VIEW)
    assert (east - west) / (north - south) == pytest.approx(box["width"] / box["height"], rel=0.01)


def test_the_slider_puts_each_drone_where_the_plan_has_it(page):
    assert drones_at(page, 5) == [(0, 0), (-20, 20)]  # both climb
    # 10 s of climb, 104.65 m to the first bend and 56 m along the lake, at 8 m/s.
    assert drones_at(page, 10 + 160.65 / 8)[0] == (150, -46)
    assert drones_at(page, 140) == []
    assert page.locator("#drones span").all_inner_texts() == [
        "swapping its battery",
        "landed",
        "stays on its pad",
    ]
    assert drones_at(page, 210) == [(0, -200)]
    assert page.inner_text("#drones span") == "reading at AP2"
    assert page.inner_text("#progress") == "3 of 6 read"


def test_the_playback_runs_to_the_end(page):
    seek(page, 250)
    page.click("#play")
    page.wait_for_selector("#play:text-is('Play')")
    assert (page.inner_text("#clock"), page.inner_text("#progress")) == ("4:16", "5 of 6 read")


def test_the_timeline_has_a_row_a_drone_and_a_tap_on_it_seeks(page):
    assert page.evaluate(f"({LAYER})('timeline').y_range.factors") == ["spare", "light", "heavy"]
    page.click("#timeline")
    page.wait_for_function("document.getElementById('time').value > 100")
    assert page.evaluate(f"({LAYER})('cursor').location") == pytest.approx(128, abs=15)


def test_the_tables_give_sorties_quality_and_the_reasons_for_trouble(page):
    assert page.inner_text("h1") == "5 of 6 sensors read in 4 min 16 s"
    first, _, light = page.locator("#sorties tbody tr").all_inner_texts()
    assert all(fact in first for fact in ("1 min 49 s", "73% of limit", "652 m", "13.0 Wh"))
    assert "45 m" in light
    assert page.locator("#quality .part b").all_inner_texts() == [
        *("0.79", "0.37", "0.70", "0.82", "0.51"),
        *("2", "0", "0", "1"),
    ]
    assert "too deep in the zone 'Lake'" in page.inner_text("#unserved")
    assert "A&B is at 90% of its range" in page.inner_text("#problematic")


def test_the_map_says_where_on_earth_it_is(page):
    place = page.evaluate(f"({LAYER})('place').text")
    assert re.fullmatch(r"Near 4[67]\.\d{4}° N, [78]\.\d{4}° E", place)


def test_names_stay_text(page, survey):
    for sensor in survey.field.sensors:
        page.fill("#search input", sensor.id)
        page.keyboard.press("Enter")
        assert page.inner_text("#details h3") == f"Sensor {sensor.id}"
    page.click("#problematic button")
    assert "A&B, 007" in page.inner_text("#details")
    assert page.inner_text("#unserved button") == survey.unserved[0].id
    assert "<i>high</i> & dry" in page.inner_text("header")
    assert page.locator("img").count() == 0


def test_a_phone_needs_no_sideways_scrolling_and_has_no_tiny_text(phone):
    assert phone.evaluate("document.documentElement.scrollWidth") == PHONE["viewport"]["width"]
    size = "element => parseFloat(getComputedStyle(element).fontSize)"
    assert min(phone.eval_on_selector_all("header *, main *", f"all => all.map({size})")) >= 12


def test_on_a_phone_a_tap_gives_a_stops_place_and_a_pinch_zooms(phone):
    phone.touchscreen.tap(*pixel_of(phone, -200, 200))
    phone.wait_for_selector("#details:visible")
    assert "47.001799, 7.9973703" in phone.inner_text("#details")
    whole, (x, y) = phone.evaluate(VIEW), pixel_of(phone, 0, 100)
    touch = phone.context.new_cdp_session(phone)
    for kind, gap in (("touchStart", 20), ("touchMove", 40), ("touchMove", 70), ("touchMove", 100)):
        fingers = [{"x": x - gap, "y": y, "id": 0}, {"x": x + gap, "y": y, "id": 1}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    wait_until_narrower(phone, whole)


def test_a_plan_with_nothing_to_fly_still_opens(browse, nothing_left, tmp_path):
    write_report(nothing_left, tmp_path / "report.html")
    assert browse(tmp_path / "report.html").inner_text("#progress") == "0 of 0 read"


@pytest.mark.parametrize(
    ("out", "page_name"), [(None, "report.html"), ("a", "a/report.html"), ("b.html", "b.html")]
)
def test_the_command_writes_beside_the_plan_or_where_told(survey_file, tmp_path, out, page_name):
    (plan := tmp_path / "plan.json").write_bytes(survey_file.read_bytes())
    assert main(["report", str(plan), *(["--out", str(tmp_path / out)] if out else [])]) == 0
    assert "5 of 6 sensors" in (tmp_path / page_name).read_text(encoding="utf-8")
