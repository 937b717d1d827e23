"""Verify the readings of a sortie that reads in flight, from its track alone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wsn_mission_planner.model import Plan, PlanError, Route, Settings
from wsn_mission_planner.verification.figures import TOLERANCE, Floats
from wsn_mission_planner.verification.links import may_read_poorly
from wsn_mission_planner.verification.terrain import heights_over_links_m

_Rows = NDArray[np.intp]

# The link is sampled at least this often, as a share of the sensor's range.
_SAMPLE_OF_RANGE = 0.02
_MOST_SAMPLES = 200  # of a straight piece, which is in range and so at most two ranges long
_SAMPLES_PER_CELL = 2  # of the terrain
_SUMMING_ERROR = 1e-3
_QUALITY_ERROR = 2e-3
_SLACK_M = 1e-3


class _Pieces(NamedTuple):
    """The track within each window, as straight pieces in the order flown."""

    window: _Rows
    duration_s: Floats
    ends: Floats  # (n, 2 ends, 3)


def verify_windows(plan: Plan, route: Route, where: str) -> None:
    """Raise `PlanError` unless each sensor has one window, which gives it all its reading."""
    stops = [plan.stops_by_id[name] for name in route.stops]
    if [stop.sensors for stop in stops] != [(reading.sensor,) for reading in route.readings]:
        raise PlanError(f"the readings of {where} are not those of its stops, one each, in order")
    windows_s = np.array([reading[1:] for reading in route.readings], float)
    ends_s = route.waypoints[0].arrive_s, route.waypoints[-1].leave_s
    gaps_s = np.diff(windows_s.ravel(), prepend=ends_s[0], append=ends_s[1])
    for row in np.flatnonzero(~(gaps_s >= -TOLERANCE)):
        name = route.readings[min(int(row) // 2, len(stops) - 1)].sensor
        raise PlanError(f"the reading of {name!r} overlaps another, the climb or the landing")
    pieces = _pieces(np.array(route.track, float), windows_s)
    if terrain := plan.field.terrain:
        pieces = _shortened(pieces, terrain.elevation.spacing_m / _SAMPLES_PER_CELL)
    check = _Check(plan, route, pieces)
    check.verify_range()
    check.verify_gains(windows_s[:, 1] - windows_s[:, 0])
    check.verify_stops_are_passed()
    check.verify_sight()


def _pieces(track: Floats, windows_s: Floats) -> _Pieces:
    times_s = track[:, 0]
    first = np.searchsorted(times_s, windows_s[:, 0], "right")
    counts = np.maximum(0, np.searchsorted(times_s, windows_s[:, 1], "left") - first) + 1
    window, rank = _spread(counts)
    row = first[window] + rank
    bounds_s = np.column_stack([times_s[row - 1], times_s[np.minimum(row, len(times_s) - 1)]])
    bounds_s = np.clip(bounds_s, windows_s[window, :1], windows_s[window, 1:])
    ends = np.stack([np.interp(bounds_s, times_s, axis) for axis in track.T[1:]], axis=2)
    return _Pieces(window, bounds_s[:, 1] - bounds_s[:, 0], ends)


def _shortened(pieces: _Pieces, longest_m: float) -> _Pieces:
    steps = pieces.ends[:, 1] - pieces.ends[:, 0]
    counts = 1 + (np.linalg.norm(steps, axis=1) / longest_m).astype(np.intp)
    piece, rank = _spread(counts)
    shares = (rank[:, None] + (0, 1)) / counts[piece, None]
    ends = pieces.ends[piece, :1] + shares[..., None] * steps[piece, None]
    return _Pieces(pieces.window[piece], (pieces.duration_s / counts)[piece], ends)


def _spread(counts: _Rows) -> tuple[_Rows, _Rows]:
    """Return each row as often as it counts, and beside it 0, 1, 2 and so on."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]


def _link(ratios: Floats, settings: Settings) -> tuple[Floats, Floats]:
    """Return the quality of a lone sensor's link, and the reading that a second of it gives."""
    quality = np.maximum(0, 1 - (settings.stop_weights[0] + settings.stop_weights[1]) * ratios)
    penalty = np.maximum(0, ratios - settings.penalty_free_ratio) / (
        1 - settings.penalty_free_ratio
    )
    link = np.maximum(settings.min_link_efficiency, 1 - penalty**settings.degradation_exponent)
    return quality, 1 / (1 + np.maximum(settings.good_quality - quality, 1 / link - 1))


