"""Settings as flat names and values, the form in which ROS parameters and the journal hold them."""

from collections.abc import Mapping
from typing import Any

from wsn_mission_planner.model import DroneSpec, FieldOptions, InputError, Settings
from wsn_mission_planner.model.field_options import PLANNER_OPTIONS
from wsn_mission_planner.model.options import Option, from_mapping, options_of

FLEET_NAMES = "fleet_names"
FLEET_PREFIX = "fleet."
SITE_OPTIONS = {
    name: options_of(FieldOptions)[name] for name in ("origin", "crs", *PLANNER_OPTIONS)
}
TOLERANCE_OPTIONS = {
    "position_tolerance": Option(
        4.0,
        "A sensor that a topic reports within this distance of its known position has not moved.",
        float,
        unit="m",
        minimum=0,
        maximum=1000,
    )
}
OPTIONS = options_of(Settings) | SITE_OPTIONS | TOLERANCE_OPTIONS

# Only what differs from its default, so that two equal configurations compare equal.
Parameters = Mapping[str, Any]


def option_for(name: str) -> Option | None:
    """Return the option behind a name such as `radius` or `fleet.heavy.speed`."""
    if name.startswith(FLEET_PREFIX) and name.count(".") == 2:
        return options_of(DroneSpec).get(name.rpartition(".")[2])
    return OPTIONS.get(name)


def is_known(name: str) -> bool:
    return name == FLEET_NAMES or option_for(name) is not None


def at_run_time(parameters: Parameters, changes: Mapping[str, Any]) -> Mapping[str, Any]:
    """Return `changes` for a running planner, with `fleet_names` added to keep the fleet whole.

    In a file, the drones with options are the fleet. Later, an option for one drone must not
    dismiss the others, and one for a new name adds that drone.
    """
    if FLEET_NAMES in changes:
        return changes
    after = changed(parameters, changes)
    before = to_settings(parameters)
    names = [drone.name for drone in before.fleet]
    count = after.get("drones", OPTIONS["drones"].default)
    if names and "drones" in changes and count != len(names):
        raise InputError(f"the fleet has {len(names)} drones by name: change {FLEET_NAMES}")
    named = [name.split(".")[1] for name in differences(parameters, after) if "." in name]
    if not named:
        return changes
    names = names or [f"drone_{number}" for number in range(1, count + 1)]
    known = {name.split(".")[1] for name in parameters if "." in name}
    names += [name for name in dict.fromkeys(named) if name not in {*names, *known}]
    return {**changes, FLEET_NAMES: names}


def changed(parameters: Parameters, changes: Mapping[str, Any]) -> Parameters:
    """Return `parameters` with checked changes. None or empty text restores a default."""
    result = dict(parameters)
    for name, value in changes.items():
        if (checked := _checked(name, value)) is None:
            result.pop(name, None)
        else:
            result[name] = checked
    if not any(name.rpartition(".")[2] == "autopilot" for name in result):
        result = {name: value for name, value in result.items() if not _is_default(name, value)}
    to_settings(result)
    to_site(result)
    return result


def _is_default(name: str, value: Any) -> bool:
    return name in OPTIONS and value == OPTIONS[name].default


def to_settings(parameters: Parameters) -> Settings:
    """Return the settings. Their home and pads are as the user gave them."""
    fleet: dict[str, dict[str, Any]] = {}
    for name, value in parameters.items():
        if name.startswith(FLEET_PREFIX):
            _, drone, option = name.split(".")
            fleet.setdefault(drone, {})[option] = value
    specs = [DroneSpec(name, **fleet.get(name, {})) for name in parameters.get(FLEET_NAMES, fleet)]
    plain = {name: parameters[name] for name in options_of(Settings) if name in parameters}
    return Settings(**plain, fleet=tuple(specs))


def to_site(parameters: Parameters) -> FieldOptions:
    """Return the origin, and the files of zones and of terrain with their options."""
    return FieldOptions(**{name: parameters[name] for name in SITE_OPTIONS if name in parameters})


def differences(before: Parameters, after: Parameters) -> dict[str, Any]:
    """Return the changes that lead from `before` to `after`."""
    names = [*after, *(name for name in before if name not in after)]
    return {name: after.get(name) for name in names if before.get(name) != after.get(name)}


def _checked(name: str, value: Any) -> Any:
    unset = value is None or value in ("", [], ())
    if name == FLEET_NAMES:
        return None if unset else _names(value)
    option = option_for(name)
    if option is None:
        if name.split(".")[0] == "fleet":
            known = ", ".join(options_of(DroneSpec))
            raise InputError(f"{name!r} is not fleet.NAME.OPTION, with one of: {known}")
        from_mapping(Settings, {name: value})  # names the nearest setting
        raise InputError(f"unknown setting {name!r}")
    checked = None if unset else option.checked(value, name)
    # An autopilot has other defaults, so there the usual one is a choice like any other.
    return None if checked == option.default and not option.follows_autopilot else checked


def _names(value: Any) -> tuple[str, ...]:
    if isinstance(value, str):
        return tuple(part.strip() for part in value.strip("[] ").split(","))
    if not isinstance(value, (list, tuple)):
        raise InputError(f"{FLEET_NAMES} must be a list of names, not {value!r}")
    return tuple(value)
