"""The `.waypoints` text of Mission Planner and MAVROS."""

import math

from wsn_mission_planner.formats.exports.georeference import DEGREE_DIGITS
from wsn_mission_planner.formats.exports.mission import Mission

_AUTOCONTINUE = 1


def waypoints_text(mission: Mission) -> str:
    """Return the file. Row 0 is the home; an unset yaw is 0, since not every reader takes NaN."""
    lines = ["QGC WPL 110"]
    for index, item in enumerate((mission.home, *mission.items)):
        fields = (
            *(f"{number:d}" for number in (index, index == 0, item.frame, item.command)),
            *(f"{0 if math.isnan(param) else param:.6f}" for param in item.params),
            *(f"{degrees:.{DEGREE_DIGITS}f}" for degrees in item.place),
            f"{item.altitude_m:.6f}",
            str(_AUTOCONTINUE),
        )
        lines.append("\t".join(fields))
    return "\n".join(lines) + "\n"
