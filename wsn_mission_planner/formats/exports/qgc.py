"""QGroundControl's `.plan` file."""

import json
import math
from typing import Any

from wsn_mission_planner.formats.exports.items import Frame, Item
from wsn_mission_planner.formats.exports.mission import Mission

_GENERIC_FIRMWARE = 0
_QUADROTOR = 2
_RELATIVE_ALTITUDE = 1


def qgc_text(mission: Mission) -> str:
    """Return the file, with the zones that bar this drone as its geofence."""
    speed_m_s = mission.sortie.drone.speed_m_s
    polygons = [
        {"inclusion": is_inclusion, "polygon": ring, "version": 1}
        for ring, is_inclusion in mission.fence.polygons
    ]
    document = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "wsn-mission",
        "mission": {
            "version": 2,
            "firmwareType": _GENERIC_FIRMWARE,
            "vehicleType": _QUADROTOR,
            "cruiseSpeed": speed_m_s,
            "hoverSpeed": speed_m_s,
            "plannedHomePosition": [*mission.pad, 0],
            "items": [_simple_item(number, item) for number, item in enumerate(mission.items, 1)],
        },
        "geoFence": {"version": 2, "circles": [], "polygons": polygons},
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def _simple_item(number: int, item: Item) -> dict[str, Any]:
    params = [None if math.isnan(param) else param for param in item.params]
    entry = {
        "type": "SimpleItem",
        "command": item.command,
        "frame": item.frame,
        "autoContinue": True,
        "doJumpId": number,
        "params": [*params, *item.place, item.altitude_m],
    }
    if item.frame == Frame.ABOVE_HOME:
        entry |= {
            "Altitude": item.altitude_m,
            "AltitudeMode": _RELATIVE_ALTITUDE,
            "AMSLAltAboveTerrain": None,
        }
    return entry
