"""Which sensors of a mission have been read, each counted once."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from wsn_mission_planner.mission.inputs import Inputs
from wsn_mission_planner.mission.parameters import OPTIONS
from wsn_mission_planner.protocol.messages import Outcome, Reading


class ReadingRequest(NamedTuple):
    """The revision from which readings of a sensor count, and where the sensor then was."""

    revision: int
    x: float
    y: float


class ReadingLedger:
    """Every sensor of the field is `open`, `failed`, or in `read`.

    `asks` and `read` also remember removed sensors, so that one that comes back stays read.
    """

    def __init__(self, inputs: Inputs, asks: Mapping[str, ReadingRequest] | None = None) -> None:
        self.inputs = inputs
        self.asks = dict(asks or {})
        self.read: set[str] = set()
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
        if ask is None or reading.revision < ask.revision or name in self.read:
            return False
        if reading.outcome is Outcome.READ:
            self.read.add(name)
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
        """Whether `inputs` share no sensor with this mission, and so begin the next one.

        In flight most of them must also be far away: a new survey of the same sensors is not it.
        """
        changed = self._changed(inputs)
        if not changed or len(changed) < len(inputs.sensors):
            return False
        far = sum(name not in self.asks or self._is_elsewhere(name, inputs) for name in changed)
        return not flying or 2 * far > len(changed)

    def following(self, inputs: Inputs, asked: set[str], revision: int) -> "ReadingLedger":
        """Return the ledger for a new plan, in which only fresh readings of `asked` count."""
        ledger = ReadingLedger(inputs, self.asks)
        for name in asked:
            ledger.asks[name] = ReadingRequest(
                revision, inputs.sensors[name].x, inputs.sensors[name].y
            )
        ledger.read = self.read - asked
        ledger.failed = {
            name: reading
            for name, reading in self.failed.items()
            if name in inputs.sensors and name not in asked
        }
        ledger.open -= ledger.read | ledger.failed.keys()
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
        radius_m = inputs.parameters.get("radius", OPTIONS["radius"].default)
        range_m: float = radius_m if sensor.range_m is None else sensor.range_m
        return math.hypot(sensor.x - ask.x, sensor.y - ask.y) > range_m
