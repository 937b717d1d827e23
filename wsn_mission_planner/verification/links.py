"""Verify the radio: every sensor in range of its stop, and each stop's quality and hover."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wsn_mission_planner.model import Plan, PlanError, Sensor
from wsn_mission_planner.verification.figures import TOLERANCE, Floats
from wsn_mission_planner.verification.terrain import heights_over_links_m


class Links(NamedTuple):
    """One row a served sensor, stop after stop. `first` is the row at which each stop begins.

    `altitude_m` is the drone's height above the sensor, and `sight_m` that above its horizon.
    """

    sensors: list[Sensor]
    stop: NDArray[np.intp]
    first: NDArray[np.intp]
    sensor_xy: Floats
    drone_xy: Floats
    altitude_m: Floats
    sight_m: Floats


def links_of(plan: Plan) -> Links:
    """Return where each sensor and the drone that reads it are, in a plan that hovers."""
    altitudes = {drone.name: drone.altitude_m for drone in plan.drones}
    level = {stop: altitudes[route.drone] for route in plan.routes for stop in route.stops}
    level |= {w.stop: w.z for route in plan.routes for w in route.waypoints if w.stop}
    if len({route.reads_in_flight for route in plan.routes if route.stops}) > 1:
        raise PlanError("some sorties hover at their stops, and others read in flight")
    stops = () if plan.reads_in_flight else plan.stops
    sensors = [plan.sensors_by_id[name] for stop in stops for name in stop.sensors]
    counts = np.array([len(stop.sensors) for stop in stops], dtype=np.intp)
    owner = np.repeat(np.arange(len(counts)), counts)
    hovers = np.array([(s.x, s.y, level[s.id]) for s in stops], float).reshape(-1, 3)[owner]
    positions = np.array([(sensor.x, sensor.y) for sensor in sensors], float).reshape(-1, 2)
    first = np.cumsum(counts) - counts
    heights_m = hovers[:, 2], hovers[:, 2]
    if plan.field.terrain:
        heights_m = heights_over_links_m(plan.field.terrain, positions, hovers)
    return Links(sensors, owner, first, positions, hovers[:, :2], *heights_m)


def verify_links(plan: Plan, links: Links) -> None:
    """Raise `PlanError` for a sensor out of range, or a quality or hover that is misstated."""
    if not links.sensors:
        return
    range_m, read_s, error_m = np.array(
        [(sensor.range_m, sensor.read_time_s, sensor.position_error_m) for sensor in links.sensors],
        float,
    ).T
    error_m = error_m + plan.settings.drone_position_error
    ground_m = np.hypot(*(links.drone_xy - links.sensor_xy).T)
    worst_m = np.hypot(ground_m + error_m, links.altitude_m if plan.settings.slant_range else 0)
    for row in np.flatnonzero(~(worst_m <= range_m + TOLERANCE)):
        raise PlanError(
            f"sensor {links.sensors[row].id!r} is out of range: up to {worst_m[row]:.6f} m from "
            f"stop {plan.stops[links.stop[row]].id!r}, with a range of {range_m[row]:g} m"
        )
    for row in np.flatnonzero(~(links.sight_m >= 0)):
        raise PlanError(
            f"the ground blocks the link from stop {plan.stops[links.stop[row]].id!r} "
            f"to sensor {links.sensors[row].id!r}"
        )
    base_s = np.add.reduceat(read_s + plan.settings.connect_time, links.first)
    quality, extra_share = _quality(plan, links, np.where(range_m > 0, ground_m / range_m, 0))
    _compare(plan, "quality", quality)
    _compare(plan, "extra_hover_s", base_s * extra_share)
    _compare(plan, "hover_s", base_s * (1 + extra_share))
    _verify_least_quality(plan)


def _quality(plan: Plan, links: Links, ratios: Floats) -> tuple[Floats, Floats]:
    """Return each stop's quality, and its extra hover as a share of its reading time."""
    settings, counts = plan.settings, np.bincount(links.stop)
    mean = np.add.reduceat(ratios, links.first) / counts
    spread = np.sqrt(np.add.reduceat((ratios - mean[links.stop]) ** 2, links.first) / counts)
    parts = np.array([mean, np.maximum.reduceat(ratios, links.first), spread])
    quality = np.maximum(0, 1 - np.array(settings.stop_weights) @ parts)
    penalty = np.maximum(0, mean - settings.penalty_free_ratio) / (1 - settings.penalty_free_ratio)
    link = np.maximum(settings.min_link_efficiency, 1 - penalty**settings.degradation_exponent)
    return quality, np.maximum(settings.good_quality - quality, 1 / link - 1)


def _compare(plan: Plan, what: str, actual: Floats) -> None:
    stated = np.array([getattr(stop, what) for stop in plan.stops], float)
    for row in np.flatnonzero(~np.isclose(stated, actual, rtol=TOLERANCE, atol=TOLERANCE)):
        raise PlanError(
            f"{what} of stop {plan.stops[row].id!r} is stated as {stated[row]:.6f}, "
            f"but is {actual[row]:.6f}"
        )


def may_read_poorly(plan: Plan) -> bool:
    """Whether a sensor may be readable only from afar: over a fence, or on a battery's last."""
    return (
        bool(plan.field.has_zones or plan.field.terrain)
        or any(drone.is_limited for drone in plan.drones)
        or len({drone.altitude_m for drone in plan.drones}) > 1
    )


def _verify_least_quality(plan: Plan) -> None:
    """Only a fresh joint plan has a two-phase value. A replan keeps its stops as they are."""
    if plan.settings.method != "joint" or plan.two_phase_value is None or plan.states:
        return
    constrained, least = may_read_poorly(plan), plan.settings.min_quality
    for stop in plan.stops:
        if stop.quality < least - TOLERANCE and not (constrained and len(stop.sensors) == 1):
            raise PlanError(
                f"stop {stop.id!r} has quality {stop.quality:.6f}, below min_quality {least:g}"
            )
