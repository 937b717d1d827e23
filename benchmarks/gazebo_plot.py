"""The picture of flown tracks over their plan."""

from pathlib import Path

from matplotlib.figure import Figure

from test.rigs.tracks import AIRBORNE_M, Tracks
from wsn_mission_planner.model import Field
from wsn_mission_planner.msg import MissionPlan
from wsn_mission_planner.report import palette


def plot_flight(field: Field, plan: MissionPlan, tracks: Tracks, path: Path) -> None:
    """Draw the tracks from above, and their heights against time."""
    figure = Figure((8, 7), layout="constrained")
    above, heights = figure.subplots(2, height_ratios=(3, 1))
    above.scatter(*zip(*((s.x, s.y) for s in field.sensors), strict=True), 8, palette.SENSOR)
    above.collections[0].set_label("Sensor")
    for index, route in enumerate(plan.routes):
        planned = zip(*((point.x, point.y) for point in route.path), strict=True)
        above.plot(*planned, color="#d3d9df", lw=7, zorder=0, label=None if index else "Planned")
    stops = zip(*((stop.position.x, stop.position.y) for stop in plan.stops), strict=True)
    above.scatter(*stops, 45, "white", ec=palette.INK, zorder=3, label="Stop")
    start_s = min(track[track[:, 3] > AIRBORNE_M, 0].min(initial=1e9) for track in tracks.values())
    for index, drone in enumerate(plan.drones):
        track, colour = tracks[drone], palette.drone_colour(index)
        above.plot(track[:, 1], track[:, 2], color=colour, lw=1.5, label=f"{drone}, flown")
        heights.plot(track[:, 0] - start_s, track[:, 3], color=colour, lw=1.5)
    heights.axvline(plan.makespan_s, color=palette.MUTED, ls=":", label="Planned end")
    above.set(aspect="equal", adjustable="datalim", xlabel="east (m)", ylabel="north (m)")
    heights.set(xlim=(0, None), xlabel="time (s)", ylabel="height (m)")
    heights.legend(loc="lower center", frameon=False)
    figure.legend(
        handles=above.get_legend_handles_labels()[0],
        loc="outside upper center",
        ncols=6,
        frameon=False,
        fontsize=9,
        columnspacing=1,
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100, metadata={"Software": None})
