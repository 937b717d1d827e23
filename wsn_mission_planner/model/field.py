"""The field: sensors and zones in local east-north metres."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from wsn_mission_planner.model.errors import InputError
from wsn_mission_planner.model.limits import (
    MAX_COORDINATE_M,
    MAX_DURATION_S,
    MAX_SENSORS,
    MAX_ZONE_VERTICES,
    MAX_ZONES,
)
from wsn_mission_planner.model.values import (
    Point,
    all_of_kind,
    as_kind,
    as_name,
    as_number,
    refuse_repeats,
    store,
)
from wsn_mission_planner.model.zone import Ring, Zone, as_ring

if TYPE_CHECKING:
    from wsn_mission_planner.model.terrain import Terrain

_OPTIONAL_MAXIMA = {
    "range_m": ("range", MAX_COORDINATE_M),
    "read_time_s": ("reading time", MAX_DURATION_S),
    "position_error_m": ("position error", MAX_COORDINATE_M),
}


@dataclass(frozen=True, slots=True)
class Sensor:
    """A sensor on the ground. What is left as None comes from the settings."""

    id: str
    x: float
    y: float
    range_m: float | None = None
    read_time_s: float | None = None
    position_error_m: float | None = None

    def __post_init__(self) -> None:
        if self._is_plainly_valid():  # spares a large field a million messages that nobody reads
            return
        where = f"sensor {self.id!r}"
        store(
            self,
            x=as_number(self.x, f"x of {where}", -MAX_COORDINATE_M, MAX_COORDINATE_M),
            y=as_number(self.y, f"y of {where}", -MAX_COORDINATE_M, MAX_COORDINATE_M),
        )
        for name, (what, maximum) in _OPTIONAL_MAXIMA.items():
            if (value := getattr(self, name)) is not None:
                store(self, **{name: as_number(value, f"the {what} of {where}", 0, maximum)})

    def _is_plainly_valid(self) -> bool:
        as_name(self.id, "a sensor id")
        for value in (self.range_m, self.read_time_s, self.position_error_m):
            if value is not None and not (type(value) is float and 0 <= value <= MAX_DURATION_S):
                return False
        x, y = self.x, self.y
        return type(x) is type(y) is float and abs(x) + abs(y) <= MAX_COORDINATE_M


@dataclass(frozen=True)
class Origin:
    """Where the local frame's 0,0 lies, in WGS 84 degrees."""

    latitude: float
    longitude: float

    def __post_init__(self) -> None:
        store(
            self,
            latitude=as_number(self.latitude, "the origin's latitude", -90, 90),
            longitude=as_number(self.longitude, "the origin's longitude", -180, 180),
        )


@dataclass(frozen=True)
class Field:
    """Sensors, and the zones among them.

    `geographic` says that the sensors came as places on Earth, so that the user gives the home,
    the pads and the zones that way too. A field in metres may have an `origin` all the same.
    `warnings` are the doubts that reading its files left; every plan of the field repeats them.

    Drones stay within the areas of `keep_in`, if it has any. Where only a part of a large file's
    zones was read, `zone_window` is the outline of that part, and drones stay within it too.

    `relief_m` is how far the sensors' own elevations differ. `datum_error_m` is how far the shift
    from their file's datum to that of GPS may be off. A plan warns where either matters.
    Without `terrain`, the ground is flat.
    """

    sensors: tuple[Sensor, ...]
    zones: tuple[Zone, ...] = ()
    origin: Origin | None = None
    geographic: bool = False
    warnings: tuple[str, ...] = dataclasses.field(default=(), compare=False)
    keep_in: tuple[Zone, ...] = ()
    zone_window: Ring | None = None
    relief_m: float = dataclasses.field(default=0.0, compare=False)
    datum_error_m: float = dataclasses.field(default=0.0, compare=False)
    terrain: "Terrain | None" = None

    def __post_init__(self) -> None:
        store(
            self,
            sensors=all_of_kind(self.sensors, Sensor, "the sensors"),
            zones=all_of_kind(self.zones, Zone, "the zones"),
            warnings=all_of_kind(self.warnings, str, "the warnings"),
            keep_in=all_of_kind(self.keep_in, Zone, "the keep-in areas"),
            relief_m=as_number(self.relief_m, "the relief", 0, MAX_COORDINATE_M),
            datum_error_m=as_number(self.datum_error_m, "the datum's error", 0, MAX_COORDINATE_M),
        )
        if self.zone_window is not None:
            store(self, zone_window=as_ring(self.zone_window, "the zone window"))
        if self.terrain is not None:
            from wsn_mission_planner.model.terrain import Terrain  # a flat field needs no NumPy

            as_kind(self.terrain, Terrain, "the field's terrain")
        for area in self.keep_in:
            if area.height_m is not None or area.floor_m or area.ceiling_above_sea:
                raise InputError(
                    f"the keep-in area {area.name!r} may have a ceiling above the ground, but no "
                    "other height"
                )
        zones = self.zones + self.keep_in
        if self.origin is not None:
            as_kind(self.origin, Origin, "the field's origin")
        for count, limit, what in (
            (len(self.sensors), MAX_SENSORS, "sensors"),
            (len(zones), MAX_ZONES, "zones"),
            (sum(zone.vertex_count for zone in zones), MAX_ZONE_VERTICES, "zone corners"),
        ):
            if count > limit:
                raise InputError(f"the field has {count:,} {what}; the limit is {limit:,}")
        refuse_repeats((sensor.id for sensor in self.sensors), "the sensor id")
        if self.geographic and self.origin is None:
            raise InputError("a geographic field needs an origin")

    def with_warnings(self, warnings: Iterable[str]) -> "Field":
        """Return the field with more warnings. One that it already has is not repeated."""
        merged = tuple(dict.fromkeys((*self.warnings, *warnings)))
        return self if merged == self.warnings else dataclasses.replace(self, warnings=merged)

    @property
    def is_bounded(self) -> bool:
        """Whether a keep-in boundary or a zone window holds the drones in."""
        return bool(self.keep_in or self.zone_window)

    @property
    def has_zones(self) -> bool:
        """Whether there is anywhere that a drone may not fly."""
        return bool(self.zones) or self.is_bounded

    @property
    def centre(self) -> Point:
        """The centre of the sensors' bounding box, which is the default home."""
        if not self.sensors:
            raise InputError("the field has no sensors")
        xs = [sensor.x for sensor in self.sensors]
        ys = [sensor.y for sensor in self.sensors]
        return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
