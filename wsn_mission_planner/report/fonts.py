"""Fonts for the user's names, in scripts that matplotlib's own font lacks."""

import logging
from collections.abc import Iterator

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_log = logging.getLogger("wsn_mission_planner")


def add_fallback_fonts(figure: Figure) -> None:
    """Give each text the machine's fonts for the letters that its own font does not have."""
    for text in figure.findobj(Text):
        if text.get_text().isascii():
            continue
        if _missing_letters(text):
            text.set_fontstyle("normal")  # the slanted font of a family has fewer scripts
        missing = _missing_letters(text)
        families = list(text.get_fontfamily())
        for path, font in _installed_fonts() if missing else ():
            if (rest := _lacking(font, missing)) != missing and _register(path):
                families.append(font.family_name)
                missing = rest
            if not missing:
                break
        text.set_fontfamily(families)
        if missing:
            _log.warning(
                "no installed font has all the letters of %r, so the map shows boxes for them: "
                "install one, such as Noto",
                text.get_text(),
            )


def _missing_letters(text: Text) -> set[str]:
    font = FT2Font(font_manager.findfont(text.get_fontproperties()))
    return _lacking(font, {letter for letter in text.get_text() if letter.isprintable()})


def _lacking(font: FT2Font, letters: set[str]) -> set[str]:
    return {letter for letter in letters if not font.get_char_index(ord(letter))}


def _installed_fonts() -> Iterator[tuple[str, FT2Font]]:
    """Yield the fonts, sans-serif first. matplotlib's own list misses those installed later."""
    for path in sorted(font_manager.findSystemFonts(), key=lambda p: ("sans" not in p.lower(), p)):
        try:
            yield path, FT2Font(path)
        except (OSError, RuntimeError):
            continue


def _register(path: str) -> bool:
    """Let matplotlib find a font by its family, and return whether it can draw with it."""
    try:
        if all(entry.fname != path for entry in font_manager.fontManager.ttflist):
            font_manager.fontManager.addfont(path)
    except (NotImplementedError, RuntimeError):  # a font of bitmaps, as for emoji
        return False
    return True
