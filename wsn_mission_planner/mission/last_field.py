"""The whole field that was heard last. Heard again, it must not undo the updates made since."""

import dataclasses
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace

from wsn_mission_planner.mission.position_tolerance import PositionTolerance
from wsn_mission_planner.model import Field, Sensor


@dataclass(frozen=True)
class LastField:
    """Its sensors as they were adopted, and a digest of the rest of it.

    `absent` holds the sensors that fields without ids have stopped listing, so that one that
    was missed for a while gets its id back.
    """

    sensors: Mapping[str, Sensor] = dataclasses.field(default_factory=dict)
    digest: str = ""
    absent: Mapping[str, Sensor] = dataclasses.field(default_factory=dict)

    def is_repeated_by(self, field: Field, tolerance: PositionTolerance, *, exact: bool) -> bool:
        """Whether `field`, in the mission's frame, is this one apart from order and jitter."""
        if len(field.sensors) != len(self.sensors) or digest_of_rest(field) != self.digest:
            return False
        pairs = ((self.sensors.get(sensor.id), sensor) for sensor in field.sensors)
        return all(tolerance.merged(known, new, exact=exact) is known for known, new in pairs)

    def is_from_version_0_1(self, field: Field) -> bool:
        """Whether this is `field`, as sent. A journal of version 0.1 holds only this digest."""
        if self.sensors or not self.digest or field.keep_in:
            return False
        zones = [
            f"Zone(name={z.name!r}, outline={z.outline}, holes={z.holes}, height_m={z.height_m})"
            for z in field.zones
        ]
        as_array = (
            f"Field(sensors={field.sensors}, zones=({', '.join(zones)}{',' * (len(zones) == 1)}), "
            f"origin={field.origin}, geographic={field.geographic})"
        )
        as_poses = repr(tuple((sensor.x, sensor.y) for sensor in field.sensors))
        return self.digest in (_digest(as_array), _digest(as_poses))


def digest_of_rest(field: Field) -> str:
    """Return a digest of everything but the sensors."""
    return _digest(repr(replace(field, sensors=())))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
