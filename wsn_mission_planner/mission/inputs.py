"""Everything that a user has asked for, as one value. Each change gives a new one."""

import dataclasses
import hashlib
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.mission.errors import SettingError
from wsn_mission_planner.mission.frames import is_same_site, reframed
from wsn_mission_planner.model import Field, InputError, Origin, Point, Sensor, Zone
from wsn_mission_planner.model.limits import MAX_SENSORS

# Projecting twice moves a sensor by nanometres, which is no change.
_SAME_PLACE_M = 1e-4


@dataclass(frozen=True)
class Inputs:
    """The sensors, the zones sent with them, and the parameters.

    `last_field` is a digest of the last whole field heard. That field heard again (latched, or
    on a timer) must not undo the updates made since.
    """

    parameters: flat.Parameters = dataclasses.field(default_factory=dict)
    sensors: Mapping[str, Sensor] = dataclasses.field(default_factory=dict)
    zones: tuple[Zone, ...] = ()
    origin: Origin | None = None
    geographic: bool = False
    last_field: str = dataclasses.field(default="", compare=False)
    warnings: tuple[str, ...] = ()

    @property
    def field(self) -> Field:
        sensors = tuple(self.sensors.values())
        return Field(sensors, self.zones, self.origin, self.geographic, self.warnings)

    def with_parameters(self, changes: Mapping[str, Any], *, launch: bool = False) -> "Inputs":
        """Apply changes of settings, of the fleet or of the site, given at `launch` or later."""
        try:
            changes = changes if launch else flat.at_run_time(self.parameters, changes)
            parameters = flat.changed(self.parameters, changes)
        except InputError as error:
            raise SettingError(str(error)) from None
        if changes.get("no_fly") and not Path(parameters["no_fly"]).is_file():
            raise SettingError(f"no_fly: there is no file {parameters['no_fly']}")
        inputs = replace(self, parameters=parameters)
        origin = inputs._given_origin
        return inputs if origin in (None, self.origin) else inputs._of(reframed(self.field, origin))

    def with_field(self, field: Field) -> "Inputs":
        """Replace every sensor. The zones stay unless the field has its own, or is elsewhere."""
        if not field.sensors:
            raise InputError("the field has no sensors")
        origin = self._given_origin
        if origin is None and self.origin and field.origin and field.geographic:
            origin = self.origin if is_same_site(self.origin, field.origin) else None
        field = reframed(field, origin)
        elsewhere = self.origin and field.geographic and field.origin != self.origin
        zones = field.zones or (() if elsewhere else self.zones)
        sensors = tuple(map(self._known_or, field.sensors))
        return self._of(replace(field, sensors=sensors, zones=zones))

    def with_heard_field(self, field: Field) -> "Inputs":
        """As `with_field`, but the field that was heard last changes nothing."""
        digest = _digest(field)
        return self if digest == self.last_field else self.with_field(field)._heard(digest)

    def with_heard_positions(self, positions: Sequence[Point]) -> "Inputs":
        """Take a whole field that has no ids. A sensor that has not moved keeps the one it had."""
        if (digest := _digest(tuple(positions))) == self.last_field:
            return self
        at: dict[Point, list[str]] = {}
        for sensor in reversed(list(self.sensors.values())):
            at.setdefault((sensor.x, sensor.y), []).append(sensor.id)
        kept = [at[position].pop() if at.get(position) else None for position in positions]
        taken = set(kept)
        free = (name for number in itertools.count(1) if (name := f"S{number}") not in taken)
        sensors = (
            Sensor(name or next(free), *at) for name, at in zip(kept, positions, strict=True)
        )
        return self.with_field(Field(tuple(sensors)))._heard(digest)

    def with_sensors(self, some: Field) -> "Inputs":
        """Add sensors, or replace those with the same ids."""
        if some.geographic and self.origin is None:
            if self.sensors:
                raise InputError(
                    f"sensor {some.sensors[0].id!r} has a latitude and longitude, but the field "
                    "is in metres: set the parameter origin"
                )
            return self.with_field(some)
        added = {each.id: self._known_or(each) for each in reframed(some, self.origin).sensors}
        sensors = {**self.sensors, **added}
        if len(sensors) > MAX_SENSORS:
            raise InputError(
                f"the field has {len(sensors):,} sensors; the limit is {MAX_SENSORS:,}"
            )
        return replace(self, sensors=sensors, geographic=self._stays_geographic(some))

    def without(self, sensor_id: str) -> "Inputs":
        """Remove a sensor. One that is not there is no error, so the change may come twice."""
        sensors = dict(self.sensors)
        return replace(self, sensors=sensors) if sensors.pop(sensor_id, None) else self

    @property
    def _given_origin(self) -> Origin | None:
        given = self.parameters.get("origin")
        return Origin(*given) if given else None

    def _stays_geographic(self, added: Field) -> bool:
        return self.geographic if self.sensors else added.geographic

    def _known_or(self, sensor: Sensor) -> Sensor:
        known = self.sensors.get(sensor.id)
        if known is None or math.hypot(known.x - sensor.x, known.y - sensor.y) > _SAME_PLACE_M:
            return sensor
        return known if known == sensor else replace(sensor, x=known.x, y=known.y)

    def _of(self, field: Field) -> "Inputs":
        sensors = {sensor.id: sensor for sensor in field.sensors}
        return replace(
            self,
            sensors=sensors,
            zones=field.zones,
            origin=field.origin,
            geographic=field.geographic,
            warnings=field.warnings,
        )

    def _heard(self, digest: str) -> "Inputs":
        return replace(self, last_field=digest)


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()
