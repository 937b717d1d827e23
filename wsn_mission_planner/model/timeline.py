"""The parts of a sortie's timeline. Times count from its start; z is 0 on the home's ground."""

from typing import NamedTuple

# Time, x, y and z. Between two points the drone moves straight and evenly.
TrackPoint = tuple[float, float, float, float]


class Waypoint(NamedTuple):
    """A point of a sortie's path, with what the drone is told to do there and when it does.

    `speed_m_s` is the greatest speed over the ground on the leg that leads here. The drone halts
    if the waypoint is a `stop` or has a hold; otherwise it flies through. `used_wh` is what the
    sortie has drawn by `leave_s`, or 0 where the powers are not known.
    """

    x: float
    y: float
    z: float
    speed_m_s: float
    hold_s: float = 0.0
    stop: str | None = None
    arrive_s: float = 0.0
    leave_s: float = 0.0
    used_wh: float = 0.0

    @property
    def position(self) -> tuple[float, float]:
        """Its x and y."""
        return self.x, self.y

    @property
    def halts(self) -> bool:
        """Whether the drone comes to rest here."""
        return self.stop is not None or self.hold_s > 0


class ReadingWindow(NamedTuple):
    """When one sensor is read."""

    sensor: str
    start_s: float
    end_s: float
