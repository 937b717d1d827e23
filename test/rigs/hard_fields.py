"""Seeded zones, and seeded fields that mix every constraint."""

import math
import random
from dataclasses import replace

import shapely

from test.rigs.fields import SHAPES
from wsn_mission_planner.model import METHODS, OBJECTIVES, DroneSpec, Field, Point, Settings, Zone

# Room round a pad for the slots of a small fleet and for the largest clearance.
_PAD_ROOM_M = 40.0


def scatter_zones(
    field: Field, count: int, pads: list[Point], rng: random.Random, obstacles: float = 0.0
) -> tuple[Zone, ...]:
    """Return zones that may be concave, hollow and overlapping. That share of them has a height."""
    west, south, east, north = shapely.MultiPoint([(s.x, s.y) for s in field.sensors]).bounds
    zones: list[Zone] = []
    while len(zones) < count:
        x, y = rng.uniform(west - 150, east + 150), rng.uniform(south - 150, north + 150)
        size_m, corners, turn = rng.uniform(30, 110), rng.randint(4, 12), rng.random()
        angles = [turn + math.tau * corner / corners for corner in range(corners)]
        radii_m = [size_m * rng.uniform(0.5, 1) for _ in angles]
        outline = [
            (x + r * math.cos(a), y + r * math.sin(a)) for r, a in zip(radii_m, angles, strict=True)
        ]
        hole = [((px + x) / 2, (py + y) / 2) for px, py in outline]
        height_m = rng.uniform(5, 60) if rng.random() < obstacles else None
        if shapely.Polygon(outline).distance(shapely.MultiPoint(pads)) > _PAD_ROOM_M:
            holes = (hole,) if rng.random() < 0.2 else ()
            zones.append(Zone(f"zone {len(zones) + 1}", outline, holes, height_m))
    return tuple(zones)


def mixed_case(seed: int) -> tuple[Field, Settings]:
    """Return a small field and its settings. Each constraint is present by chance."""
    rng = random.Random(seed)

    def maybe(share: float, least: float, most: float) -> float | None:
        return rng.uniform(least, most) if rng.random() < share else None

    field = rng.choice(list(SHAPES.values()))(rng.randint(1, 60), seed)
    sensors = [
        replace(
            sensor,
            range_m=maybe(0.3, 20, 180),
            read_time_s=maybe(0.2, 0, 20),
            position_error_m=maybe(0.15, 0, 25),
        )
        for sensor in field.sensors
    ]
    x, y = field.centre
    home = (x + rng.uniform(-200, 200), y + rng.uniform(-200, 200))
    drones, is_flat = rng.randint(1, 5), rng.random() < 0.2
    has_powers = rng.random() < 0.5
    fleet = [
        DroneSpec(
            f"uav_{number}",
            pad=(x + rng.uniform(-400, 400), y + rng.uniform(-400, 400))
            if rng.random() < 0.5
            else None,
            speed=maybe(0.7, 4, 18),
            altitude=None if is_flat else maybe(0.5, 10, 80),
            endurance=maybe(0.4, 120, 600),
            swap_time=maybe(0.3, 0, 120),
            battery=maybe(0.4 * has_powers, 10, 60),
            hover_power=maybe(0.4 * has_powers, 120, 400),
        )
        for number in range(drones if rng.random() < 0.5 else 0)
    ]
    powers = {"cruise_power": 180, "hover_power": 220, "climb_power": maybe(0.5, 250, 400)}
    settings = Settings(
        drones=drones,
        fleet=fleet,
        home=home,
        method=rng.choice(METHODS) if rng.random() < 0.5 else "joint",
        objective=rng.choice([name for name in OBJECTIVES if has_powers or name != "energy"]),
        min_quality=rng.choice([0, 0.5, 0.5, 0.8]),
        altitude=0 if is_flat else rng.uniform(10, 50),
        clearance=maybe(0.5, 0, 12) or 0,
        position_error=maybe(0.3, 0, 15) or 0,
        slant_range=rng.random() < 0.3,
        endurance=maybe(0.5, 120, 500),
        battery=maybe(0.5 * has_powers, 10, 50),
        effort=0.01,
        seed=seed,
        **(powers if has_powers else {}),
    )
    pads = [home, *(drone.pad for drone in fleet if drone.pad)]
    zones = scatter_zones(field, rng.choice([0, 1, 3, 6, 10]), pads, rng, obstacles=0.5)
    return Field(sensors, zones), settings
