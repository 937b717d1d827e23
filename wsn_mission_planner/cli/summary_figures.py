"""The figures at the head of a plan's summary, each as a label and a phrase."""

from collections import Counter
from collections.abc import Iterator

from wsn_mission_planner.model import Plan
from wsn_mission_planner.report.readings import halts, stops_text
from wsn_mission_planner.report.wording import counted, distance_text, duration_text, whereabouts


def figures(plan: Plan, elapsed_s: float) -> Iterator[tuple[str, str]]:
    """Yield the rows that this plan has something to say in."""
    settings = plan.settings
    yield "Plan", f"method {settings.method}, objective {settings.objective}, in {elapsed_s:.1f} s"
    yield "Field", _field(plan)
    if place := whereabouts(plan):  # shows up a file whose latitudes and longitudes are swapped
        yield "Place", place
    if terrain := plan.field.terrain:
        ground_m = [terrain.elevation.at(sensor.x, sensor.y) for sensor in plan.field.sensors]
        span = f"{min(ground_m):,.0f} to {max(ground_m):,.0f} m"
        yield "Terrain", f"sensors at {span} above the sea, the home at {terrain.zero_m:,.0f} m"
    if settings.wind and settings.wind[0]:
        yield "Wind", f"{settings.wind[0]:g} m/s from {settings.wind[1]:g}°"
    if not plan.routes:
        return
    yield "Stops", _stops(plan)
    yield "Makespan", f"{duration_text(plan.makespan_s)} until the last drone lands"
    if settings.deadline is not None:
        yield "Deadline", _deadline(plan, settings.deadline)
    yield "Flight", _flight(plan)
    yield "Quality", _quality(plan)
    yield "Lower bound", _bound(plan)
    if plan.saving is not None and plan.two_phase_value is not None:
        yield "Saving", _saving(plan, plan.saving, plan.two_phase_value)
    if hint := _hint(plan):
        yield "Hint", hint


def _hint(plan: Plan) -> str | None:
    if plan.reads_in_flight or not plan.stops:
        return None
    if plan.settings.read_in_flight:
        return "reading in flight gains nothing here, so this plan hovers"
    halts = (w for route in plan.routes for w in route.waypoints if w.halts)
    still_s = sum(waypoint.leave_s - waypoint.arrive_s for waypoint in halts)
    return (
        f"{still_s / (plan.airtime_s or 1):.0%} of the airtime is spent standing still; "
        "--read-in-flight reads sensors while passing them"
    )


def _field(plan: Plan) -> str:
    parts = [counted(len(plan.field.sensors), "sensor")]
    if plan.unserved:
        parts[0] += f" ({len(plan.unserved):,} unserved)"
    if plan.field.zones:
        parts.append(counted(len(plan.field.zones), "zone"))
    if plan.field.keep_in:
        parts.append("a keep-in boundary")
    x, y = plan.settings.home or plan.field.centre
    if all(drone.pad != (x, y) for drone in plan.drones):  # each has a pad of its own
        return ", ".join(parts)
    if plan.field.geographic and plan.field.origin:
        from wsn_mission_planner.formats.geo import LocalFrame  # loads pyproj

        latitude, longitude = LocalFrame(plan.field.origin).to_geographic(x, y)
        return ", ".join([*parts, f"home at {latitude:.6f},{longitude:.6f}"])
    x, y = round(x, 1) + 0.0, round(y, 1) + 0.0  # adding 0.0 turns -0.0 to 0.0
    return ", ".join([*parts, f"home at {x:.10g},{y:.10g}"])


def _stops(plan: Plan) -> str:
    if plan.reads_in_flight:
        return f"{sum(map(halts, plan.routes)):,}, and {stops_text(plan)}"
    count, cover = f"{len(plan.stops):,}", plan.cover
    if cover is None:
        return count
    proof = "a proven minimum" if cover.proven else f"minimum not proven: at least {cover.bound:,}"
    if plan.settings.method == "ilp" and cover.stops == len(plan.stops):
        return f"{count} ({proof})"
    return f"{count}; the set cover has {cover.stops:,} ({proof})"


def _deadline(plan: Plan, deadline_s: float) -> str:
    fleet = counted(len(plan.drones), "drone")
    return f"{duration_text(deadline_s)} is met with {fleet}, the fewest found"


def _flight(plan: Plan) -> str:
    parts = [distance_text(plan.distance_m), f"{duration_text(plan.airtime_s)} in the air"]
    if plan.energy_wh is not None:
        parts.append(f"{plan.energy_wh:,.1f} Wh")
    return ", ".join([*parts, counted(len(plan.routes), "sortie")])


def _quality(plan: Plan) -> str:
    best_first = sorted(plan.stops, key=lambda stop: -stop.quality)
    ratings = Counter(stop.rating for stop in best_first)
    slow, parts = ("reading", "readings") if plan.reads_in_flight else ("hover", "stops")
    return (
        f"{plan.quality.index:.2f} ({plan.quality.rating}), "
        f"with {duration_text(plan.extra_hover_s)} of extra {slow}\n"
        f"{parts}: {', '.join(f'{count:,} {word}' for word, count in ratings.items())}; "
        f"the worst {plan.quality.worst:.2f}"
    )


def _in_objective_unit(plan: Plan, value: float) -> str:
    if plan.settings.objective == "energy":
        return f"{value:,.1f} Wh"
    return distance_text(value) if "distance" in plan.settings.objective else duration_text(value)


def _bound(plan: Plan) -> str:
    bound = _in_objective_unit(plan, plan.lower_bound)
    how = "whichever way it flies" if plan.settings.read_in_flight else "wherever it stops"
    return f"{bound}: no plan can do better, {how}"


def _saving(plan: Plan, saving: float, two_phase_value: float) -> str:
    against = f"the two-phase plan's {_in_objective_unit(plan, two_phase_value)}"
    if saving < -1e-9:
        return f"none: keeping to min_quality costs {-saving:.1%} over {against}"
    return f"{abs(saving):.1%} of {against}"
