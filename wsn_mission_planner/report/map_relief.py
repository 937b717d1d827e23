"""What terrain adds to the PNG map: relief under it, and the drones' profiles below it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from wsn_mission_planner.model import Drone, Plan
from wsn_mission_planner.model.terrain import Terrain
from wsn_mission_planner.report import palette
from wsn_mission_planner.report.extent import Extent
from wsn_mission_planner.report.relief import level_text, pixel_bounds, profile_of, shaded, thinned

_MOST_MARKED_STOPS = 100


def draw_relief(axes: Axes, terrain: Terrain, extent: Extent) -> None:
    """Shade the ground, and draw contours with their heights above the sea."""
    grid = thinned(terrain.elevation)
    style = {"origin": "lower", "aspect": "auto", "interpolation": "bilinear", "zorder": 0}
    axes.imshow(shaded(grid), extent=pixel_bounds(grid), **style)  # type: ignore[arg-type]
    rows, columns = grid.nodes_round(extent)
    z_m = grid.z_m[rows, columns]
    if min(z_m.shape) < 2 or not np.nanmax(z_m) - np.nanmin(z_m) > 1:
        return
    xs = grid.west_m + grid.spacing_m * (columns.start + np.arange(z_m.shape[1]))
    ys = grid.south_m + grid.spacing_m * (rows.start + np.arange(z_m.shape[0]))
    levels = MaxNLocator(14, steps=[1, 2, 5, 10]).tick_values(np.nanmin(z_m), np.nanmax(z_m))
    lines = axes.contour(
        xs, ys, z_m, levels, colors=palette.CONTOUR, linewidths=0.4, linestyles="solid", zorder=0.3
    )
    axes.clabel(lines, list(levels)[::2], fmt="%.0f m", fontsize=6.5)


def draw_profile(axes: Axes, plan: Plan, drone: Drone) -> None:
    """Draw a drone's sorties one after the other, over the ground that they cross."""
    assert plan.field.terrain is not None
    colour, start_m, lowest_m, highest_m = palette.drone_colours(plan)[drone.name], 0.0, [], []
    for route in plan.routes_of(drone.name):
        profile = profile_of(plan.field.terrain, route)
        along_km = (start_m + profile.along_m) / 1000
        axes.fill_between(along_km, profile.ground_m, -1000, fc=palette.EARTH, lw=0)
        axes.plot(along_km, profile.ground_m, color=palette.CONTOUR, lw=0.7)
        ceiling_m = profile.ground_m + plan.settings.max_height
        axes.plot(along_km, ceiling_m, color=palette.MUTED, lw=0.5, ls=(0, (4, 3)))
        flight, stops = (np.add(rows, (start_m, 0)) / (1000, 1) for rows in profile[2:4])
        axes.plot(*flight.T, color=colour, lw=1.4, clip_on=False)
        if len(stops) <= _MOST_MARKED_STOPS:
            axes.plot(*stops.T, "o", color=colour, ms=3)
        start_m += profile.along_m[-1]
        lowest_m.append(profile.ground_m.min())
        highest_m.append(min(ceiling_m.max(), flight[:, 1].max() + 100))
    longest_m = max(sum(r.distance_m for r in plan.routes_of(each.name)) for each in plan.drones)
    axes.set(xlim=(0, max(longest_m, 1.0) / 1000), ylim=(min(lowest_m) - 10, max(highest_m) + 5))
    axes.yaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter("{x:g} km")
    axes.yaxis.set_major_formatter("{x:.0f} m")
    axes.tick_params(length=0, labelsize=7.5, labelcolor=palette.MUTED)
    axes.spines[:].set_visible(False)
    label = f"{drone.name[:24]}\n{level_text(plan, drone)} above the ground"
    axes.text(1.02, 0.5, label, transform=axes.transAxes, size=8.5, va="center", color=palette.INK)
