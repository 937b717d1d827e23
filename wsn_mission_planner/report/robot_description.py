"""The fleet as one URDF model, for RViz and Foxglove."""

from collections.abc import Sequence

from wsn_mission_planner.formats.templates import templates_in
from wsn_mission_planner.report.palette import drone_colour


def fleet_urdf(root_frame: str, drone_frames: Sequence[str], size_m: float) -> str:
    """Return a quadrotor on each frame, in the colour of its route."""
    colours = (bytes.fromhex(drone_colour(number)[1:]) for number in range(len(drone_frames)))
    rgbs = [[round(part / 255, 3) for part in colour] for colour in colours]
    template = templates_in("robot").get_template("fleet.urdf.j2")
    return template.render(
        root=root_frame, drones=list(zip(drone_frames, rgbs, strict=True)), size=size_m
    )
