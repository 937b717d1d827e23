"""The measures of what stands still: the sensors' markers, the caption and the first view."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from wsn_mission_planner.gazebo.ground import Ground
from wsn_mission_planner.model import Drone, Field, Sensor, Zone
from wsn_mission_planner.model.zone import ANY_GROUND_M

MARKER_WIDTH_M = 2.0
MARKER_HEIGHT_M = 1.0
# Gazebo loads each named shape slowly. A larger field's markers are one mesh.
MAX_NAMED_MARKERS = 2_000
_NO_FLY_HEADROOM_M, _LOWEST_ZONE_M = 10.0, 0.05
FIELD_OF_VIEW_DEG = 60
_PITCH = math.radians(48)
# The tangents of half the first view, less a border. It fits a window of up to 1.8 to 1.
_ACROSS = 0.88 * math.tan(math.radians(FIELD_OF_VIEW_DEG / 2))
_BELOW, _ABOVE = 0.27, 0.25  # the caption stands in what is left above
_STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("unused", "<u2")])


@dataclass(frozen=True)
class ZoneShape:
    """A part of a zone as a prism: its outline and holes, closed, and the z of its ends."""

    zone: Zone
    rings: list[list[tuple[float, float]]]
    bottom_m: float
    top_m: float


def zone_shapes(field: Field, ground: Ground, drones: Sequence[Drone]) -> Iterator[ZoneShape]:
    """Yield what lies over the ground of each zone. Airspace is cut off just above the drones."""
    highest_m = max(drone.altitude_m for drone in drones) + _NO_FLY_HEADROOM_M
    for zone in field.zones:
        bounds, terrain = zone.polygon.bounds, field.terrain
        floor_m, top_m = zone.span_m(terrain.elevation_range_m(bounds) if terrain else ANY_GROUND_M)
        top_m = min(top_m, highest_m) if zone.height_m is None else max(top_m, _LOWEST_ZONE_M)
        for part in shapely.get_parts(zone.polygon & shapely.box(*ground.bounds)):
            if part.area and top_m > floor_m:
                under_m = ground.heights(*shapely.get_coordinates(part.segmentize(50)).T)
                rings = [list(ring.coords) for ring in (part.exterior, *part.interiors)]
                yield ZoneShape(zone, rings, under_m.min() + floor_m, under_m.max() + top_m)


def caption_place(
    field: Field, ground: Ground, drones: Sequence[Drone]
) -> tuple[float, float, float]:
    """Return a point beyond the mission's north edge, where a caption hides none of it."""
    points = _mission_points(field, ground, drones)
    low, high = points.min(axis=0), points.max(axis=0)
    x, y = float(low[0] + high[0]) / 2, float(high[1] + 0.07 * max(high - low))
    across = np.linspace(low[0], high[0])
    return x, y, float(max(high[2], *ground.heights(across, np.full_like(across, y))))


def camera_pose(field: Field, ground: Ground, drones: Sequence[Drone]) -> tuple[float, ...]:
    """Return x, y, z, roll, pitch and yaw of a camera that looks north and down on the mission."""
    points = np.vstack(
        [_mission_points(field, ground, drones), caption_place(field, ground, drones)]
    )
    sine, cosine = math.sin(_PITCH), math.cos(_PITCH)
    axes = np.array([(1, 0, 0), (0, sine, cosine), (0, cosine, -sine)])  # right, up and ahead
    right, up, ahead = axes @ points.T
    # Each side of the view is a plane, moved in until it touches a point.
    left_m, right_m = min(right + _ACROSS * ahead), max(right - _ACROSS * ahead)
    bottom_m, top_m = min(up + _BELOW * ahead), max(up - _ABOVE * ahead)
    depth_m = min((left_m - right_m) / (2 * _ACROSS), (bottom_m - top_m) / (_BELOW + _ABOVE))
    level_m = (bottom_m + top_m + (_ABOVE - _BELOW) * depth_m) / 2
    x, y, z = (np.array([(left_m + right_m) / 2, level_m, depth_m]) @ axes).tolist()
    return x, y, z, 0.0, _PITCH, math.pi / 2


def linear_rgb(colour: str) -> list[float]:
    """Return the numbers that Gazebo shows as `#rrggbb`: it takes colours as linear light."""
    return [(part / 255) ** 2.2 for part in bytes.fromhex(colour.removeprefix("#"))]


def _mission_points(field: Field, ground: Ground, drones: Sequence[Drone]) -> NDArray[np.float64]:
    """Return every sensor and pad, on the ground and at the highest flight level."""
    places = [(sensor.x, sensor.y) for sensor in field.sensors] + [drone.pad for drone in drones]
    top_m = max(drone.altitude_m for drone in drones)
    x, y = np.array(places).T
    z = ground.heights(x, y)
    return np.vstack([np.column_stack([x, y, z + up_m]) for up_m in (0.0, top_m)])


def marker_mesh(sensors: Sequence[Sensor], ground: Ground) -> bytes:
    """Return a binary STL of a pyramid on each sensor, measured from the ground's centre."""
    half = MARKER_WIDTH_M / 2
    base = np.array([(-half, -half, 0), (half, -half, 0), (half, half, 0), (-half, half, 0)])
    apex = np.tile((0, 0, MARKER_HEIGHT_M), (len(base), 1))
    sides = np.stack([base, np.roll(base, -1, axis=0), apex], axis=1)
    normals = np.cross(sides[:, 1] - base, apex - base)
    x, y = np.array([(sensor.x, sensor.y) for sensor in sensors]).T
    places = np.column_stack([x - ground.x, y - ground.y, ground.heights(x, y)])
    facets = np.zeros((len(places), len(sides)), _STL_FACET)
    facets["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    facets["corners"] = places[:, None, None, :] + sides
    return b"sensors".ljust(80) + facets.size.to_bytes(4, "little") + facets.tobytes()
