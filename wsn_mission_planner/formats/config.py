"""The configuration file: the ROS parameter YAML that the nodes read."""

import difflib
import fnmatch
import logging
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from wsn_mission_planner.formats.yaml_file import read_yaml
from wsn_mission_planner.model import FieldOptions, InputError, Settings
from wsn_mission_planner.model.values import refuse_repeats

# The simulator's parameters that would pass for misspelt settings.
LOOKALIKE_PARAMETERS = ("max_acceleration", "max_vertical_acceleration")
_PARAMETERS = "ros__parameters"
_NODES = ("planner", "field_publisher")
_SETTINGS = [entry.name for entry in fields(Settings)]
_FIELD_OPTIONS = [entry.name for entry in fields(FieldOptions)]
_NAMES = _SETTINGS + _FIELD_OPTIONS
# The nodes have parameters of their own, so only a name this like a setting's passes for a slip.
_SLIP_LIKENESS = 0.8
_TRIMMINGS = re.compile(r"^(n|num|max)_|_(m_s|m|s|w|wh|file|zones)$")
_OTHER_WORDS = {"range": "radius", "zones": "no_fly", "read_time": "sensor_time"}

_log = logging.getLogger("wsn_mission_planner")


@dataclass(frozen=True)
class Config:
    """The settings and field options that a user gave, by name, and the file that held them."""

    values: Mapping[str, Any] = field(default_factory=dict)
    path: Path | None = None

    @property
    def settings(self) -> Settings:
        """The settings, with the default for each one not given."""
        return Settings(**self._among(_SETTINGS))

    @property
    def field_options(self) -> FieldOptions:
        """How to read the field."""
        return FieldOptions(**self._among(_FIELD_OPTIONS))

    def _among(self, names: list[str]) -> dict[str, Any]:
        return {name: value for name, value in self.values.items() if name in names}


def read_config(path: str | os.PathLike[str]) -> Config:
    """Read what a parameter file gives the planner and the field publisher, in any namespace."""
    try:
        config = Config(_values(read_yaml(Path(path)), path), Path(path))
        _ = config.settings, config.field_options
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return config


def _values(document: Any, path: str | os.PathLike[str]) -> dict[str, Any]:
    if not isinstance(document, dict):
        raise InputError(f"expected a parameter file, which starts '/**:' and '  {_PARAMETERS}:'")
    blocks = [block for node, block in _blocks(document, "") if _is_for_planning(node)]
    if not blocks:
        raise InputError(f"no {_PARAMETERS} under '/**' or 'planner'")
    values: dict[str, Any] = {}
    for block in blocks:  # as in ROS, a later block wins
        _merge(values, block)
    _order_fleet(values)
    for name in sorted(values.keys() - {*_NAMES, *LOOKALIKE_PARAMETERS}):
        bare = _TRIMMINGS.sub("", name)
        meant = _OTHER_WORDS.get(bare, bare)
        if close := difflib.get_close_matches(meant, _NAMES, n=1, cutoff=_SLIP_LIKENESS):
            _log.warning("%s: %r is not a setting: did you mean %r?", path, name, close[0])
    return {name: value for name, value in values.items() if name in _NAMES}


def _blocks(tree: dict[Any, Any], node: str) -> Iterator[tuple[str, dict[Any, Any]]]:
    """Yield each block of parameters, with the last part of its node's name."""
    for key, branch in tree.items():
        if branch is None:
            continue
        if not isinstance(branch, dict):
            raise InputError(f"{key!r} must stand under '/**:' and '  {_PARAMETERS}:'")
        if key == _PARAMETERS:
            yield node, branch
        else:
            yield from _blocks(branch, str(key).rpartition("/")[2])


def _is_for_planning(node: str) -> bool:
    return any(fnmatch.fnmatchcase(name, node) for name in _NODES)


def _merge(values: dict[str, Any], block: dict[Any, Any]) -> None:
    """Lay a block over `values`. To ROS, `a.b: 1` and `a: {b: 1}` are one parameter."""
    for key, value in block.items():
        name, dot, rest = str(key).partition(".")
        inner = {rest: value} if dot else value
        if isinstance(inner, dict):
            if not isinstance(values.get(name), dict):
                values[name] = {}
            _merge(values[name], inner)
        elif inner == "":  # a ROS parameter cannot be null
            values.pop(name, None)
        else:
            values[name] = inner


def _order_fleet(values: dict[str, Any]) -> None:
    """Apply `fleet_names`, which gives the members and their order: ROS keeps no order of keys."""
    names, fleet = values.pop("fleet_names", None), values.get("fleet", {})
    if isinstance(names, str):
        names = [name.strip() for name in names.split(",")]
    if not names or not isinstance(fleet, dict):
        return
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(f"fleet_names must be a list of names, not {names!r}")
    refuse_repeats(names, "the drone name")
    values["fleet"] = {name: fleet.get(name) or {} for name in names if name}
