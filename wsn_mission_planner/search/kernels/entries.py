"""The one door into the search. Each entry carries a copy of all that it calls, so there is one."""

from wsn_mission_planner.search.kernels.anneal import anneal, polish
from wsn_mission_planner.search.kernels.jit import entry
from wsn_mission_planner.search.kernels.reference import by_reference
from wsn_mission_planner.search.kernels.state.records import Search, Table
from wsn_mission_planner.search.kernels.state.transfer import load, unload

LOAD, ANNEAL, POLISH, UNLOAD = range(4)


@entry
def perform(tables: Search, task: int, amount: int, visits: Table, by_stop: Table) -> None:
    """Carry out one task. `amount` is work or sweeps; a tour passes in `visits` and `by_stop`."""
    search = by_reference(tables)
    if task == LOAD:
        load(search, visits, by_stop)
    elif task == ANNEAL:
        anneal(search, amount)
    elif task == POLISH:
        polish(search, amount)
    else:
        unload(search, visits, by_stop)