class _Check:
    """The windows of one sortie, with their sensors."""

    def __init__(self, plan: Plan, route: Route, pieces: _Pieces) -> None:
        self._plan, self._pieces = plan, pieces
        self._stops = [plan.stops_by_id[name] for name in route.stops]
        self._sensors = [plan.sensors_by_id[reading.sensor] for reading in route.readings]
        rows = [(s.x, s.y, s.range_m, s.read_time_s, s.position_error_m) for s in self._sensors]
        table = np.array(rows, float)
        self._xy, (self._range_m, self._read_s, self._error_m) = table[:, :2], table.T[2:]
        self._offsets = pieces.ends[:, :, :2] - self._xy[pieces.window, None]
        # At both ends of each piece: the height above the sensor, and above the sensor's horizon.
        self._up_m = self._sight_m = pieces.ends[:, :, 2]
        if terrain := plan.field.terrain:
            sensors = np.repeat(self._xy[pieces.window], 2, axis=0)
            heights_m = heights_over_links_m(terrain, sensors, pieces.ends.reshape(-1, 3))
            self._up_m, self._sight_m = (each.reshape(-1, 2) for each in heights_m)

    def _refuse(self, windows: _Rows, fault: str) -> None:
        for window in windows:
            raise PlanError(f"sensor {self._sensors[window].id!r} {fault}")

    def verify_range(self) -> None:
        """A straight piece is furthest from the sensor at one of its ends."""
        settings, window = self._plan.settings, self._pieces.window
        ground_m = np.linalg.norm(self._offsets, axis=2)
        ground_m += self._error_m[window, None] + settings.drone_position_error
        worst_m = np.hypot(ground_m, self._up_m * settings.slant_range).max(axis=1)
        is_out = ~(worst_m <= self._range_m[window] + _SLACK_M)
        self._refuse(window[is_out], "is out of range during its reading")

    def verify_gains(self, windows_s: Floats) -> None:
        """Sum the link's rate over each window, and hold the stop's figures to it."""
        settings, pieces, count = self._plan.settings, self._pieces, len(self._sensors)
        per_range = np.where(self._range_m > 0, 1 / self._range_m, 0)[pieces.window]
        steps = self._offsets[:, 1] - self._offsets[:, 0]
        samples = np.linalg.norm(steps, axis=1) * per_range / _SAMPLE_OF_RANGE
        samples = 1 + np.minimum(_MOST_SAMPLES, samples).astype(np.intp)
        piece, rank = _spread(samples)
        places = self._offsets[piece, 0] + ((rank + 0.5) / samples[piece])[:, None] * steps[piece]
        quality, rate = _link(np.linalg.norm(places, axis=1) * per_range[piece], settings)
        window, sample_s = pieces.window[piece], (pieces.duration_s / samples)[piece]

        stated = np.array([(s.quality, s.hover_s, s.extra_hover_s) for s in self._stops], float)
        is_poor = stated[:, 0] < settings.min_quality - TOLERANCE
        if not may_read_poorly(self._plan):
            self._refuse(np.flatnonzero(is_poor), "is read below min_quality")
        rate *= is_poor[window] | (quality >= settings.min_quality - TOLERANCE)
        got_s = np.bincount(window, rate * sample_s, count)
        read_s = self._read_s + settings.connect_time
        need_s = read_s + settings.reading_margin
        for row in np.flatnonzero(~(got_s >= need_s * (1 - _SUMMING_ERROR) - TOLERANCE)):
            self._refuse(
                np.array([row]), f"gets {got_s[row]:.3f} s of the {need_s[row]:g} s that it needs"
            )
        weights = sample_s + 1e-12  # a window may have no length
        mean = np.bincount(window, quality * weights, count) / np.bincount(window, weights, count)
        actual = np.column_stack([mean, windows_s, np.maximum(0, windows_s - read_s)])
        is_right = np.abs(stated - actual) <= (_QUALITY_ERROR, TOLERANCE, TOLERANCE)
        self._refuse(np.flatnonzero(~is_right.all(axis=1)), "has a misstated quality or duration")

    def verify_stops_are_passed(self) -> None:
        """Each stop lies on the part of the track on which its sensor is read."""
        window = self._pieces.window
        stops = np.array([(stop.x, stop.y) for stop in self._stops], float)
        start = self._pieces.ends[:, 0, :2] - stops[window]
        step = self._offsets[:, 1] - self._offsets[:, 0]
        along = np.nan_to_num(-(start * step).sum(axis=1) / (step * step).sum(axis=1))
        apart_m = np.linalg.norm(start + np.clip(along, 0, 1)[:, None] * step, axis=1)
        is_passed = np.bincount(window, apart_m <= _SLACK_M, len(stops)) > 0
        self._refuse(np.flatnonzero(~is_passed), "has its stop away from where it is read")

    def verify_sight(self) -> None:
        """Over a straight piece, the part of the link below an obstacle's top sweeps a triangle."""
        is_hidden = ~(self._sight_m >= 0).all(axis=1)
        self._refuse(self._pieces.window[is_hidden], "is behind a ridge during its reading")
        obstacles = [(z, z.height_m) for z in self._plan.field.zones if z.height_m is not None]
        if not obstacles:
            return
        import shapely

        window, height_m = self._pieces.window, self._sight_m[..., None]
        sensors = self._xy[window, None]
        whole = shapely.STRtree(shapely.multipoints(_fan(sensors, self._offsets)))
        for obstacle, top_m in obstacles:
            rows = whole.query(obstacle.polygon)
            shares = np.where(height_m[rows] > top_m, top_m / height_m[rows], 1.0)
            swept = shapely.multipoints(_fan(sensors[rows], shares * self._offsets[rows]))
            interior = obstacle.polygon.buffer(-10 * TOLERANCE, quad_segs=2)
            is_blocked = shapely.intersects(interior, shapely.convex_hull(swept))
            fault = f"is behind obstacle {obstacle.name!r} during its reading"
            self._refuse(window[rows[is_blocked & shares.any(axis=(1, 2))]], fault)


def _fan(sensors: Floats, offsets: Floats) -> Floats:
    return np.concatenate([sensors, sensors + offsets], axis=1)
