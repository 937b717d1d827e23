"""What the package imports is what it declares, to pip and to rosdep."""

import ast
import re
import sys
from importlib.metadata import packages_distributions
from pathlib import Path
from xml.etree import ElementTree

import pytest

from wsn_mission_planner.model import InputError
from wsn_mission_planner.support.extras import EXTRAS, needs_extra

ROOT = Path(__file__).parents[1]


def required(pattern):
    text = "".join(file.read_text() for file in (ROOT / "requirements").glob(pattern))
    return set(re.findall(r"(?m)^[\w-]+", text))


def imported_modules():
    names = set()
    for file in (ROOT / "wsn_mission_planner").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                names.add(node.module)
    return {name.partition(".")[0] for name in names} - {*sys.stdlib_module_names}


def test_every_imported_module_is_declared():
    from_pip = required("library.txt") | required("extra-*.txt")
    from_ros = {entry.text for entry in ElementTree.parse(ROOT / "package.xml").getroot()}
    from_ros = {name.removesuffix("_py") for name in from_ros if name}  # tf2_ros_py has tf2_ros
    distributions = packages_distributions()

    undeclared = {
        module
        for module in imported_modules() - from_ros - from_pip
        if not from_pip & {name.lower() for name in distributions.get(module, ())}
    }

    assert undeclared == set()


def test_the_extras_named_in_errors_are_the_ones_that_pip_offers():
    offered = {file.stem: required(file.name) for file in ROOT.glob("requirements/extra-*.txt")}

    assert offered == {f"extra-{name}": set(names.split()) for name, names in EXTRAS.items()}


def test_a_missing_extra_is_named_with_what_to_install():
    message = r"reading a Shapefile needs the extra 'gis'.*pip install pyogrio"
    with pytest.raises(InputError, match=message), needs_extra("gis", "reading a Shapefile"):
        import a_library_that_is_not_installed  # noqa: F401
