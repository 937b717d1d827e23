"""What a mission's drones have published, kept for the display and the report."""

from collections import Counter
from typing import NamedTuple

from wsn_mission_planner.protocol.messages import (
    ON_THE_GROUND,
    XYZ,
    Outcome,
    Phase,
    Reading,
    Status,
)


class TrackPoint(NamedTuple):
    """Where a drone said that it was, by its own clock."""

    time_s: float
    position: XYZ
    phase: Phase


class FlightRecord:
    """Its times count from the first take-off, which was made on the route `first_revision`."""

    def __init__(self) -> None:
        self.statuses: dict[str, Status] = {}
        self.tracks: dict[str, list[TrackPoint]] = {}
        self.first_revision = 0
        self.readings: list[Reading] = []
        self.read_by: Counter[str] = Counter()
        self._seen: set[tuple[str, str, int]] = set()
        self.flying: set[str] = set()
        self._start_s: float | None = None
        self._landed_s: float | None = None
        self.now_s = 0.0

    @property
    def has_started(self) -> bool:
        return self._start_s is not None

    @property
    def elapsed_s(self) -> float:
        return self.since_start_s(self.now_s)

    @property
    def makespan_s(self) -> float:
        """When the last drone landed; if none did, when the last was heard."""
        return self.since_start_s(self.now_s if self._landed_s is None else self._landed_s)

    def since_start_s(self, time_s: float) -> float:
        return 0.0 if self._start_s is None else time_s - self._start_s

    def on_status(self, status: Status) -> None:
        self.statuses[status.drone] = status
        track = self.tracks.setdefault(status.drone, [])
        if not track or status.time_s > track[-1].time_s:
            track.append(TrackPoint(status.time_s, status.position, status.phase))
        self.now_s = max(self.now_s, status.time_s)
        if status.phase in ON_THE_GROUND:
            if status.drone in self.flying:
                self.flying.remove(status.drone)
                self._landed_s = max(self._landed_s or 0.0, status.time_s)
        elif status.phase is not Phase.HOLDING:
            self.flying.add(status.drone)
            if self._start_s is None:
                self._start_s, self.first_revision = status.time_s, status.revision
        for reading in status.unacknowledged:
            self.on_reading(reading)

    def on_reading(self, reading: Reading) -> None:
        """Note a reading. A repeated message counts once; a sensor read twice shows twice."""
        key = (reading.sensor_id, reading.drone, round(reading.time_s * 1e3))
        if reading.outcome is Outcome.READ and key not in self._seen:
            self._seen.add(key)
            self.readings.append(reading)
            self.read_by[reading.drone] += 1
