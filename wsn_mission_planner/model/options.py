"""Self-describing dataclass fields: the source of validation, flags, ROS parameters and docs."""

import dataclasses
import difflib
import math
from collections.abc import Mapping
from typing import Any, TypeVar

from wsn_mission_planner.model.errors import InputError
from wsn_mission_planner.model.values import as_number, as_numbers, store

_Options = TypeVar("_Options")


@dataclasses.dataclass(frozen=True)
class Option:
    """One option. Its `kind` is bool, int, float, str, or tuple for `count` floats.

    An option that `follows_autopilot` is None until its owner fills it in.
    """

    default: Any
    description: str
    kind: type
    group: str = ""
    unit: str = ""
    minimum: float = -math.inf
    maximum: float = math.inf
    choices: tuple[str, ...] = ()
    count: int = 0
    repeats: bool = False  # text that may be given several times, and is then a tuple
    follows_autopilot: bool = False

    @property
    def initial(self) -> Any:
        """The value of an option that nobody has given."""
        return None if self.follows_autopilot else self.default

    def checked(self, value: Any, name: str) -> Any:
        """Return `value` in this option's own type. Text is parsed; an int serves as a float."""
        if value is None and self.initial is None:
            return None
        if self.kind is bool:
            return _as_bool(value, name)
        if self.kind is tuple:
            return as_numbers(value, name, self.count, self.minimum, self.maximum)
        if self.kind is str:
            return self._as_texts(value, name) if self.repeats else self._as_text(value, name)
        number = as_number(value, name, self.minimum, self.maximum)
        if self.kind is int and not number.is_integer():
            raise InputError(f"{name} must be a whole number, not {value!r}")
        return self.kind(number)

    def _as_texts(self, value: Any, name: str) -> str | tuple[str, ...] | None:
        # A launch argument or a service's setting can hold a list only as text.
        if isinstance(value, str) and value.startswith("[") and value.endswith("]"):
            value = [part.strip(" '\"") for part in value[1:-1].split(",")]
        texts = tuple(filter(None, (self._as_text(each, name) for each in several(value))))
        return texts[0] if len(texts) == 1 else texts or None

    def _as_text(self, value: Any, name: str) -> str:
        if self.choices and value not in self.choices:
            raise InputError(f"unknown {name} {value!r}: choose from {', '.join(self.choices)}")
        if value is None or isinstance(value, (bool, list, dict)):
            raise InputError(f"{name} must be text, not {value!r}")
        return str(value)


def several(value: Any) -> tuple[Any, ...]:
    """Return the values of an option that repeats: none, one or more."""
    if isinstance(value, (list, tuple)):
        return tuple(value)
    return () if value is None else (value,)


def _as_bool(value: Any, name: str) -> bool:
    text = str(value).lower()
    if text not in ("true", "false"):
        raise InputError(f"{name} must be true or false, not {value!r}")
    return text == "true"


def option(default: Any, description: str, kind: type | None = None, **details: Any) -> Any:
    """Declare a dataclass field as an option. A default of None means that it may stay unset."""
    declared = Option(default, description, kind or type(default), **details)
    return dataclasses.field(default=declared.initial, metadata={"option": declared})


def options_of(owner: Any) -> dict[str, Option]:
    """Return the options of a dataclass, or of an instance of one, by name."""
    return {
        field.name: field.metadata["option"]
        for field in dataclasses.fields(owner)
        if "option" in field.metadata
    }


def check_options(instance: Any, prefix: str = "") -> None:
    """Validate and normalise every option of a frozen dataclass, from its `__post_init__`."""
    for name, declared in options_of(instance).items():
        store(instance, **{name: declared.checked(getattr(instance, name), prefix + name)})


def from_mapping(owner: type[_Options], values: Mapping[str, Any]) -> _Options:
    """Build a dataclass of options from a mapping, naming any key that it does not have."""
    known = [field.name for field in dataclasses.fields(owner) if field.repr]  # type: ignore[arg-type]
    for name in values:
        if name not in known:
            close = difflib.get_close_matches(str(name), known, n=1)
            hint = f": did you mean {close[0]!r}?" if close else ""
            raise InputError(f"unknown setting {name!r}{hint}")
    return owner(**values)
