"""Everything that a user has asked for, as one value. Each change gives a new one."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wsn_mission_planner.mission import parameters as flat
from wsn_mission_planner.mission.errors import SettingError
from wsn_mission_planner.mission.frames import is_same_site, reframed
from wsn_mission_planner.mission.last_field import LastField, digest_of_rest
from wsn_mission_planner.mission.nearest_ids import with_nearest_ids
from wsn_mission_planner.mission.position_tolerance import PositionTolerance, is_apart
from wsn_mission_planner.model import Field, InputError, Origin, Sensor, Zone
from wsn_mission_planner.model.field_options import ZONE_FILES
from wsn_mission_planner.model.limits import MAX_SENSORS
from wsn_mission_planner.model.options import several


@dataclass(frozen=True)
class Inputs:
    """The sensors, the zones sent with them, and the parameters.

    Positions that are `exact`, as from a file, are taken as they come. Any others may jitter:
    those sensors are listed in `noise_m`, as `PositionTolerance` describes.
    """

    parameters: flat.Parameters = dataclasses.field(default_factory=dict)
    sensors: Mapping[str, Sensor] = dataclasses.field(default_factory=dict)
    zones: tuple[Zone, ...] = ()
    origin: Origin | None = None
    geographic: bool = False
    last_field: LastField = dataclasses.field(default_factory=LastField, compare=False)
    noise_m: Mapping[str, float] = dataclasses.field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    keep_in: tuple[Zone, ...] = ()
    relief_m: float = 0.0
    datum_error_m: float = 0.0

    @property
    def field(self) -> Field:
        sensors = tuple(self.sensors.values())
        return Field(
            sensors,
            self.zones,
            self.origin,
            self.geographic,
            self.warnings,
            self.keep_in,
            relief_m=self.relief_m,
            datum_error_m=self.datum_error_m,
        )

    @property
    def tolerance(self) -> PositionTolerance:
        return PositionTolerance(self.parameters, self.noise_m)

    def with_parameters(self, changes: Mapping[str, Any], *, launch: bool = False) -> "Inputs":
        """Apply changes of settings, of the fleet or of the site, given at `launch` or later."""
        try:
            changes = changes if launch else flat.at_run_time(self.parameters, changes)
            parameters = flat.changed(self.parameters, changes)
        except InputError as error:
            raise SettingError(str(error)) from None
        for name in filter(changes.get, ZONE_FILES):
            for path in several(parameters.get(name)):
                if not Path(path).is_file():
                    raise SettingError(f"{name}: there is no file {path}")
        inputs = replace(self, parameters=parameters)
        origin = inputs._given_origin
        if origin in (None, self.origin):
            return inputs
        return replace(inputs, last_field=LastField())._of(reframed(self.field, origin))

    def with_field(self, field: Field, *, exact: bool = True) -> "Inputs":
        """Replace every sensor. The zones stay unless the field has its own, or is elsewhere."""
        field = self._in_own_frame(field)
        elsewhere = self.origin and field.geographic and field.origin != self.origin
        zones = field.zones or (() if elsewhere else self.zones)
        keep_in = field.keep_in or (() if elsewhere else self.keep_in)
        sensors, noise_m = self._merged(field.sensors, exact=exact)
        noise_m = {name: each for name, each in noise_m.items() if name in sensors}
        field = replace(field, sensors=tuple(sensors.values()), zones=zones, keep_in=keep_in)
        return replace(self._of(field), noise_m=noise_m)

    def with_heard_field(
        self, field: Field, *, exact: bool = False, has_ids: bool = True
    ) -> "Inputs":
        """As `with_field`, but the field that was heard last does not undo the updates since."""
        last, tolerance = self.last_field, self.tolerance
        if last.is_from_version_0_1(field):
            return self
        field = self._in_own_frame(field)
        known = {} if has_ids else {**last.absent, **self.sensors, **last.sensors}
        if not has_ids:
            named = with_nearest_ids(field.sensors, list(known.values()), tolerance)
            field = replace(field, sensors=named)
        if last.is_repeated_by(field, tolerance, exact=exact):
            untouched = (s for s in field.sensors if self.sensors.get(s.id) == last.sensors[s.id])
            return replace(self, noise_m=self._merged(untouched, exact=exact)[1])
        inputs = self.with_field(field, exact=exact)
        absent = {name: each for name, each in known.items() if name not in inputs.sensors}
        return replace(inputs, last_field=LastField(inputs.sensors, digest_of_rest(field), absent))

    def with_sensors(self, some: Field, *, exact: bool = True) -> "Inputs":
        """Add sensors, or replace those with the same ids."""
        if some.geographic and self.origin is None:
            if self.sensors:
                raise InputError(
                    f"sensor {some.sensors[0].id!r} has a latitude and longitude, but the field "
                    "is in metres: set the parameter origin"
                )
            return self.with_field(some, exact=exact)
        added, noise_m = self._merged(reframed(some, self.origin).sensors, exact=exact)
        sensors = {**self.sensors, **added}
        if len(sensors) > MAX_SENSORS:
            raise InputError(
                f"the field has {len(sensors):,} sensors; the limit is {MAX_SENSORS:,}"
            )
        geographic = self._stays_geographic(some)
        return replace(self, sensors=sensors, noise_m=noise_m, geographic=geographic)

    def with_fix(self, one: Field) -> "Inputs":
        """Take a sensor's own satellite fix. The sensor keeps its range and its reading time."""
        one = reframed(one, self.origin)
        (fix,) = one.sensors
        if known := self.sensors.get(fix.id):
            fix = replace(known, x=fix.x, y=fix.y, position_error_m=fix.position_error_m)
        one = replace(one, sensors=(fix,))
        if not fix.position_error_m:
            return self.with_sensors(one, exact=False)
        if known and self.noise_m.get(fix.id) and not self.tolerance.is_news(known, fix):
            return self
        inputs = self.with_sensors(one)
        # Two fixes that are each within the error of the truth are within twice that of each other.
        return replace(inputs, noise_m={**inputs.noise_m, fix.id: 2 * fix.position_error_m})

    def without(self, sensor_id: str) -> "Inputs":
        """Remove a sensor. One that is not there is no error, so the change may come twice."""
        sensors, noise_m = dict(self.sensors), dict(self.noise_m)
        noise_m.pop(sensor_id, None)
        return (
            replace(self, sensors=sensors, noise_m=noise_m) if sensors.pop(sensor_id, 0) else self
        )

    @property
    def _given_origin(self) -> Origin | None:
        given = self.parameters.get("origin")
        return Origin(*given) if given else None

    def _stays_geographic(self, added: Field) -> bool:
        return self.geographic if self.sensors else added.geographic

    def _in_own_frame(self, field: Field) -> Field:
        """Return a whole field in this mission's frame, unless it is at another site."""
        if not field.sensors:
            raise InputError("the field has no sensors")
        origin = self._given_origin
        if origin is None and self.origin and field.origin and field.geographic:
            origin = self.origin if is_same_site(self.origin, field.origin) else None
        return reframed(field, origin)

    def _merged(
        self, reported: Iterable[Sensor], *, exact: bool
    ) -> tuple[dict[str, Sensor], dict[str, float]]:
        """Return the reported sensors as they are now known, and the new `noise_m`."""
        sensors, noise_m, tolerance = {}, dict(self.noise_m), self.tolerance
        for sensor in reported:
            known = self.sensors.get(sensor.id)
            sensors[sensor.id] = tolerance.merged(known, sensor, exact=exact)
            if known is None or is_apart(known, sensor):
                if exact:
                    noise_m.pop(sensor.id, None)
                else:
                    noise_m.setdefault(sensor.id, 0.0)
        return sensors, noise_m

    def _of(self, field: Field) -> "Inputs":
        sensors = {sensor.id: sensor for sensor in field.sensors}
        return replace(
            self,
            sensors=sensors,
            zones=field.zones,
            origin=field.origin,
            geographic=field.geographic,
            warnings=field.warnings,
            keep_in=field.keep_in,
            relief_m=field.relief_m,
            datum_error_m=field.datum_error_m,
        )
