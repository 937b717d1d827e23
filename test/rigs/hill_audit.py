"""Hold a plan file against the raster itself, with none of the planner's code or of its grids."""

import itertools
import math
from pathlib import Path

import numpy as np
import pyproj
import rasterio
import shapely
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial import KDTree

_STEP_M, _SLACK_M, _ANTENNA_M = 1.0, 0.01, 0.5
_AROUND = [(math.cos(turn * math.tau / 8), math.sin(turn * math.tau / 8)) for turn in range(8)]


class HillAudit:
    """The ground is bilinear between the centres of the raster's cells, and z is 0 at the home."""

    def __init__(self, plan: dict, raster: Path) -> None:
        self.plan, self.settings = plan, plan["settings"]
        self.drones = {drone["name"]: drone for drone in plan["drones"]}
        with rasterio.open(raster) as opened:
            z_m = np.pad(opened.read(1, masked=True).astype(float).filled(np.nan), 1, mode="edge")
            self._to_cells, crs = np.reshape((~opened.transform)[:6], (2, 3)), opened.crs.to_wkt()
        centres = [np.arange(count) - 0.5 for count in z_m.shape]
        self._elevation = RegularGridInterpolator(centres, z_m, bounds_error=False)
        local = "+proj=aeqd +datum=WGS84 +lat_0={latitude} +lon_0={longitude}"
        self._to_raster = pyproj.Transformer.from_crs(
            local.format(**plan["origin"]), crs, always_xy=True
        )
        self._zero_m = 0.0
        self._zero_m = float(self.ground_m(np.array([self.settings["home"]]))[0])

    def ground_m(self, places: np.ndarray) -> np.ndarray:
        x, y = self._to_raster.transform(places[:, 0].tolist(), places[:, 1].tolist())
        column, row = self._to_cells @ np.array([x, y, np.ones(len(x))])
        return self._elevation(np.column_stack([row, column])) - self._zero_m

    def heights_m(self) -> tuple[float, float]:
        """Return the least that any drone has in hand over its altitude, and under max_height."""
        low_m = high_m = math.inf
        for route in self.plan["routes"]:
            drone, points = self.drones[route["drone"]], _along(_corners(route))
            over_m = points[:, 2] - self.ground_m(points)
            high_m = np.minimum(high_m, self.settings["max_height"] - over_m.max())
            for side in np.multiply(_AROUND, drone["position_error_m"]):
                if side.any():
                    over_m = np.minimum(over_m, points[:, 2] - self.ground_m(points[:, :2] + side))
            low_m = np.minimum(low_m, over_m.min() - drone["altitude_m"])
        return float(low_m), float(high_m)

    def closest_m(self) -> float:
        """Return how near any two drones' tracks come, whenever they are flown."""
        tracks: dict[str, list[np.ndarray]] = {}
        for route in self.plan["routes"]:
            tracks.setdefault(route["drone"], []).append(_along(np.array(route["track"])[:, 1:]))
        points = [np.vstack(own) for own in tracks.values()]
        apart_m = (
            KDTree(a).query(b, distance_upper_bound=30)[0]
            for a, b in itertools.combinations(points, 2)
        )
        return min((float(each.min()) for each in apart_m), default=math.inf)

    def faults(self) -> list[str]:
        """Return what is wrong, in a few words each."""
        low_m, high_m = self.heights_m()
        is_warned = any("may collide" in warning for warning in self.plan["warnings"])
        found = ["under altitude"] * (not low_m >= -_SLACK_M)
        found += ["over max_height"] * (not high_m >= -_SLACK_M)
        found += ["drones too near"] * (not is_warned and self.closest_m() < 2)
        for route in self.plan["routes"]:
            found += self._limit_faults(route) + self._link_faults(route) + self._zone_faults(route)
        return found

    def _limit_faults(self, route: dict) -> list[str]:
        drone, steps = self.drones[route["drone"]], np.diff(route["track"], axis=0)
        seconds, velocity = steps[:, 0], steps[:, 1:] / np.maximum(steps[:, :1], 1e-6)
        speed, bearing = self.settings["wind"] or (0, 0)
        upwind = speed * np.array(
            [math.sin(math.radians(bearing)), math.cos(math.radians(bearing))]
        )
        air, cruise = np.hypot(*(velocity[:, :2] + upwind).T), drone["speed_m_s"]
        limits = {
            "speed": (np.hypot(*velocity[:, :2].T).max(), cruise),
            "airspeed": (air.max(), drone["max_airspeed_m_s"]),
            "climb": (velocity[:, 2].max(), drone["climb_speed_m_s"]),
            "descent": (-velocity[:, 2].min(), drone["motion"]["descent_speed_m_s"]),
            "endurance": (seconds.sum(), drone["endurance_s"]),
        }
        if drone["battery_wh"]:
            hover, level, climb = (drone["power"][f"{k}_w"] for k in ("hover", "cruise", "climb"))
            watts = np.interp(
                air, [0, cruise, 100 * cruise], [hover, level, level + 99 * max(0, level - hover)]
            )
            watts += 5.5e-5 * hover * np.maximum(0, air**3 - cruise**3)
            watts += (climb - hover) * np.maximum(0, velocity[:, 2]) / drone["climb_speed_m_s"]
            limits["battery"] = (
                watts @ seconds / 3600,
                drone["battery_wh"] * (1 - drone["reserve"]),
            )
        return [
            f"over its {name}"
            for name, (used, most) in limits.items()
            if most and used > most * (1 + 1e-4)
        ]

    def _link_faults(self, route: dict) -> list[str]:
        sensors = {sensor["id"]: sensor for sensor in self.plan["sensors"]}
        track, found = np.array(route["track"]), []
        obstacles = [zone for zone in self.plan["zones"] if zone["height_m"] is not None]
        for reading in route["readings"]:
            sensor = sensors[reading["sensor"]]
            foot = np.array([sensor["x"], sensor["y"], 0.0])
            foot[2] = self.ground_m(foot[None])[0]
            moments_s = np.linspace(reading["start_s"], reading["end_s"], 5)
            places = np.column_stack([np.interp(moments_s, track[:, 0], a) for a in track.T[1:]])
            for drone in np.unique(places, axis=0):
                out_m = math.dist(drone[:2], foot[:2]) + sensor["position_error_m"]
                out_m += self.settings["drone_position_error"]
                up_m = (drone[2] - foot[2]) * self.settings["slant_range"]
                found += ["out of range"] * (math.hypot(out_m, up_m) > sensor["range"] + _SLACK_M)
                line = _along(np.array([np.add(foot, (0, 0, _ANTENNA_M)), drone]))
                over_m = line[:, 2] - self.ground_m(line)
                found += ["blocked by the ground"] * (not over_m.min() >= 0)
                for zone in obstacles:
                    low = line[over_m < zone["height_m"]]
                    if shapely.contains_xy(_core(zone), low[:, 0], low[:, 1]).any():
                        found.append("blocked by an obstacle")
        return found

    def _zone_faults(self, route: dict) -> list[str]:
        points, found = _along(_corners(route)), []
        for zone in self.plan["zones"]:
            inside = points[shapely.contains_xy(_core(zone), points[:, 0], points[:, 1])]
            top_m = math.inf if zone["height_m"] is None else zone["height_m"]
            if len(inside) and (inside[:, 2] - self.ground_m(inside)).min() < top_m:
                found.append("in a zone")
        return found


def _core(zone: dict) -> shapely.Polygon:
    return shapely.Polygon(zone["outline"], zone["holes"]).buffer(-_SLACK_M)


def _corners(route: dict) -> np.ndarray:
    """Return the track between the climb and the landing."""
    track, waypoints = np.array(route["track"]), route["waypoints"]
    is_level = (track[:, 0] >= waypoints[0]["arrive_s"]) & (
        track[:, 0] <= waypoints[-1]["arrive_s"]
    )
    return track[is_level, 1:]


def _along(corners: np.ndarray) -> np.ndarray:
    corners_m = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(corners, axis=0), axis=1))])
    along_m = np.union1d(corners_m, np.arange(0, corners_m[-1], _STEP_M))
    return np.column_stack([np.interp(along_m, corners_m, axis) for axis in corners.T])
