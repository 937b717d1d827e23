"""Name the extra to install when an optional library is missing."""

from collections.abc import Iterator
from contextlib import contextmanager

from wsn_mission_planner.model.errors import InputError

# Each extra's libraries, by their names on PyPI; requirements/extra-NAME.txt has the versions.
EXTRAS = {"gis": "pyogrio", "mavlink": "pymavlink pyserial", "terrain": "rasterio"}


@contextmanager
def needs_extra(extra: str, purpose: str) -> Iterator[None]:
    """Wrap the imports of an extra; `purpose` starts the message, as in "reading a Shapefile"."""
    libraries = EXTRAS[extra]
    try:
        yield
    except ModuleNotFoundError as error:
        raise InputError(
            f"{purpose} needs the extra '{extra}' (no module {error.name}): pip install {libraries}"
        ) from error
