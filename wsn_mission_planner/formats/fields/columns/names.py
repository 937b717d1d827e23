"""What people call their columns."""

import re
import unicodedata
from functools import lru_cache

_WORD = re.compile(r"[^\W\d_]+|\d+")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_LONGEST_NAME = 80


def vocabulary(text: str) -> frozenset[str]:
    """Return the words of a text as a set."""
    return frozenset(text.split())


_AROUND = "(?:gps|geo|dd|dec|decimal|deg|wgs|site|utm|pos|point|coord|loc|[nsew])?"
_AXES = {
    "latitude": re.compile(
        f"{_AROUND}(?:lat|latt?itude?|latitudine|breite|breitengrad|breedtegraad|breddegrad"
        f"|szerokosc|enlem|широта|纬度|緯度){_AROUND}"
    ),
    "longitude": re.compile(
        f"{_AROUND}(?:lon|long|lng|longt?itude?|longitudine|la?e?nge|lae?ngengrad|lengtegraad"
        f"|lengdegrad|długosc|boylam|долгота|经度|経度|經度){_AROUND}"
    ),
    "x": re.compile(
        "(?:utm|pos|point|coord|loc|gps)?x(?:utm|pos|coord|coordinate|loc|m)?|utme|eastings?"
        "|east|este|ost|ostwert|rechtswert"
    ),
    "y": re.compile(
        "(?:utm|pos|point|coord|loc|gps)?y(?:utm|pos|coord|coordinate|loc|m)?|utmn|northings?"
        "|north|norte|nord|nordwert|hochwert"
    ),
}
# Words that the patterns above match by accident.
_FALSE_FRIENDS = vocabulary("late slat lats lone longs longe slate")
_ABOUT_A_POSITION = vocabulary(
    "error err accuracy acc precision uncertainty sd std stdev sigma ref dir direction hemisphere"
    " hem min mins minute minutes sec secs second seconds"
)
DEGREE_WORDS = vocabulary("deg degs degree degrees dd dms ddm grad grados degres")
LENGTHS_M = {
    **dict.fromkeys(vocabulary("m meter meters metre metres metros"), 1.0),
    **dict.fromkeys(vocabulary("km kilometer kilometers kilometre kilometres"), 1000.0),
    **dict.fromkeys(vocabulary("ft foot feet"), 0.3048),
    **dict.fromkeys(vocabulary("yd yard yards"), 0.9144),
    **dict.fromkeys(vocabulary("mi mile miles"), 1609.344),
    "cm": 0.01,
    "mm": 0.001,
}
DURATIONS_S = {
    **dict.fromkeys(vocabulary("s sec secs second seconds"), 1.0),
    **dict.fromkeys(vocabulary("min mins minute minutes"), 60.0),
    **dict.fromkeys(vocabulary("h hr hour hours"), 3600.0),
    "ms": 0.001,
}
_FILLERS = {
    *LENGTHS_M,
    *DEGREE_WORDS,
    *vocabulary("in coord coords coordinate pos position loc location point utm gps local sensor"),
}
_REMARKS = vocabulary("note notes comment comments description desc remark remarks")
_PAIRED = re.compile(
    "(?:gps|geo)?(?:wkt|wktgeom|geom|thegeom|geometry|coords?|coordinates?|position|location|gps"
    "|point|lat(?:itude)?(?:lng|lon|long|longitude)|(?:lng|lon|long|longitude)lat(?:itude)?)"
)


@lru_cache(maxsize=4096)
def words_of(name: str) -> tuple[str, ...]:
    """Split a name such as `decimalLatitude (°N)` into lower-case words without accents."""
    spelled = unicodedata.normalize("NFKD", re.sub("[°º]", " deg ", name[:_LONGEST_NAME]))
    plain = "".join(letter for letter in spelled if not unicodedata.combining(letter))
    return tuple(_WORD.findall(_CAMEL_HUMP.sub(" ", plain).casefold()))


def axes_named(name: str) -> list[str]:
    """Return which of latitude, longitude, x and y a name mentions."""
    words = [word for word in words_of(name) if word not in _FALSE_FRIENDS]
    return [axis for axis, pattern in _AXES.items() if any(map(pattern.fullmatch, words))]


@lru_cache(maxsize=4096)
def axis_of(name: str) -> str | None:
    """Return `latitude`, `longitude`, `x` or `y` for the name of a coordinate."""
    words = words_of(name)
    if _ABOUT_A_POSITION.intersection(words) and not DEGREE_WORDS.intersection(words):
        return None
    axes = axes_named(name)
    angles = [axis for axis in axes if axis in ("latitude", "longitude")]
    if axes:
        return (angles or axes)[0] if len(angles or axes) == 1 else None
    return {"e": "x", "n": "y"}.get(" ".join(_telling_words(name)))


def is_plain(name: str) -> bool:
    """Whether a coordinate's name has only the axis to it, as `X (m)` has and `wind_x` has not."""
    return len(_telling_words(name)) == 1


def is_paired(name: str) -> bool:
    """Whether a column of this name may hold both coordinates."""
    return bool(_PAIRED.fullmatch("".join(words_of(name))))


def is_remarks(name: str) -> bool:
    """Whether a column of this name holds free text."""
    return not _REMARKS.isdisjoint(words_of(name))


def unit_in(name: str, units: dict[str, float]) -> float | None:
    """Return the size of the unit that a name ends in or mentions, as in `range (km)`."""
    return next((units[word] for word in reversed(words_of(name)) if word in units), None)


def _telling_words(name: str) -> tuple[str, ...]:
    return tuple(word for word in words_of(name) if word not in _FILLERS and not word.isdigit())
