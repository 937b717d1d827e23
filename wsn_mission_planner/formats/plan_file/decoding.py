"""From the values of a plan file to a plan, naming whatever is missing or of the wrong kind.

Keys that it does not know are passed over, so that a later version can add some to a format.
"""

import reprlib
from collections.abc import Callable
from typing import Any

from wsn_mission_planner import model
from wsn_mission_planner.formats.plan_file.terrain import decode_terrain
from wsn_mission_planner.model import InputError
from wsn_mission_planner.model.motion import MOTION_SETTINGS
from wsn_mission_planner.model.options import options_of
from wsn_mission_planner.model.terrain import Surface
from wsn_mission_planner.model.values import as_name, as_number, as_point

_Reader = Callable[[Any], Any]


class _DamageError(Exception):
    """Collects the way to a bad value, such as `stops[3].x`, as it travels outwards."""

    def __init__(self, cause: str, where: str = "") -> None:
        self.cause, self.where = cause, where


def _within(step: str, error: Exception) -> _DamageError:
    if isinstance(error, _DamageError):
        return _DamageError(error.cause, step + error.where)
    return _DamageError(str(error), step)


def _of_kind(kind: type | tuple[type, ...], word: str) -> _Reader:
    def read(value: Any) -> Any:
        if not isinstance(value, kind):
            raise _DamageError(f"expected {word}, not {reprlib.repr(value)}")
        return value

    return read


_text = _of_kind(str, "text")
_flag = _of_kind(bool, "true or false")
_integer = _of_kind(int, "a whole number")
_list = _of_kind(list, "a list")
_object = _of_kind(dict, "an object")


def _as_is(value: Any) -> Any:
    """For a value that the model's constructor checks."""
    return value


def _whole(value: Any) -> Any:
    """JSON has one kind of number, so another program may write 3 as 3.0."""
    return _integer(int(value) if isinstance(value, float) and value.is_integer() else value)


def _number(value: Any) -> float:
    return as_number(value, "the value")


def _name(value: Any) -> str:
    return as_name(value, "a name")


def _point(value: Any) -> model.Point:
    return as_point(_list(value), "a position")


def _optional(read: _Reader) -> _Reader:
    return lambda value: None if value is None else read(value)


def _each(read: _Reader) -> _Reader:
    def read_all(values: Any) -> tuple[Any, ...]:
        entries, done = _list(values), []
        try:
            for value in entries:
                done.append(read(value))
        except (InputError, _DamageError) as error:
            raise _within(f"[{len(done)}]", error) from None
        return tuple(done)

    return read_all


def _record(build: Callable[..., Any], *later_keys: str, **readers: _Reader) -> _Reader:
    """Return a reader of objects. An older file may lack the `later_keys`."""

    def read(value: Any) -> Any:
        record, done = _object(value), {}
        for key, read_one in readers.items():
            if key not in record and key in later_keys:
                continue
            if key not in record:
                raise _DamageError("missing", f".{key}")
            try:
                done[key] = read_one(record[key])
            except (InputError, _DamageError) as error:
                raise _within(f".{key}", error) from None
        return build(**done)

    return read


def _known_options(owner: type, record: dict[str, Any]) -> dict[str, Any]:
    return {name: record[name] for name in options_of(owner) if name in record}


def _drone_spec(value: Any) -> model.DroneSpec:
    options = _known_options(model.DroneSpec, _object(value))
    return model.DroneSpec(value.get("name"), **options)


def _settings(value: Any) -> model.Settings:
    lists = _record(dict, "defaults", fleet=_each(_drone_spec), defaults=_each(_text))(value)
    options = _known_options(model.Settings, value)
    # Format 1 did not say what the user gave, so there a default value counts as not given.
    usual = {name: option.default for name, option in options_of(model.Settings).items()}
    defaults = lists.get("defaults", [name for name in options if options[name] == usual[name]])
    return model.Settings(**options, fleet=lists["fleet"]).with_defaults(defaults)


def _track_point(value: Any) -> model.TrackPoint:
    if len(_list(value)) != 4:
        raise _DamageError(f"expected a time, x, y and z, not {reprlib.repr(value)}")
    time_s, x, y, z = map(_number, value)
    return time_s, x, y, z


def _sensor(**values: Any) -> model.Sensor:
    return model.Sensor(range_m=values.pop("range"), **values)


