"""Load the refinement's machine code, or compile it, before any clock starts."""

import logging
from functools import cache

import numpy as np

from wsn_mission_planner.planning.in_flight.kernels import entries, records
from wsn_mission_planner.planning.in_flight.tables import empty_tables
from wsn_mission_planner.search.warm_up import on_first_compile


@cache
def warm_up() -> None:
    """Call each entry once, with nothing to do."""
    notice = "compiling the planner for reading in flight; that takes about 15 s, once"
    with on_first_compile(lambda: logging.getLogger("wsn_mission_planner").warning(notice)):
        entries.perform(empty_tables(0, 0), entries.LOAD, 0)
        entries.place_readings(np.zeros((2, 4)), np.ones(2), np.zeros(0, records.READING), False)
