"""How ArduCopter and PX4 differ. From the sources of ArduCopter 4.5.2 and PX4 1.16.0."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pymavlink.dialects.v20 import common as mavlink

_MULTICOPTERS = frozenset(
    {
        mavlink.MAV_TYPE_QUADROTOR,
        mavlink.MAV_TYPE_COAXIAL,
        mavlink.MAV_TYPE_HELICOPTER,
        mavlink.MAV_TYPE_HEXAROTOR,
        mavlink.MAV_TYPE_OCTOROTOR,
        mavlink.MAV_TYPE_TRICOPTER,
        mavlink.MAV_TYPE_DODECAROTOR,
        mavlink.MAV_TYPE_DECAROTOR,
    }
)


@dataclass(frozen=True)
class Firmware:
    """`name` is the value of the setting `autopilot`. A mode is a heartbeat's `custom_mode`.

    `parameters` maps a meaning to the vehicle's parameter, and the factor that makes it SI.
    `usual_motion` has the default values of those parameters that a setting stands for.
    """

    name: str
    title: str
    has_home_item: bool
    mission_mode: int
    hold_mode: int
    mode_names: Mapping[int, str]
    parameters: Mapping[str, tuple[str, float]]
    usual_motion: Mapping[str, float]

    def mode_name(self, mode: int) -> str:
        return self.mode_names.get(mode, f"mode {mode}")

    def mode_params(self, mode: int) -> tuple[int, ...]:
        """Return the parameters of the MAV_CMD_DO_SET_MODE that selects a mode."""
        custom = (mode >> 16 & 0xFF, mode >> 24) if self is PX4 else (mode,)
        return (mavlink.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED, *custom)


def _px4_mode(main: int, sub: int = 0) -> int:
    return main << 16 | sub << 24


ARDUCOPTER = Firmware(
    name="ardupilot",
    title="ArduCopter",
    has_home_item=True,
    mission_mode=3,
    hold_mode=4,
    mode_names={
        0: "STABILIZE",
        2: "ALT_HOLD",
        3: "AUTO",
        4: "GUIDED",
        5: "LOITER",
        6: "RTL",
        9: "LAND",
        16: "POSHOLD",
        17: "BRAKE",
        21: "SMART_RTL",
    },
    parameters={
        "speed": ("WPNAV_SPEED", 0.01),
        "climb_speed": ("WPNAV_SPEED_UP", 0.01),
        "descent_speed": ("WPNAV_SPEED_DN", 0.01),
        "landing_speed": ("LAND_SPEED", 0.01),
        "acceleration": ("WPNAV_ACCEL", 0.01),
        "return_height": ("RTL_ALT", 0.01),
        "fence_enabled": ("FENCE_ENABLE", 1),
        "fence_types": ("FENCE_TYPE", 1),
        "fence_action": ("FENCE_ACTION", 1),
        "fence_radius": ("FENCE_RADIUS", 1),
        "fence_ceiling": ("FENCE_ALT_MAX", 1),
    },
    usual_motion={
        "climb_speed": 2.5,
        "descent_speed": 1.5,
        "landing_speed": 0.5,
        "acceleration": 2.5,
    },
)
PX4 = Firmware(
    name="px4",
    title="PX4",
    has_home_item=False,
    mission_mode=_px4_mode(4, 4),
    hold_mode=_px4_mode(4, 3),
    mode_names={
        _px4_mode(1): "Manual",
        _px4_mode(2): "Altitude",
        _px4_mode(3): "Position",
        _px4_mode(4, 2): "Takeoff",
        _px4_mode(4, 3): "Hold",
        _px4_mode(4, 4): "Mission",
        _px4_mode(4, 5): "Return",
        _px4_mode(4, 6): "Land",
        _px4_mode(6): "Offboard",
        _px4_mode(7): "Stabilized",
    },
    parameters={
        "speed": ("MPC_XY_VEL_MAX", 1),
        "climb_speed": ("MPC_Z_V_AUTO_UP", 1),
        "descent_speed": ("MPC_Z_V_AUTO_DN", 1),
        "landing_speed": ("MPC_LAND_SPEED", 1),
        "acceleration": ("MPC_ACC_HOR", 1),
        "return_height": ("RTL_RETURN_ALT", 1),
        "fence_action": ("GF_ACTION", 1),
        "fence_radius": ("GF_MAX_HOR_DIST", 1),
        "fence_ceiling": ("GF_MAX_VER_DIST", 1),
    },
    usual_motion={
        "climb_speed": 3.0,
        "descent_speed": 1.5,
        "landing_speed": 0.7,
        "acceleration": 3.0,
    },
)
FIRMWARES = {firmware.name: firmware for firmware in (ARDUCOPTER, PX4)}


def firmware_of(heartbeat: Any) -> Firmware | None:
    """Return the firmware that sent a heartbeat, if it is one of the two."""
    known = {mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA: ARDUCOPTER, mavlink.MAV_AUTOPILOT_PX4: PX4}
    return known.get(heartbeat.autopilot)


def is_multicopter(heartbeat: Any) -> bool:
    return heartbeat.type in _MULTICOPTERS


def is_armed(heartbeat: Any) -> bool:
    return bool(heartbeat.base_mode & mavlink.MAV_MODE_FLAG_SAFETY_ARMED)