def _plan(summary: dict[str, Any], **sections: Any) -> model.Plan:
    field = {key: sections.pop(key) for key in ("sensors", "zones", "origin", "geographic")}
    field |= {key: sections.pop(key, None) for key in ("terrain", "zone_window")}
    field |= {key: sections.pop(key, 0.0) for key in ("relief_m", "datum_error_m")}
    field |= {
        "keep_in": sections.pop("keep_in", ()),
        "warnings": sections.pop("field_warnings", ()),
    }
    if (surface := sections.pop("surface", None)) and field["terrain"]:
        sections["surface"] = Surface(field["terrain"], **surface)
    return model.Plan(field=model.Field(**field), **summary, **sections)


_DRONE = _record(
    model.Drone,
    *("autopilot", "motion", "position_error_m", "pad_z_m"),
    *("lift_m", "wind_m_s", "max_airspeed_m_s"),
    name=lambda value: model.DroneSpec(value).name,
    pad=_point,
    **dict.fromkeys(
        ("speed_m_s", "climb_speed_m_s", "altitude_m", "swap_time_s", "reserve"), _number
    ),
    endurance_s=_optional(_number),
    battery_wh=_optional(_number),
    power=_optional(_record(model.Power, cruise_w=_number, hover_w=_number, climb_w=_number)),
    autopilot=_optional(_text),
    motion=_optional(_record(model.Motion, **dict.fromkeys(MOTION_SETTINGS, _number))),
    position_error_m=_number,
    pad_z_m=_number,
    lift_m=_number,
    wind_m_s=_point,
    max_airspeed_m_s=_optional(_number),
)
_STATE = _record(
    model.DroneState,
    name=_name,
    available=_flag,
    **dict.fromkeys(("position", "ready_in_s", "flown_s", "used_wh"), _as_is),
)
_ZONE = _record(
    model.Zone,
    *("floor_m", "ceiling_m", "floor_above_sea", "ceiling_above_sea"),
    name=_name,
    outline=_each(_point),
    holes=_each(_each(_point)),
    **dict.fromkeys(("height_m", "floor_m", "ceiling_m"), _as_is),
    **dict.fromkeys(("floor_above_sea", "ceiling_above_sea"), _flag),
)
_SENSOR = _record(
    _sensor, **dict.fromkeys(("id", "x", "y", "range", "read_time_s", "position_error_m"), _as_is)
)
_STOP = _record(
    model.Stop,
    id=_name,
    sensors=_each(_text),
    **dict.fromkeys(("x", "y", "quality", "extra_hover_s", "hover_s"), _number),
)
_WAYPOINT = _record(
    model.Waypoint,
    stop=_optional(_text),
    **{name: _number for name in model.Waypoint._fields if name != "stop"},
)
_ROUTE = _record(
    model.Route,
    *("waypoints", "track", "readings"),
    waypoints=_each(_WAYPOINT),
    track=_each(_track_point),
    readings=_each(_record(model.ReadingWindow, sensor=_text, start_s=_number, end_s=_number)),
    drone=_name,
    stops=_each(_text),
    path=_each(_point),
    energy_wh=_optional(_number),
    airborne=_flag,
    **dict.fromkeys(("distance_m", "duration_s", "start_s"), _number),
)
_PLAN = _record(
    _plan,
    *(
        "field_warnings",
        "keep_in",
        "zone_window",
        "surface",
        "terrain",
        "relief_m",
        "datum_error_m",
    ),
    relief_m=_number,
    datum_error_m=_number,
    field_warnings=_each(_text),
    keep_in=_each(_ZONE),
    zone_window=_optional(_each(_point)),
    surface=_record(dict, slope=_number, tolerance_m=_number, margin_m=_number),
    terrain=lambda value: decode_terrain(_object(value)),
    summary=_record(dict, lower_bound=_number, two_phase_value=_optional(_number)),
    warnings=_each(_text),
    settings=_settings,
    origin=_optional(_record(model.Origin, latitude=_as_is, longitude=_as_is)),
    geographic=_flag,
    cover=_optional(_record(model.Cover, stops=_whole, bound=_whole)),
    drones=_each(_DRONE),
    states=_each(_STATE),
    zones=_each(_ZONE),
    sensors=_each(_SENSOR),
    stops=_each(_STOP),
    routes=_each(_ROUTE),
    unserved=_each(_record(model.Unserved, id=_name, reason=_text)),
)


def decode_plan(document: dict[str, Any]) -> model.Plan:
    """Return the plan, not yet verified. Figures that follow from others are not read."""
    try:
        plan: model.Plan = _PLAN(document)
    except _DamageError as error:
        raise InputError(f"damaged plan file: {error.where[1:]}: {error.cause}") from None
    return plan
