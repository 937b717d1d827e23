"""The fewest drones for which the search finds a plan within a deadline."""

import bisect
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from wsn_mission_planner.model import InputError, Plan, Settings
from wsn_mission_planner.model.limits import LEGAL_CEILING_M, MAX_DRONES
from wsn_mission_planner.planning.airspace.heights import span_m
from wsn_mission_planner.planning.airspace.pad_room import pad_fault
from wsn_mission_planner.planning.bounds.objective import lower_bound
from wsn_mission_planner.planning.control import Control
from wsn_mission_planner.planning.terrain.levels import NoRoomError

# Plans with these settings, on this share of the search, from this warm start.
Planner = Callable[[Settings, Control, Plan | None], Plan]

_TRIAL_SHARE = 0.1
_CLOSE_LOOK_SHARE = 0.5
_WORTH_A_CLOSE_LOOK = 1.1  # times the deadline
_STALLED = 0.995  # of the makespan, after more drones were added


def with_drones(settings: Settings, count: int) -> Settings:
    """Return the settings for so many drones: of a listed fleet, the first so many."""
    return replace(settings, drones=count, fleet=settings.fleet[:count])


def smallest_fleet(
    planner: Planner, settings: Settings, deadline_s: float, control: Control
) -> Plan:
    """Find the size by quick trials, then give it, and one drone fewer, a proper search."""
    if settings.objective not in ("makespan", "balanced-distance"):
        raise InputError(
            "a deadline needs the objective makespan or balanced-distance, "
            f"not {settings.objective}"
        )
    trials: dict[int, Plan] = {}

    def attempt(count: int, share: float = _TRIAL_SHARE) -> Plan:
        found = planner(with_drones(settings, count), control.portion(share), trials.get(count))
        trials[count] = min(found, trials.get(count, found), key=_rank)
        return trials[count]

    def is_enough(plan: Plan, slack: float = 1.0) -> bool:
        fewest_unserved = min(len(trial.unserved) for trial in trials.values())
        return _rank(plan) <= (fewest_unserved, slack * deadline_s)

    most = len(settings.fleet) or _most_drones(attempt(1))
    if settings.fleet:  # its first drones may not reach every sensor that its last ones do
        with suppress(NoRoomError):
            attempt(len(settings.fleet))
    elif (over := min(most, _size_to_clear_obstacles(trials[1]))) > 1:
        with suppress(NoRoomError):
            attempt(over)
    too_few, enough = _bracket(attempt, is_enough, most, deadline_s)
    if not is_enough(trials[enough]):
        enough = min(trials, key=lambda count: _rank(trials[count]))
        if not is_enough(best := attempt(enough, _CLOSE_LOOK_SHARE)):
            raise InputError(
                f"no fleet meets the deadline of {deadline_s:g} s: the quickest plan found "
                f"takes {best.makespan_s:.0f} s, with a fleet of {enough}"
            )
        too_few = enough - 1
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if is_enough(attempt(middle)) else (middle, enough)
    while enough > 1 and is_enough(attempt(enough - 1), _WORTH_A_CLOSE_LOOK):
        if not is_enough(attempt(enough - 1, _CLOSE_LOOK_SHARE)):
            break
        enough -= 1
    return attempt(enough, 1.0)


def _most_drones(alone: Plan) -> int:
    """Return how many drones can climb to their levels before one meets a floor or a ceiling."""
    settings, pad = alone.settings, alone.drones[0].pad

    def is_too_many(count: int) -> bool:
        top_m = settings.altitude and settings.altitude + (count - 1) * settings.level_spacing
        return bool(pad_fault(pad, top_m, alone.field, settings))

    return max(1, bisect.bisect_left(range(1, MAX_DRONES + 1), True, key=is_too_many))


def _size_to_clear_obstacles(alone: Plan) -> int:
    """Return the fleet whose top level clears every obstacle, if one drone leaves sensors out."""
    settings = alone.settings
    tops_m = [span_m(alone.field, settings, zone)[1] for zone in alone.field.zones]
    tops_m = [top_m for top_m in tops_m if top_m < LEGAL_CEILING_M]
    if not (alone.unserved and tops_m and settings.altitude):
        return 1
    return math.floor((max(tops_m) - settings.altitude) / settings.level_spacing) + 2


def _bracket(
    attempt: Callable[[int], Plan], is_enough: Callable[[Plan], bool], most: int, deadline_s: float
) -> tuple[int, int]:
    """Return a size that is too small, and the first that is enough or beyond which is no use."""
    too_few, count, last_s = 0, 1, math.inf
    while True:
        try:
            plan = attempt(count)
        except NoRoomError:
            if not too_few:
                raise
            most = count - 1
            count = (too_few + most + 1) // 2
            continue
        if is_enough(plan) or count >= most:
            break
        has_idle = len({route.drone for route in plan.routes}) < count and not plan.settings.fleet
        if has_idle and (plan.makespan_s > _STALLED * last_s or lower_bound(plan) > deadline_s):
            break
        needed = min(8 * count, math.ceil(count * plan.makespan_s / max(deadline_s, 1e-9)))
        too_few, count, last_s = (
            count,
            min(most, max(needed, count + 1 + count // 2)),
            plan.makespan_s,
        )
    return too_few, count


def _rank(plan: Plan) -> tuple[int, float]:
    return len(plan.unserved), plan.makespan_s
