"""Flags generated from the model's options, so that a setting has one name everywhere."""

import functools
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from wsn_mission_planner.formats.config import Config, read_config
from wsn_mission_planner.model import FieldOptions, InputError, Settings
from wsn_mission_planner.model.options import Option, options_of

_Callback = TypeVar("_Callback", bound=Callable[..., Any])
_METAVARS = {int: "N", float: "NUMBER", str: "TEXT"}
_OWN_METAVARS = {
    "actual_wind": "SPEED,FROM",
    "home": "X,Y",
    "origin": "LAT,LON",
    "no_fly": "FILE",
    "keep_in": "FILE",
    "already_read": "FILE",
    "permitted_zone": "NAME",
    "terrain": "FILE",
    "wind": "SPEED,FROM",
}
_SAFEGUARD_FILES = ("no_fly", "keep_in", "terrain")

_log = logging.getLogger("wsn_mission_planner")


def flag_of(name: str) -> str:
    """Return the flag for a setting: `--stop-time` for `stop_time`."""
    return "--" + name.replace("_", "-")


def default_text(option: Option) -> str:
    """Return an option's default as a user would type it, or nothing where it has none."""
    if option.default is None:
        return ""
    if option.kind in (bool, str):
        return str(option.default).lower()
    numbers = option.default if option.kind is tuple else (option.default,)
    return ",".join(f"{number:g}" for number in numbers)


class Flag(click.Option):
    """The flag for one option. Its value is checked, and None when the flag is not given."""

    def __init__(self, declarations: list[str], option: Option, **details: Any) -> None:
        super().__init__(declarations, **details)
        self.option = option

    def process_value(self, ctx: click.Context, value: Any) -> Any:
        value = super().process_value(ctx, value)
        if not isinstance(value, (str, bool, tuple)):
            return value
        # An unset shell variable must not take a safeguard away in silence.
        if self.name in _SAFEGUARD_FILES and "" in (value if isinstance(value, tuple) else [value]):
            raise InputError(f"{self.opts[0]} needs a file, not empty text")
        return self.option.checked(value, self.opts[0])


class SectionedCommand(click.Command):
    """A command whose help lists the generated flags under their groups."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (row := parameter.get_help_record(ctx)):
                group = parameter.option.group if isinstance(parameter, Flag) else ""
                sections.setdefault(group or "Options", []).append(row)
        for title, rows in sections.items():
            with formatter.section(title):
                formatter.write_dl(rows, col_max=26)


def option_flags(owner: type, *names: str) -> Callable[[_Callback], _Callback]:
    """Give a command the flags for the named options of a dataclass, or for all of them."""

    def decorate(callback: _Callback) -> _Callback:
        options = options_of(owner)
        for name in reversed(names or options):
            callback = _flag(name, options[name])(callback)
        return callback

    return decorate


def config_options(callback: Callable[..., Any]) -> Callable[..., Any]:
    """Give a command `--config` and every flag for planning, as one argument `config`."""

    @click.option(
        "--config",
        type=click.Path(path_type=Path, readable=False),
        metavar="FILE",
        help="ROS parameter file (YAML), as the nodes read it. Flags override it.",
    )
    @option_flags(Settings)
    @option_flags(FieldOptions)
    def flags() -> None: ...

    @functools.wraps(callback)
    def with_config(config: Path | None, **arguments: Any) -> Any:
        given = {
            name: arguments.pop(name) for name in options_of(Settings) | options_of(FieldOptions)
        }
        return callback(config=_overridden(config, given), **arguments)

    # Click lists parameters last to first: the command's own come before this long list.
    own = getattr(callback, "__click_params__", [])
    vars(with_config)["__click_params__"] = [*vars(flags)["__click_params__"], *own]
    return with_config


def _overridden(path: Path | None, flags: dict[str, Any]) -> Config:
    from_file = Config() if path is None else read_config(path)
    given = {name: value for name, value in flags.items() if value is not None}
    config = Config({**from_file.values, **given}, path)
    drones = config.settings.drones
    if given.get("drones", drones) != drones:
        raise InputError(f"--drones is {given['drones']}, but the fleet in {path} has {drones}")
    if "drones" in given and config.settings.deadline is not None:
        _log.warning("--drones is ignored: the deadline decides how many drones fly")
    return config


def _flag(name: str, option: Option) -> Callable[[_Callback], _Callback]:
    flag = flag_of(name)
    notes = [option.unit, default_text(option) and f"default: {default_text(option)}"]
    note = "; ".join(filter(None, notes))
    note += ", or the autopilot's" if option.follows_autopilot else ""
    choices = f"One of {', '.join(option.choices)}." if option.choices else ""
    details: dict[str, Any] = {
        "cls": Flag,
        "option": option,
        "default": None,
        "multiple": option.repeats,
        "help": " ".join(filter(None, [option.description, choices, note and f"[{note}]"])),
    }
    if option.kind is bool:
        return click.option(f"{flag}/--no-{flag[2:]}", name, **details)
    metavar = _METAVARS.get(option.kind) or ",".join("ABCDE"[: option.count])
    return click.option(flag, name, metavar=_OWN_METAVARS.get(name, metavar), **details)
