"""Which sensors of a mission have been read, each counted once."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.position_tolerance import distance_m
from wsn_mission_planner.model import Sensor
from wsn_mission_planner.protocol.messages import XYZ, Outcome, Reading


class ReadingRequest(NamedTuple):
    """The revision at which a sensor was last asked for, and where the sensor then was."""

    revision: int
    x: float
    y: float


class ReadingLedger:
    """Every sensor of the field is `open`, `failed`, or in `read`.

    `asks` and `read` also remember removed sensors, so that one that comes back stays read.
    `read` holds where the drone was. `first_revision` is the one that began the mission.
    """

    def __init__(
        self,
        inputs: Inputs,
        asks: Mapping[str, ReadingRequest] | None = None,
        first_revision: int = 0,
    ) -> None:
        self.inputs = inputs
        self.asks = dict(asks or {})
        self.first_revision = first_revision
        self.read: dict[str, XYZ] = {}
        self.failed: dict[str, Reading] = {}
        self.open = set(inputs.sensors)

    @property
    def collected(self) -> int:
        """How many sensors of the field have been read."""
        return len(self.inputs.sensors) - len(self.open) - len(self.failed)

    def record(self, reading: Reading) -> bool:
        """Take an outcome, and return whether it is news. A success overrides a failure."""
        name = reading.sensor_id
        ask = self.asks.get(name)
        if ask is None or name in self.read:
            return False
        if reading.revision < ask.revision and not self._still_counts(reading):
            return False
        if reading.outcome is Outcome.READ:
            self.read[name] = reading.position
            self.failed.pop(name, None)
        elif name in self.open:
            self.failed[name] = reading
        else:
            return False
        self.open.discard(name)
        return True

    def to_ask(self, inputs: Inputs) -> set[str]:
        """Return the sensors of `inputs` that earlier attempts do not settle.

        They are new, or changed while unread, or further than their range from where they were
        read: a smaller move corrects a position, and the data is in already.
        """
        return {
            name
            for name in self._changed(inputs)
            if name not in self.read or self._is_elsewhere(name, inputs)
        }

    def is_another_field(self, inputs: Inputs, *, flying: bool) -> bool:
        """Whether `inputs` begin the next mission: no sensor is unchanged, and most are elsewhere.

        Drift never does. In flight, a new survey of the same sensors does not either.
        """
        changed = self._changed(inputs)
        if not changed or len(changed) < len(inputs.sensors):
            return False
        known, tolerance = self.inputs.sensors, inputs.tolerance

        def is_far(name: str) -> bool:
            if name not in self.asks or self._is_elsewhere(name, inputs):
                return True
            if flying or name not in known:
                return not flying
            return distance_m(known[name], inputs.sensors[name]) > tolerance.drift_m(known[name])

        return 2 * sum(map(is_far, changed)) > len(changed)

    def is_unaffected_by(self, inputs: Inputs, unserved: Iterable[str]) -> bool:
        """Whether `inputs` differ only in sensors that need no more flying, so need no plan."""
        before = self.inputs
        if inputs.sensors.keys() != before.sensors.keys():
            return False
        if replace(inputs, sensors=before.sensors, noise_m=before.noise_m) != before:
            return False
        margins = {name for name, _ in inputs.noise_m.items() ^ before.noise_m.items()}
        margins = (margins & self.open).difference(unserved)
        return not (margins or self.to_ask(inputs) or self.is_another_field(inputs, flying=False))

    def following(self, inputs: Inputs, asked: set[str], revision: int) -> "ReadingLedger":
        """Return the ledger for a new plan, in which only fresh readings of `asked` count."""
        ledger = ReadingLedger(inputs, self.asks, self.first_revision or revision)
        for name in asked:
            ledger.asks[name] = ReadingRequest(
                revision, inputs.sensors[name].x, inputs.sensors[name].y
            )
        ledger.read = {name: place for name, place in self.read.items() if name not in asked}
        ledger.failed = {
            name: reading
            for name, reading in self.failed.items()
            if name in inputs.sensors and name not in asked
        }
        ledger.open -= ledger.read.keys() | ledger.failed.keys()
        return ledger

    def _changed(self, inputs: Inputs) -> list[str]:
        known = self.inputs.sensors
        return [
            name
            for name, sensor in inputs.sensors.items()
            if known.get(name) is not sensor and known.get(name) != sensor
        ]

    def _is_elsewhere(self, name: str, inputs: Inputs) -> bool:
        sensor, ask = inputs.sensors[name], self.asks[name]
        if name in self.read and _is_in_range(self.read[name], sensor, inputs):
            return False
        return math.hypot(sensor.x - ask.x, sensor.y - ask.y) > inputs.tolerance.range_m(sensor)

    def _still_counts(self, reading: Reading) -> bool:
        """Whether a reading from before a change to its sensor was in range of the new position."""
        sensor = self.inputs.sensors.get(reading.sensor_id)
        if sensor is None or reading.revision < self.first_revision:
            return False
        is_read = reading.outcome is Outcome.READ
        return is_read and _is_in_range(reading.position, sensor, self.inputs)


def _is_in_range(drone: XYZ, sensor: Sensor, inputs: Inputs) -> bool:
    along_m = math.hypot(sensor.x - drone[0], sensor.y - drone[1])
    height_m = drone[2] if inputs.parameters.get("slant_range") else 0.0
    tolerance = inputs.tolerance
    return math.hypot(along_m + tolerance.error_m(sensor), height_m) <= tolerance.range_m(sensor)
