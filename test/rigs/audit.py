"""Check a plan file against what was asked for, in plain arithmetic and Shapely.

It is slow and simple on purpose, and uses none of the planner's code, not even `verify()`.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from types import SimpleNamespace

import shapely

from wsn_mission_planner.model import Field, Sensor, Settings

SLACK = 1e-5
COLUMN_M = 3.0
_PER_DRONE = (
    *("speed", "climb_speed", "endurance", "swap_time", "battery", "reserve"),
    *("cruise_power", "hover_power", "climb_power"),
)


def _either(own: float | None, default: float) -> float:
    return default if own is None else own


def _differs(stated: float, actual: float) -> bool:
    return not math.isclose(stated, actual, rel_tol=SLACK, abs_tol=SLACK)


class Audit:
    """The rules for one fresh plan. Only pads, levels and motion come from the plan."""

    def __init__(self, field: Field, settings: Settings, document: dict) -> None:
        self.settings, self.document = settings, document
        self.sensors = {sensor.id: sensor for sensor in field.sensors}
        self.stops = {stop["id"]: stop for stop in document["stops"]}
        self.zones = [(z, shapely.Polygon(z.outline, z.holes)) for z in field.zones]
        self.interiors = [polygon.buffer(-SLACK) for _, polygon in self.zones]
        self.drones = {entry["name"]: self._drone(entry) for entry in document["drones"]}

    def _drone(self, entry: dict) -> SimpleNamespace:
        spec = next((s for s in self.settings.fleet if s.name == entry["name"]), None)
        given = {"pad": tuple(entry["pad"]), "altitude": entry["altitude_m"]}
        given["motion"] = entry["motion"] and SimpleNamespace(**entry["motion"])
        given |= {name: getattr(self.settings, name) for name in _PER_DRONE}
        return SimpleNamespace(**{k: _either(getattr(spec, k, None), v) for k, v in given.items()})

    def faults(self) -> list[str]:
        """Return everything that is wrong with the plan."""
        plan = self.document
        listed = [name for stop in plan["stops"] for name in stop["sensors"]]
        if Counter(listed + [entry["id"] for entry in plan["unserved"]]) != Counter(
            self.sensors.keys()
        ):
            return ["a sensor is lost, or counted twice"]
        if Counter(s for route in plan["routes"] for s in route["stops"]) != Counter(
            self.stops.keys()
        ):
            return ["a stop is left out, or visited twice"]
        found, landed_s = [], {}
        for route in plan["routes"]:
            name, drone = route["drone"], self.drones[route["drone"]]
            found += [f"{name}: {fault}" for fault in self._sortie_faults(route, drone)]
            start_s = landed_s[name] + drone.swap_time if name in landed_s else 0.0
            landed_s[name] = start_s + route["duration_s"]
        if self.settings.deadline is None and len(landed_s) > self.settings.drones:
            found.append("too many drones fly")
        for key, actual in (
            ("makespan_s", max(landed_s.values(), default=0.0)),
            ("distance_m", sum(route["distance_m"] for route in plan["routes"])),
        ):
            if _differs(plan["summary"][key], actual):
                found.append(f"{key} is misstated")
        if plan["summary"]["lower_bound"] > plan["summary"]["objective_value"]:
            found.append("the lower bound is above the plan's own value")
        return found

    def _sortie_faults(self, route: dict, drone: SimpleNamespace) -> Iterator[str]:
        path = [tuple(point) for point in route["path"]]
        if path[0] != drone.pad or path[-1] != drone.pad:
            yield "a sortie does not run from pad to pad"
        yield from (
            f"the leg {a} to {b} is barred"
            for a, b in pairwise(path)
            if self.is_barred(a, b, drone)
        )
        ahead, hovers_s = iter(path), []
        for stop in (self.stops[name] for name in route["stops"]):
            at, sensors = (stop["x"], stop["y"]), [self.sensors[name] for name in stop["sensors"]]
            if at not in ahead:
                yield f"the path misses {stop['id']}"
            yield from (f"{s.id} cannot be read" for s in sensors if not self.hears(at, s, drone))
            quality, hover_s = self.quality_and_hover(at, sensors)
            if _differs(stop["quality"], quality) or _differs(stop["hover_s"], hover_s):
                yield f"the quality or the hover of {stop['id']} is misstated"
            is_held_to_it = self.settings.method == "joint" and len(sensors) > 1
            if is_held_to_it and quality < self.settings.min_quality - SLACK:
                yield f"{stop['id']} is below min_quality"
            hovers_s.append(hover_s)
        length_m = sum(math.dist(a, b) for a, b in pairwise(path))
        halts = {(self.stops[name]["x"], self.stops[name]["y"]) for name in route["stops"]}
        legs_m = [0.0]
        for a, b in pairwise(path):
            legs_m[-1] += math.dist(a, b)
            legs_m += [0.0] * (b in halts)
        # The true time lies between that without corners and that with a halt at every one.
        least_s = self.duration_s(legs_m, hovers_s, drone)
        most_s = self.duration_s([math.dist(a, b) for a, b in pairwise(path)], hovers_s, drone)
        is_between = least_s * (1 - SLACK) <= route["duration_s"] <= most_s * (1 + SLACK)
        if _differs(route["distance_m"], length_m) or not is_between:
            yield "a sortie's distance or duration is misstated"
        if not self.fits(length_m, max(least_s, route["duration_s"]), drone):
            yield "a sortie is over its limit"

    def range_of(self, sensor: Sensor) -> float:
        """Return the sensor's nominal range."""
        return _either(sensor.range_m, self.settings.radius)

    def hears(self, at: tuple, sensor: Sensor, drone: SimpleNamespace) -> bool:
        """Whether the sensor is in range from there, and in sight."""
        spot = (sensor.x, sensor.y)
        ground_m = math.dist(at, spot) + _either(
            sensor.position_error_m, self.settings.position_error
        )
        up_m = drone.altitude if self.settings.slant_range else 0.0
        if math.hypot(ground_m, up_m) > self.range_of(sensor) + SLACK:
            return False
        for (zone, _), interior in zip(self.zones, self.interiors, strict=True):
            if zone.height_m is not None:
                low = min(1.0, zone.height_m / drone.altitude) if drone.altitude else 1.0
                top = tuple(s + low * (a - s) for s, a in zip(spot, at, strict=True))
                if low and interior.intersects(shapely.MultiPoint([spot, top]).convex_hull):
                    return False
        return True

    def is_barred(self, start: tuple, end: tuple, drone: SimpleNamespace) -> bool:
        """Whether a leg enters a zone or its clearance, or passes a higher drone's pad."""
        leg, clearance_m = shapely.MultiPoint([start, end]).convex_hull, self.settings.clearance
        for (zone, polygon), interior in zip(self.zones, self.interiors, strict=True):
            if zone.height_m is not None and drone.altitude > zone.height_m + clearance_m:
                continue
            if interior.intersects(leg) or polygon.distance(leg) < clearance_m - SLACK:
                return True
        pads = [
            other.pad
            for other in self.drones.values()
            if other.altitude > drone.altitude and math.dist(other.pad, drone.pad) >= 2 * COLUMN_M
        ]
        return bool(pads) and shapely.multipoints(pads).distance(leg) < COLUMN_M - SLACK

    def quality_and_hover(self, at: tuple, sensors: list[Sensor]) -> tuple[float, float]:
        """Return the paper's figures for a stop, with the paper's constants."""
        ratios = [math.dist(at, (s.x, s.y)) / (self.range_of(s) or math.inf) for s in sensors]
        mean = sum(ratios) / len(ratios)
        spread = math.dist(ratios, [mean] * len(ratios)) / math.sqrt(len(ratios))
        quality = max(0.0, 1 - 0.4 * mean - 0.3 * max(ratios) - 0.3 * spread)
        efficiency = max(0.5, 1 - (max(0.0, mean - 0.3) / 0.7) ** 1.5)
        read_s = sum(_either(s.read_time_s, self.settings.sensor_time) for s in sensors)
        return quality, read_s * max(1.8 - quality, 1 / efficiency)

    def duration_s(
        self, legs_m: list[float], hovers_s: list[float], drone: SimpleNamespace
    ) -> float:
        """Return the duration of a sortie that flies each of these legs from rest to rest."""
        paper_s = (
            sum(legs_m) / drone.speed + sum(hovers_s) + len(hovers_s) * self.settings.stop_time
        )
        if not (motion := drone.motion):
            return paper_s + 2 * drone.altitude / drone.climb_speed
        level_s = sum(_rest_to_rest_s(m, drone.speed, motion.acceleration_m_s2) for m in legs_m)
        level_s += sum(hovers_s) + len(hovers_s) * motion.settle_s
        vertical_s = _vertical_s(drone.altitude, drone.climb_speed, motion) + motion.settle_s
        if self.settings.stop_time > 5:
            return max(level_s, paper_s) + vertical_s
        return max(level_s + vertical_s, paper_s)

    @staticmethod
    def fits(length_m: float, duration_s: float, drone: SimpleNamespace) -> bool:
        """Return whether a sortie of this length and duration is within the drone's limits."""
        if duration_s > _either(drone.endurance, math.inf) + SLACK:
            return False
        if drone.battery is None:
            return True
        cruise_s, climb_s = length_m / drone.speed, drone.altitude / drone.climb_speed
        joules = (
            cruise_s * drone.cruise_power + (duration_s - cruise_s - climb_s) * drone.hover_power
        )
        joules += climb_s * _either(drone.climb_power, drone.hover_power)
        return joules / 3600 <= drone.battery * (1 - drone.reserve) + SLACK


def _rest_to_rest_s(length_m: float, speed: float, rate: float) -> float:
    if length_m < speed**2 / rate:
        return 2 * math.sqrt(length_m / rate)
    return length_m / speed + speed / rate


def _vertical_s(height_m: float, climb_speed: float, motion: SimpleNamespace) -> float:
    """Return the time from the start to the top of the climb, and from there to the end."""
    rate, descent = motion.vertical_acceleration_m_s2, motion.descent_speed_m_s
    slow_m, landing = min(height_m, motion.landing_height_m), min(descent, motion.landing_speed_m_s)
    # The fast part of the descent is a rest-to-rest move, cut off where it has slowed to landing.
    down_s = _rest_to_rest_s(height_m, landing, rate)
    if height_m > slow_m:
        down_s = _rest_to_rest_s(height_m - slow_m + landing**2 / (2 * rate), descent, rate)
        down_s += slow_m / landing - landing / (2 * rate)
    up_s = _rest_to_rest_s(height_m, climb_speed, rate)
    return motion.spin_up_s + up_s + down_s + motion.spin_down_s
