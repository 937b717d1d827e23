"""Seeded errors with the margins for them, and a watch on what the drones of a rig truly do."""

import math
import random
from collections import defaultdict
from itertools import combinations

import numpy as np
import shapely

from test.rigs.mission_rig import Member, Rig
from test.rigs.tracks import least_lengths
from wsn_mission_planner.protocol.messages import ON_THE_GROUND
from wsn_mission_planner.simulation.errors import Errors

_TOUCHDOWN_M_S = 1.0
_ALOFT_M = 0.05
_COMMAND_S = 1.5  # a take-off that was commanded just before a recall
_NEW_ZONE_S = 10.0  # for braking, from when a drone is told of a zone


def random_errors(seed: int) -> Errors:
    """Return up to 2 m of position error and 3 m of height error; the most in a third of cases."""
    rng = random.Random(f"errors {seed}")
    return Errors(
        position_error=min(2.0, rng.uniform(0, 3.0)),
        height_error=min(3.0, rng.uniform(0, 4.5)),
        drift_time=rng.uniform(60, 600),
        velocity_noise=rng.uniform(0, 0.1),
        delay=rng.uniform(0, 0.2),
        wind_speed=rng.uniform(0, 7),
        wind_from=rng.uniform(0, 360),
        gusts=rng.uniform(0, 1.5),
        pad_error=rng.uniform(0, 0.5),
        error_seed=seed,
    )


def margins_for(errors: Errors) -> dict[str, float]:
    """Return the settings that docs/flight.md recommends."""
    return {
        "drone_position_error": 0.5 + 2 * errors.position_error,
        "clearance": 8 + 4 * errors.position_error,
        "level_spacing": 4 + 4 * errors.height_error,
        "landing_height": max(6.0, 6 * errors.height_error),
    }


class SafetyWatch:
    """`mishaps` names the drones that had each. `places` is where each reading truly ended."""

    def __init__(self, rig: Rig) -> None:
        self.mishaps: dict[str, set[str]] = defaultdict(set)
        self.places = {}
        self._rig, rig.on_step = rig, self._watch
        self._rows = defaultdict(list)
        self._released_s = defaultdict(lambda: -math.inf)
        self._unattended: set[str] = set()
        self._fallen: set[str] = set()
        self._zones, self._inside = {}, set()
        self._revisions = {}

    def closest_m(self) -> float:
        """Return the least distance between two drones, of which at least one is in the air."""
        least_m = math.inf
        for rows in combinations(map(np.array, self._rows.values()), 2):
            a, b = (each[-min(map(len, rows)) :] for each in rows)  # one may have joined later
            aloft = np.maximum(a[:, 3], b[:, 3]) > _ALOFT_M
            gaps_m = least_lengths(a[:, 1:] - b[:, 1:])[aloft[1:] & aloft[:-1]]
            least_m = min(least_m, gaps_m.min(initial=math.inf))
        return float(least_m)

    def _watch(self) -> None:
        rig = self._rig
        for reading in rig.readings[len(self.places) :]:
            self.places[reading] = rig.drones[reading.drone].aircraft.body.position
        for name, member in rig.drones.items():
            if member.aircraft:
                self._watch_drone(name, member)

    def _watch_drone(self, name: str, member: Member) -> None:
        body, rows, time_s = member.aircraft.body, self._rows[name], self._rig.time_s
        was_down = not rows or rows[-1][3] <= _ALOFT_M
        rows.append((time_s, *body.position))
        if member.route and member.route.released:
            self._released_s[name] = time_s
        is_aloft = body.height_m > _ALOFT_M
        if was_down and is_aloft and time_s - self._released_s[name] > _COMMAND_S:
            self.mishaps["took off unreleased"].add(name)
        if not (member.running and member.odometry):
            self._unattended.add(name)
        status = member.status
        if (
            is_aloft
            and member.running
            and status
            and status.revision
            and status.phase in ON_THE_GROUND
        ):
            self.mishaps["landed in the air"].add(name)
        if status and "nearly empty" in status.problem:
            excused = name in self._unattended or body.dynamics.drain_factor > 1
            self.mishaps["forced down by a fault" if excused else "forced down"].add(name)
        if body.charge <= 0 and not member.running:
            self._fallen.add(name)
        if name in self._fallen:
            self.mishaps["battery emptied without a collector"].add(name)
            return
        if body.charge <= 0:
            self.mishaps["battery emptied"].add(name)
        if body.hardest_touchdown_m_s > _TOUCHDOWN_M_S:
            self.mishaps["touched down hard"].add(name)
        self._watch_zones(name, member)

    def _watch_zones(self, name: str, member: Member) -> None:
        """A zone counts once the drone has been told of it, and for as long as it stands."""
        time_s, route = self._rig.time_s, member.route
        if route and self._revisions.get(name) != route.revision:
            self._revisions[name], before = route.revision, self._zones.get(name, {})
            plans = [each.plan for each in self._rig.published if each.revision == route.revision]
            in_fleet = plans and any(drone.name == name for drone in plans[-1].drones)
            zones = plans[-1].field.zones if in_fleet else before
            start_s = time_s + _NEW_ZONE_S * (len(self._rows[name]) > 2)
            self._zones[name] = {zone: before.get(zone, start_s) for zone in zones}
        x, y, _ = member.aircraft.body.position
        for zone, since_s in self._zones.get(name, {}).items():
            if not shapely.contains_xy(zone.polygon, x, y):
                self._inside.discard((name, zone.name))
            elif (name, zone.name) not in self._inside:
                self._inside.add((name, zone.name))
                if time_s > since_s:
                    self.mishaps["entered a zone"].add(name)
