"""Names in scripts that matplotlib's own font lacks."""

import io
import warnings

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.figure import Figure

from wsn_mission_planner.report.fonts import add_fallback_fonts


@pytest.fixture
def installed_font(tmp_path, monkeypatch):
    """The machine's only font, whose one letter is 池, drawn as a triangle."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((500, 900))
    pen.lineTo((900, 0))
    pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "pond"])
    font.setupCharacterMap({ord("池"): "pond"})
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "pond": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (1000, 0), "pond": (1000, 0)})
    font.setupHorizontalHeader(ascent=900, descent=-100)
    font.setupNameTable({"familyName": "One Letter", "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save(tmp_path / "one.ttf")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "one.ttf")])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])


def test_a_letter_is_drawn_from_an_installed_font_or_else_reported(installed_font, caplog):
    figure = Figure()
    figure.text(0.5, 0.5, "Étang 池 بحيرة", style="italic")
    add_fallback_fonts(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        figure.savefig(io.BytesIO(), format="png")
    assert not caplog.text
    figure.text(0.5, 0.2, "湖")
    add_fallback_fonts(figure)
    assert "no installed font has all the letters of '湖'" in caplog.text
