"""What a replan keeps, what it plans afresh, and what it refuses while drones are in the air.

`replan()` keeps whatever still serves. A running ground station optimises afresh after more kinds
of change, because a user who sets a parameter there expects the best plan for it.
"""

from collections.abc import Collection, Iterable

from wsn_mission_planner.model import DroneState, InputError, Plan, Settings

# Routes that still serve are given up only for a gain of this share.
CLEAR_GAIN = 0.02
_LEAST_KEPT_SHARE = 0.5  # of the sensors; below it, little is left to be stable about
# Stops placed under other values of these are not the stops now asked for.
_PLACEMENT = ("method", "min_quality", "nearest_assignment", "radius", "read_in_flight")
_LEVELS = ("altitude", "level_spacing")
_PADS_AND_LEVELS = ("home", "pad_spacing", *_LEVELS)
# After a change of these, a ground station only shares the present stops out again.
_FLEET_SIZE = ("drones", "fleet_names", "reoptimise")


def keeps_stops(previous: Plan, settings: Settings, *, kept: int, to_serve: int) -> bool:
    """Whether to amend `previous`, whose stops still reach `kept` of the sensors `to_serve`."""
    if settings.reoptimise or changed(previous, settings, _PLACEMENT):
        return False
    return not is_mostly_new(kept=kept, to_serve=to_serve)


def is_mostly_new(*, kept: int, to_serve: int) -> bool:
    """Whether so few sensors are as they were that the old stops are no guide."""
    return kept < _LEAST_KEPT_SHARE * to_serve


def calls_for_optimising(given: Iterable[str]) -> bool:
    """Whether a ground station optimises afresh after a user has changed these settings."""
    return any(name not in _FLEET_SIZE for name in given)


def moves_pads(previous: Plan, settings: Settings) -> bool:
    """Whether the drones on the ground get their pads and levels anew."""
    return bool(changed(previous, settings, _PADS_AND_LEVELS))


def refuse_new_levels(previous: Plan, settings: Settings, states: Iterable[DroneState]) -> None:
    """A drone changes height only above its pad."""
    airborne = {state.name for state in states if state.position and state.available}
    own_m = {spec.name: spec.altitude for spec in settings.fleet}
    are_shifted = bool(changed(previous, settings, _LEVELS))
    for drone in previous.drones:
        asked_m = own_m.get(drone.name)
        if drone.name in airborne and (
            are_shifted if asked_m is None else asked_m != drone.altitude_m
        ):
            raise InputError(f"{drone.name} is in the air, so its flight level cannot change")


def refuse_moves_in_flight(previous: Plan, settings: Settings, given: Collection[str]) -> None:
    """A ground station moves no pad or level while any drone flies, not even a parked drone's.

    `given` names what the user has changed. Some settings move the pads through their margins.
    """
    own = (f"fleet.{each.name}.{what}" for each in previous.drones for what in ("pad", "altitude"))
    moves = [name for name in (*_PADS_AND_LEVELS, *own) if name in given]
    if given and not moves and (margins := changed(previous, settings, _PADS_AND_LEVELS)):
        moves = [f"{', '.join(given)} would change {margins[0]}, which"]
    if moves:
        raise InputError(f"{moves[0]} cannot change until every drone has landed")


def changed(previous: Plan, settings: Settings, names: Iterable[str]) -> list[str]:
    """Return those of the named settings that differ from the ones `previous` was made with."""
    return [name for name in names if getattr(previous.settings, name) != getattr(settings, name)]
