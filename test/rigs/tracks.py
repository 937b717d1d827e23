"""What recorded tracks show. A track has rows of simulated time, x, y, z and wall-clock time."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import shapely

from wsn_mission_planner.model import Zone

Tracks = Mapping[str, np.ndarray]
AIRBORNE_M = 0.02
_ALOFT_M, _SETTLING_S = 0.3, 2.0


def is_aloft(track: np.ndarray) -> np.ndarray:
    """Return for each row whether the drone is off the height at which it started."""
    return abs(track[:, 3] - track[0, 3]) > AIRBORNE_M


def flown_s(tracks: Tracks) -> float:
    """Return the time from the first lift-off to the last touchdown."""
    aloft = np.concatenate([track[is_aloft(track), 0] for track in tracks.values()])
    return float(np.ptp(aloft))


def closest_approach_m(tracks: Tracks) -> float:
    """Return the least distance between any two drones at one moment, between samples too."""
    times = np.unique(np.concatenate([track[:, 0] for track in tracks.values()]))
    places = [
        np.column_stack([np.interp(times, track[:, 0], track[:, axis]) for axis in (1, 2, 3)])
        for track in tracks.values()
    ]
    return min(float(least_lengths(a - b).min()) for a, b in combinations(places, 2))


def least_lengths(gaps: np.ndarray) -> np.ndarray:
    """Return how short a vector gets between each two samples, if it changes evenly."""
    starts, steps = gaps[:-1], np.diff(gaps, axis=0)
    shares = -(starts * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-12)
    return np.linalg.norm(starts + shares.clip(0, 1)[:, None] * steps, axis=1)


def landing_error_m(tracks: Tracks) -> float:
    """Return the furthest that a drone ends from where it started, its height included."""
    return max(math.dist(track[-1, 1:4], track[0, 1:4]) for track in tracks.values())


def parked(tracks: Tracks) -> tuple[float, float]:
    """Return the longest that a drone stands after its last flight, and the furthest one moves."""
    longest_s = furthest_m = 0.0
    for track in tracks.values():
        down_s = track[abs(track[:, 3] - track[-1, 3]) > _ALOFT_M, 0].max(initial=track[0, 0])
        if len(rows := track[track[:, 0] > down_s + _SETTLING_S]):
            longest_s = max(longest_s, float(np.ptp(rows[:, 0])))
            furthest_m = max(furthest_m, np.linalg.norm(rows[:, 1:4] - rows[0, 1:4], axis=1).max())
    return longest_s, float(furthest_m)


def zone_distance_m(tracks: Tracks, zones: Sequence[Zone]) -> float:
    """Return how near a drone comes to the side of a zone while it is lower than the top."""
    samples = np.concatenate(list(tracks.values()))
    distances = [math.inf]
    for zone in zones:
        below = samples if zone.height_m is None else samples[samples[:, 3] < zone.height_m]
        distances += shapely.distance(zone.polygon, shapely.points(below[:, 1:3])).tolist()
    return min(distances)


def time_in_range_s(
    track: np.ndarray, sensor: Sequence[float], range_m: float, start_s: float, end_s: float
) -> float:
    """Return for how long, between two times, a drone is within a range over the ground."""
    times = np.linspace(start_s, end_s, 5000)
    places = np.column_stack([np.interp(times, track[:, 0], track[:, axis]) for axis in (1, 2)])
    return float(np.mean(np.linalg.norm(places - sensor, axis=1) <= range_m) * (end_s - start_s))


def take_offs(tracks: Tracks) -> int:
    """Return how many times a drone climbs through 1 m."""
    return sum(int(np.sum((z[:-1] < 1) & (z[1:] >= 1))) for z in (t[:, 3] for t in tracks.values()))


def top_speed_m_s(track: np.ndarray, over_s: float = 2.0) -> float:
    """Return the highest speed over the ground that is kept up for a while."""
    later = [np.interp(track[:, 0] + over_s, track[:, 0], track[:, axis]) for axis in (1, 2)]
    return float(np.hypot(later[0] - track[:, 1], later[1] - track[:, 2]).max() / over_s)


def real_time_factor(tracks: Tracks) -> float:
    """Return the simulated seconds for each wall-clock second, from the first lift-off on."""
    track = max(tracks.values(), key=lambda track: track[:, 3].max())
    first, last = track[np.argmax(is_aloft(track))], track[-1]
    return float((last[0] - first[0]) / (last[4] - first[4]))
