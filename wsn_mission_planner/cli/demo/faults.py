"""What the demo is asked to make go wrong, and when."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from wsn_mission_planner.model import Field, InputError, Sensor
from wsn_mission_planner.model.limits import MAX_DURATION_S
from wsn_mission_planner.model.values import as_number, as_point, refuse_repeats


@dataclass(frozen=True)
class Faults:
    """Times are simulated seconds after the first take-off. Each list is in their order."""

    failures: list[tuple[float, str]]
    additions: list[tuple[float, Sensor]]
    silent: list[str]


def read_faults(
    field: Field,
    drones: Sequence[str],
    *,
    fail: Sequence[str],
    add_sensor: Sequence[str],
    silent_sensor: Sequence[str],
) -> Faults:
    """Return the faults that the flags of these names describe."""
    failures = [_timed(text, "--fail", "drone_2@50") for text in fail]
    _refuse_unknown([drone for _, drone in failures], drones, "--fail", "drone")
    refuse_repeats((drone for _, drone in failures), "--fail: the drone")
    additions = [_addition(text, field) for text in add_sensor]
    ids = [sensor.id for sensor in field.sensors] + [sensor.id for _, sensor in additions]
    refuse_repeats(ids, "--add-sensor: the sensor id")
    _refuse_unknown(silent_sensor, ids, "--silent-sensor", "sensor")
    return Faults(sorted(failures), sorted(additions, key=lambda each: each[0]), [*silent_sensor])


def _timed(text: str, flag: str, example: str) -> tuple[float, str]:
    what, at, seconds = text.rpartition("@")
    if not (what and at):
        raise InputError(f"{flag} takes the form {example}, not {text!r}")
    return as_number(seconds, f"the time in {flag} {text}", 0, MAX_DURATION_S), what


def _addition(text: str, field: Field) -> tuple[float, Sensor]:
    example = "new:120,-40@50"
    time_s, what = _timed(text, "--add-sensor", example)
    name, _, place = what.rpartition(":")
    if not name:
        raise InputError(f"--add-sensor takes the form {example}, not {text!r}")
    x, y = as_point(place, f"the position in --add-sensor {text}")
    if field.geographic and field.origin:
        from wsn_mission_planner.formats.geo import LocalFrame

        latitude = as_number(x, f"the latitude in --add-sensor {text}", -90, 90)
        longitude = as_number(y, f"the longitude in --add-sensor {text}", -180, 180)
        x, y = LocalFrame(field.origin).to_local(latitude, longitude)
    return time_s, Sensor(name, x, y)


def _refuse_unknown(names: Sequence[str], known: Collection[str], flag: str, kind: str) -> None:
    for name in names:
        if name not in known:
            some = ", ".join(list(known)[:5]) + (", ..." if len(known) > 5 else "")
            raise InputError(f"{flag}: there is no {kind} {name!r}, only {some}")
