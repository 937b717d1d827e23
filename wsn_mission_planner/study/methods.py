"""The methods that a study compares: the planner's own, and a researcher's."""

import functools
import hashlib
import re
import runpy
import sys
from dataclasses import dataclass
from pathlib import Path

from wsn_mission_planner.model import METHODS, InputError
from wsn_mission_planner.placement import ilp, placement_named
from wsn_mission_planner.placement.coverage import Floats, Placement

DIRECT, ILP, JOINT = "direct", "ilp", "joint"
ILP_FIRST = "ilp-first"  # without Algorithm 2: a sensor goes to the first stop in range
IN_FLIGHT = "read-in-flight"  # `joint`, with the setting of that name
_RIVALS = tuple(method for method in METHODS if method not in (DIRECT, ILP, JOINT))
BUILT_IN = (DIRECT, ILP, ILP_FIRST, *_RIVALS, JOINT, IN_FLIGHT)

# A name goes into tables and legends, where it must stay plain text.
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,39}")
_DEFAULT_FUNCTION = "place"


@dataclass(frozen=True)
class Method:
    """A method's name and, for a researcher's own, where its function is."""

    name: str
    file: Path | None = None
    function: str = _DEFAULT_FUNCTION

    @property
    def digest(self) -> str:
        """Changes whenever the method's own file does."""
        source = self.file.read_bytes() + self.function.encode() if self.file else b""
        return hashlib.sha256(source).hexdigest()[:16]


def built_in_method(name: str) -> Method:
    """Return one of the planner's methods."""
    if name not in BUILT_IN:
        raise InputError(
            f"unknown method {name!r}: choose from {', '.join(BUILT_IN)}, "
            "or add your own with --placement"
        )
    return Method(name)


def own_method(reference: str) -> Method:
    """Return the method `FILE.py`, named after the file, or `FILE.py:FUNCTION`, after that."""
    file, _, function = reference.rpartition(":")
    if not function.isidentifier() or not file:
        file, function = reference, _DEFAULT_FUNCTION
    name = Path(file).stem if function == _DEFAULT_FUNCTION else function
    if name in BUILT_IN:
        raise InputError(f"{reference}: {name} is the name of a built-in method; rename yours")
    if not _PLAIN_NAME.fullmatch(name):
        raise InputError(f"{reference}: name a method with a letter, then letters, digits, - or _")
    if not Path(file).is_file():
        raise InputError(f"{file}: no such file")
    method = Method(name, Path(file).absolute(), function)
    placement_of(method)
    return method


@functools.cache
def placement_of(method: Method) -> Placement | None:
    """Load a method's placement, once a process. Only the two-phase methods have one."""
    if method.name in (DIRECT, JOINT, IN_FLIGHT):
        return None
    if method.name in (ILP, ILP_FIRST):
        return _fewest_stops
    if method.file is None:
        return placement_named(method.name)
    sys.path.append(str(method.file.parent))  # so that it can import the files beside it
    try:
        function: Placement | None = runpy.run_path(str(method.file)).get(method.function)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"{method.file} failed to load: {type(error).__name__}: {error}"
        ) from error
    if not callable(function):
        raise InputError(f"{method.file} has no {method.function}(positions, reaches_m, seed)")
    return function


def _fewest_stops(positions: Floats, reaches_m: Floats, seed: int) -> Floats:
    """The set cover at its full effort: the study's effort is for the routes alone."""
    return ilp.fewest_stops(positions, reaches_m)[0]
