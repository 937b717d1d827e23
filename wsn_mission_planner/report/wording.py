"""Quantities as people read them."""

from wsn_mission_planner.model import Plan


def duration_text(seconds: float) -> str:
    """Return a duration such as `42 s`, `3 min 05 s` or `2 h 10 min`."""
    minutes, rest_s = divmod(round(seconds), 60)
    if minutes >= 60:
        hours, minutes = divmod(round(seconds / 60), 60)
        return f"{hours:,} h {minutes:02} min"
    return f"{minutes} min {rest_s:02} s" if minutes else f"{rest_s} s"


def distance_text(metres: float) -> str:
    """Return a distance such as `640 m` or `12.35 km`."""
    return f"{metres:.0f} m" if round(metres) < 1000 else f"{metres / 1000:,.2f} km"


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as `1 stop` or `1,200 stops`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def headline(plan: Plan) -> str:
    """Return the plan in a phrase, such as `98 of 100 sensors read in 9 min 12 s`."""
    total = len(plan.field.sensors)
    share = f"{total - len(plan.unserved):,} of " if plan.unserved else ""
    return f"{share}{counted(total, 'sensor')} read in {duration_text(plan.makespan_s)}"


def whereabouts(plan: Plan) -> str | None:
    """Return where the field's centre is, such as `Near 16.8009° S, 179.9997° W`, if on Earth."""
    if not (plan.field.origin and plan.field.sensors):
        return None
    from wsn_mission_planner.formats.geo import LocalFrame, place_text  # loads pyproj

    return f"Near {place_text(*LocalFrame(plan.field.origin).to_geographic(*plan.field.centre))}"
