"""One run of the annealing that shapes the paths for their true time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wsn_mission_planner.planning.in_flight.kernels import entries
from wsn_mission_planner.planning.in_flight.kernels.records import Refinement
from wsn_mission_planner.planning.in_flight.tables import cost_per_s
from wsn_mission_planner.search.annealing_run import Climate
from wsn_mission_planner.search.kernels.state.records import NONE, Table
from wsn_mission_planner.search.problem import Floats

# Of the route search's units of work, in one of the refinement's.
_WORK_UNIT = 11
# Each from the start of the cooling to its end.
_TEMPERATURES_S = (0.2, 0.005)
_SOFTNESS_SHARES = (0.02, 0.001)  # of the makespan
_SUM_WEIGHTS = (0.4, 0.05)

# Where along the path a sensor is in reach, and is due; and where the drone should lose `delay_s`.
PLANNED = np.dtype(
    [("sensor", "i8")]
    + [
        (name, "f8")
        for name in ("enter_m", "leave_m", "due_m", "slow_from_m", "slow_to_m", "delay_s")
    ]
)


class Course(NamedTuple):
    """A sortie's path, and its readings in their order as a table of `PLANNED`."""

    sortie: int
    drone: int
    is_aloft: bool
    path: Floats
    readings: Table


class Run:
    """Paths that are being improved. `is_legal` says whether the start could be timed."""

    def __init__(self, tables: Refinement, seed: int) -> None:
        self._tables = tables
        tables.run["random"] = seed
        self.is_legal = entries.perform(tables, entries.LOAD, 0)
        self._first_value = self.value

    def copy(self, seed: int) -> "Run":
        """Return a run that goes on from here by itself."""
        return Run(
            Refinement(np.array([self._tables.run])[0], *map(np.copy, self._tables[1:])), seed
        )

    @property
    def work(self) -> int:
        """The work done so far."""
        return int(self._tables.run["work"]) * _WORK_UNIT

    @property
    def value(self) -> float:
        """The estimate of the objective, with a penalty for sorties over their battery."""
        drones = self._tables.drones
        if not self._tables.run["is_makespan"]:
            return float(drones["cost"].sum())
        return float(np.where(drones["cost"] > 1e-6, drones["cost"] + drones["once"], 0).max())

    def climate_at(self, coolness: float) -> Climate:
        """Return the climate at a share of the way from hot to cold."""
        temperature_s, softness, sum_weight = (
            hot * (cold / hot) ** coolness
            for hot, cold in (_TEMPERATURES_S, _SOFTNESS_SHARES, _SUM_WEIGHTS)
        )
        temperature = temperature_s * cost_per_s(self._tables)
        return Climate(temperature, softness * max(self._first_value, 1.0), sum_weight)

    def thin_out(self) -> None:
        """Remove the corners that are of no use."""
        self._set(self.climate_at(0.0))
        entries.perform(self._tables, entries.THIN_OUT, 0)
        self._first_value = self.value

    def anneal(self, climate: Climate, work: int) -> None:
        """Make moves for so much work."""
        self._set(climate)
        entries.perform(self._tables, entries.ANNEAL, max(1, work // _WORK_UNIT))

    def _set(self, climate: Climate) -> None:
        run = self._tables.run
        run["temperature"], run["softness"], run["sum_weight"] = climate

    def excess_s(self) -> Floats:
        """Return by how many seconds of hover each drone's worst sortie seems over its limits."""
        sorties, excess_s = self._tables.sorties, np.zeros(len(self._tables.drones))
        drones = self._tables.drones[sorties["drone"]]
        slow_s = sorties["duration_s"] - sorties["length_m"] / drones["speed"]
        over_j = drones["j_per_m"] * sorties["length_m"] + drones["hover_w"] * slow_s
        over_j -= sorties["spare_j"]
        over_s = np.maximum(
            sorties["duration_s"] - sorties["spare_s"], over_j / np.maximum(drones["hover_w"], 1e-9)
        )
        np.maximum.at(excess_s, sorties["drone"], over_s * (sorties["members"] > 0))
        return excess_s

    def correct(self, course: Course, cost: float | None, spare_s: float, spare_j: float) -> None:
        """Make a sortie's estimate agree with its true cost, and with what it has to spare."""
        sortie = self._tables.sorties[course.sortie]
        drone = self._tables.drones[course.drone]
        slow_s = sortie["duration_s"] - sortie["length_m"] / drone["speed"]
        if cost is not None:
            sortie["launch"] = cost - drone["per_m"] * sortie["length_m"] - drone["per_s"] * slow_s
        sortie["spare_s"] = sortie["duration_s"] + spare_s
        sortie["spare_j"] = (
            drone["j_per_m"] * sortie["length_m"] + drone["hover_w"] * slow_s + spare_j
        )

    def courses(self) -> Iterator[Course]:
        """Yield the sorties that are flown, drone by drone and in order."""
        tables, points, readings, flown_m = self._tables, [], [], 0.0
        for number, section in enumerate(tables.sections[: tables.run["sections"]]):
            entries.perform(tables, entries.DESCRIBE, number)
            drawn = tables.points[: tables.run["points"]]
            points.append(np.column_stack([drawn["x"], drawn["y"]]))
            readings.append(self._readings(section["members"], flown_m))
            flown_m += section["length_m"]
            if section["after"] == NONE:
                sortie = tables.sorties[section["sortie"]]
                if sortie["members"] or sortie["is_aloft"]:
                    path = _joined(points, (sortie["end_x"], sortie["end_y"]))
                    flown = (int(section["sortie"]), int(sortie["drone"]), bool(sortie["is_aloft"]))
                    yield Course(*flown, path, np.concatenate(readings))
                points, readings, flown_m = [], [], 0.0

    def _readings(self, count: int, flown_m: float) -> Table:
        """Return the windows of the section just described, by distance in place of time."""
        tables = self._tables
        steps, windows = tables.steps[: tables.run["steps"]], tables.windows[tables.order[:count]]
        times_s = np.concatenate([[0.0], steps["end_s"]])
        along_m = flown_m + np.concatenate([[0.0], np.cumsum(steps["length_m"])])
        readings = np.zeros(count, PLANNED)
        readings["sensor"], readings["delay_s"] = windows["sensor"], windows["delay_s"]
        for name in ("enter", "leave", "due", "slow_from", "slow_to"):
            readings[f"{name}_m"] = np.interp(windows[f"{name}_s"], times_s, along_m)
        return readings


def _joined(sections: list[Floats], end: tuple[float, float]) -> Floats:
    """Return the sections' paths as one, without the points on straight legs where they meet."""
    points = np.vstack([sections[0][:1], *(section[1:] for section in sections)])
    before, after = points[1:-1] - points[:-2], points[2:] - points[1:-1]
    sines = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]
    is_corner = np.abs(sines) >= 1e-9 * (before * after).sum(axis=1)
    return np.vstack([points[:1], points[1:-1][is_corner], end])
