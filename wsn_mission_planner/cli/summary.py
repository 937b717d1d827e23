"""A plan in a screenful."""

from collections.abc import Iterator, Sequence

from rich import box
from rich.console import Console
from rich.table import Table

from wsn_mission_planner.cli.summary_figures import figures
from wsn_mission_planner.model import Drone, Plan, Route
from wsn_mission_planner.report.readings import halts
from wsn_mission_planner.report.relief import level_text
from wsn_mission_planner.report.wording import counted, distance_text, duration_text

_MOST_SORTIES = 30
_MOST_ENTRIES = 10
_WIDTH_IN_A_FILE = 110


def print_summary(plan: Plan, elapsed_s: float) -> None:
    """Print the plan's figures, its sorties, and whatever needs attention."""
    # Ids and names are the user's text, so nothing in them is markup.
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = _WIDTH_IN_A_FILE
    overview = Table.grid(padding=(0, 2))
    overview.add_column(style="bold", no_wrap=True)
    overview.add_column(overflow="fold")
    for row in figures(plan, elapsed_s):
        overview.add_row(*row)
    with console.capture() as capture:
        console.print(overview)
        if plan.routes:
            console.print()
            console.print(_sorties(plan))
        for title, entries in (
            (
                f"Problematic stops (quality below {plan.settings.problematic_quality:g})",
                _poor(plan),
            ),
            ("Unserved sensors", [f"{entry.id}: {entry.reason}" for entry in plan.unserved]),
        ):
            if entries:
                console.print(f"\n{title}", style="bold")
                console.print(
                    "\n".join(f"  {line}" for line in _first_few(entries)), soft_wrap=True
                )
    print("\n".join(line.rstrip() for line in capture.get().splitlines()))


def _poor(plan: Plan) -> list[str]:
    return [
        f"{stop.id}: quality {stop.quality:.2f} ({stop.rating}), "
        f"{counted(len(stop.sensors), 'sensor')}, {stop.extra_hover_s:.1f} s of extra hover"
        for stop in sorted(plan.problematic_stops, key=lambda stop: stop.quality)
    ]


def _first_few(entries: Sequence[str]) -> list[str]:
    rest = len(entries) - _MOST_ENTRIES
    more = [f"and {rest:,} more, which the plan file lists"] if rest > 0 else []
    return [*entries[:_MOST_ENTRIES], *more]


def _sorties(plan: Plan) -> Table:
    rows = [row for drone in plan.drones for row in _rows_of(plan, drone)]
    unwanted = set()
    if all(len(plan.routes_of(drone.name)) < 2 for drone in plan.drones):
        unwanted |= {"Sortie", "Start"}
    if not any(drone.altitude_m for drone in plan.drones):
        unwanted.add("Level")
    order = (
        "Drone",
        "Level",
        "Above ground",
        "Sortie",
        "Start",
        "Stops",
        "Sensors",
        "Distance",
        "Time",
        "Energy",
    )
    shown = [name for name in order if name not in unwanted and any(name in row for row in rows)]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in shown:
        table.add_column(name, justify="left" if name == "Drone" else "right", overflow="fold")
    for row in rows:
        table.add_row(*(row.get(name, "") for name in shown))
    return table


def _rows_of(plan: Plan, drone: Drone) -> Iterator[dict[str, str]]:
    """Yield a row a sortie, or one row for the drone where the plan has too many sorties."""
    routes = plan.routes_of(drone.name)
    head = {
        "Drone": drone.name,
        "Above ground" if plan.surface else "Level": level_text(plan, drone),
    }
    if not routes:
        yield {**head, "Stops": "idle"}
    elif len(plan.routes) > _MOST_SORTIES and len(routes) > 1:
        yield {**head, "Sortie": f"1-{len(routes)}", **_totals(plan, routes)}
    else:
        for number, route in enumerate(routes, 1):
            yield {**(head if number == 1 else {}), "Sortie": str(number), **_totals(plan, [route])}


def _totals(plan: Plan, routes: Sequence[Route]) -> dict[str, str]:
    stops = [plan.stops_by_id[name] for route in routes for name in route.stops]
    totals = {
        "Start": duration_text(routes[0].start_s),
        "Stops": f"{sum(map(halts, routes)):,}",
        "Sensors": f"{sum(len(stop.sensors) for stop in stops):,}",
        "Distance": distance_text(sum(route.distance_m for route in routes)),
        "Time": duration_text(sum(route.duration_s for route in routes)),
    }
    if routes[0].energy_wh is not None:
        totals["Energy"] = f"{sum(route.energy_wh or 0.0 for route in routes):,.1f} Wh"
    return totals
