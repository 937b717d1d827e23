"""Varied sorties, and one flight of an exported mission on a genuine simulator."""

import math
import random
import time
from pathlib import Path

import shapely
from pymavlink.dialects.v20 import common as mavlink

from test.rigs.autopilots.places import ORIGIN
from wsn_mission_planner import Settings, plan
from wsn_mission_planner.autopilot.link import VehicleError
from wsn_mission_planner.autopilot.upload import upload
from wsn_mission_planner.formats.exports.mission import mission_of
from wsn_mission_planner.formats.exports.named_sortie import sorties_of
from wsn_mission_planner.model import Field, Origin, Sensor, Zone

SORTIES = 20
_HEIGHTS_M = (30, 15, 50, 20, 80, 40, 10)
_SPEEDS_M_S = (9, 5, 7, 10, 3, 8)
# Half the width of the field, the radio range and the number of sensors; from long legs to short.
_FIELDS = ((300, 100, 14), (60, 12, 14), (150, 40, 14), (25, 6, 12), (450, 100, 8))
_WALL_LIMIT_S = 900


def measured_path(autopilot: str) -> Path:
    """Return the file with each sortie's waypoints and the time that the simulator took."""
    return Path(__file__).parents[2] / f"flight_model/measured_{autopilot}.json"


def is_for_fitting(number: int) -> bool:
    """Whether the presets may be fitted to this sortie. The others only judge them."""
    return number < SORTIES // 2


def varied_sortie(number: int, autopilot: str):
    """Return a plan whose endurance binds, and its longest sortie. Every other field has zones."""
    rng = random.Random(number)
    half_m, range_m, count = _FIELDS[number % len(_FIELDS)]
    height_m = _HEIGHTS_M[number % len(_HEIGHTS_M)]
    zones = _zones(rng, half_m) if number % 2 and half_m > 50 else []
    sensors = []
    while len(sensors) < count:
        x, y = rng.uniform(-half_m, half_m), rng.uniform(-half_m, half_m)
        if all(zone.polygon.distance(shapely.Point(x, y)) > 10 for zone in zones):
            sensors.append(Sensor(f"S{len(sensors)}", x, y, read_time_s=rng.choice((1, 3, 3, 6))))
    settings = Settings(
        drones=1,
        home=(0, 0),
        autopilot=autopilot,
        altitude=height_m,
        speed=_SPEEDS_M_S[number % len(_SPEEDS_M_S)],
        radius=range_m,
        endurance=170 + 1.3 * height_m,
        effort=0.05,
    )
    planned = plan(Field(tuple(sensors), zones=tuple(zones), origin=Origin(*ORIGIN)), settings)
    return planned, max(sorties_of(planned), key=lambda sortie: sortie.route.duration_s)


def _zones(rng, half_m):
    """Four polygons round the pad, of 3 to 12 corners, so that most legs have to bend."""
    zones = []
    for quarter in range(4):
        bearing, turn = (quarter + rng.uniform(0.3, 0.7)) * math.pi / 2, rng.uniform(0, 6)
        x, y = 0.6 * half_m * math.cos(bearing), 0.6 * half_m * math.sin(bearing)
        corners, size_m = rng.choice((3, 4, 4, 6, 12)), 0.33 * half_m - 8
        angles = [turn + 2 * math.pi * n / corners for n in range(corners)]
        ring = [(x + size_m * math.cos(a), y + size_m * math.sin(a)) for a in angles]
        zones.append(Zone(f"zone {quarter}", ring))
    return zones


def fly_export(simulator, planned, sortie) -> tuple[float, float]:
    """Upload a sortie and start it as a pilot would. Return the times of arming and disarming."""
    pilot, flights = simulator.pilot, len(simulator.flights)
    _repeat(
        simulator,
        lambda: simulator.mode == simulator.firmware.hold_mode,
        lambda: simulator.choose_mode(simulator.firmware.hold_mode),
    )
    for attempts_left in (2, 1, 0):  # a simulator that is sped up gives a transfer little time
        try:
            pilot.run(upload(pilot, mission_of(planned, sortie), fence=False))
            break
        except VehicleError:
            if not attempts_left:
                raise
    uploaded_s = simulator.time_s
    _repeat(simulator, lambda: simulator.time_s > uploaded_s + 5)  # PX4 checks the mission
    pilot.mav.mission_set_current_send(*pilot.target, int(simulator.firmware.has_home_item))

    if simulator.kind == "px4":  # so that it starts as it arms, however slow this process is
        mode = simulator.firmware.mission_mode
        _repeat(simulator, lambda: simulator.mode == mode, lambda: simulator.choose_mode(mode))

    def start():
        pilot.send_command(mavlink.MAV_CMD_COMPONENT_ARM_DISARM, 1)
        pilot.send_command(mavlink.MAV_CMD_REQUEST_MESSAGE, mavlink.MAVLINK_MSG_ID_HEARTBEAT)

    _repeat(simulator, lambda: simulator.is_armed, start)
    _repeat(
        simulator,
        lambda: simulator.mode == simulator.firmware.mission_mode,
        lambda: pilot.send_command(mavlink.MAV_CMD_MISSION_START),
    )
    _repeat(simulator, lambda: len(simulator.flights) > flights)
    return simulator.flights[-1]


def _repeat(simulator, is_done, act=lambda: None) -> None:
    started_s = acted_s = time.monotonic()
    act()
    while not is_done():
        assert time.monotonic() - started_s < _WALL_LIMIT_S, simulator.texts[-5:]
        if time.monotonic() - acted_s > 0.5:
            acted_s = time.monotonic()
            act()
        simulator.pilot.wait(0.02)
        simulator.pump()
