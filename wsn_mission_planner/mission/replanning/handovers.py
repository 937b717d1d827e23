"""Sensors that one drone's battery could not reach, handed to drones that drain as planned."""

from collections.abc import Collection

from wsn_mission_planner.protocol.messages import Outcome, Reading


class BatteryHandovers:
    """A drone that ran short stands aside until the others have read what it could not."""

    def __init__(self) -> None:
        self._weak: set[str] = set()
        self._tried: set[tuple[str, str]] = set()
        self._waiting: set[str] = set()
        self._handed: set[str] = set()

    def note(self, reading: Reading) -> None:
        """Take an outcome that the ledger found new."""
        self._waiting.discard(reading.sensor_id)
        self._handed.discard(reading.sensor_id)
        attempt = (reading.sensor_id, reading.drone)
        # A drone's second failure on a sensor is final, so that the mission ends.
        if reading.outcome is Outcome.OUT_OF_BATTERY and attempt not in self._tried:
            self._tried.add(attempt)
            self._weak.add(reading.drone)
            self._waiting.add(reading.sensor_id)

    def to_retry(self, usable: set[str]) -> set[str]:
        """Return the failed sensors that one of the `usable` drones might manage."""
        return set(self._waiting) if usable - self._weak else set()

    def aside(self, usable: set[str]) -> set[str]:
        """Return the drones that the next plan must do without."""
        needed = (self._waiting or self._handed) and usable - self._weak
        return set(self._weak) if needed else set()

    def adopt(self, retried: set[str], failed: Collection[str], routed: set[str]) -> None:
        """Follow a new plan, which has the sensors `routed` still to read."""
        self._handed = (self._handed | retried) & routed
        self._waiting = {name for name in self._waiting if name in failed}
