"""What Python calls."""

from wsn_mission_planner.planning.in_flight.kernels.anneal import anneal, thin_out
from wsn_mission_planner.planning.in_flight.kernels.costs import retime, reweigh
from wsn_mission_planner.planning.in_flight.kernels.records import Refinement
from wsn_mission_planner.planning.in_flight.kernels.schedule import best_rate
from wsn_mission_planner.planning.in_flight.kernels.track_windows import read_centred, read_early
from wsn_mission_planner.search.kernels.jit import entry
from wsn_mission_planner.search.kernels.reference import by_reference
from wsn_mission_planner.search.kernels.state.records import Table

LOAD, THIN_OUT, ANNEAL, DESCRIBE = range(4)


@entry
def perform(tables: Refinement, task: int, amount: int) -> bool:
    """Carry out one task, and return whether the sections that it timed are legal.

    `amount` is the work to anneal for, or the section to describe in the working lists.
    """
    state, is_legal = by_reference(tables), True
    reweigh(state)
    if task == LOAD:
        for number in range(state.run.sections):
            is_legal &= retime(state, number)
    elif task == THIN_OUT:
        thin_out(state)
    elif task == ANNEAL:
        anneal(state, amount)
    else:
        is_legal = retime(state, amount)
        for index in range(state.sections[amount].members):
            best_rate(state, index)
    return is_legal


@entry
def place_readings(track: Table, rates: Table, readings: Table, centred: bool) -> None:
    """Fill in each reading's window on a track of two or more rows of time, x and y."""
    if centred:
        read_centred(track, rates, readings)
    else:
        read_early(track, rates, readings)
