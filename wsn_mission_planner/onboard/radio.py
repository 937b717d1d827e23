"""The seam between flying and the radio that really reads the sensors."""

from collections.abc import Iterable
from typing import Protocol


class Radio(Protocol):
    """Talks to one sensor at a time. Neither call may block: the drone is steered between them."""

    def start(self, sensor_id: str) -> None:
        """Begin to read a sensor, giving up any reading under way."""

    def poll(self, sensor_id: str) -> bool | None:
        """Return whether the sensor was read, or None while that is not known yet."""


class SimulatedRadio:
    """A radio that every sensor answers, except the `silent` ones."""

    def __init__(self, silent: Iterable[str] = ()) -> None:
        self.silent = set(silent)

    def start(self, sensor_id: str) -> None:
        pass

    def poll(self, sensor_id: str) -> bool | None:
        return sensor_id not in self.silent
