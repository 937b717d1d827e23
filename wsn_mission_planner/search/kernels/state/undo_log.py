"""Undo without copying: note each record before it changes, then keep or restore only those."""

from wsn_mission_planner.search.kernels.jit import inlined, kernel
from wsn_mission_planner.search.kernels.state.records import Record, Search

# The rows of `words`. KEPT differs from WORKING only in touched slots, from BEST in dirty ones.
WORKING, KEPT, BEST = 0, 1, 2


@inlined
def _touch(search: Search, slot: int) -> None:
    if not search.journal[slot].is_touched:
        search.journal[slot].is_touched = True
        search.journal[search.run.touched].touched = slot
        search.run.touched += 1


@inlined
def edit_stop(search: Search, stop: int) -> Record:
    """Return a stop's record, for changing."""
    _touch(search, stop)
    return search.stops[stop]


@inlined
def edit_member(search: Search, item: int) -> Record:
    """Return an item's membership, for changing."""
    _touch(search, search.run.members_at + item)
    return search.members[item]


@inlined
def edit_route(search: Search, route: int) -> Record:
    """Return a route's record, for changing."""
    _touch(search, search.run.routes_at + route)
    return search.routes[route]


@inlined
def edit_load(search: Search, drone: int) -> Record:
    """Return a drone's load, for changing."""
    _touch(search, search.run.loads_at + drone)
    return search.loads[drone]


@inlined
def _copy(search: Search, slot: Record, source: int, target: int) -> None:
    for word in range(slot.at, slot.at + slot.width):
        search.words[target, word] = search.words[source, word]


@kernel
def keep(search: Search) -> None:
    """Accept every change since the last `keep` or `undo`."""
    run, journal = search.run, search.journal
    for entry in range(run.touched):
        slot = journal[journal[entry].touched]
        slot.is_touched = False
        _copy(search, slot, WORKING, KEPT)
        if not slot.is_dirty:
            slot.is_dirty = True
            journal[run.dirty].dirty = journal[entry].touched
            run.dirty += 1
    run.work += 2 * run.touched
    run.touched = 0


@kernel
def undo(search: Search) -> None:
    """Take back every change since the last `keep` or `undo`."""
    run, journal = search.run, search.journal
    for entry in range(run.touched):
        slot = journal[journal[entry].touched]
        slot.is_touched = False
        _copy(search, slot, KEPT, WORKING)
    run.work += 2 * run.touched
    run.touched = 0


@kernel
def remember_as_best(search: Search) -> None:
    """Make the kept state the best one."""
    run, journal = search.run, search.journal
    for entry in range(run.dirty):
        slot = journal[journal[entry].dirty]
        slot.is_dirty = False
        _copy(search, slot, KEPT, BEST)
    run.dirty = 0
