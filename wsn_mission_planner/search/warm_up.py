"""Load the machine code, or compile it, before any clock starts."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
from numba import config
from numba.core import event

from wsn_mission_planner.search.kernels.state import records
from wsn_mission_planner.search.problem import Problem, Tour
from wsn_mission_planner.search.relief_tables import horizons_m
from wsn_mission_planner.search.solve import mend
from wsn_mission_planner.search.starts import round_trip
from wsn_mission_planner.search.zone_tables import Outline, barriers_of

_log = logging.getLogger("wsn_mission_planner")


class _FirstCompile(event.Listener):  # type: ignore[misc]
    def __init__(self, notify: Callable[[], None]) -> None:
        self._notify: Callable[[], None] | None = notify

    def on_start(self, _: object) -> None:
        if notify := self._notify:
            self._notify = None
            notify()

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def on_first_compile(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` once if Numba begins to compile within this block."""
    with event.install_listener("numba:compile", _FirstCompile(notify)):
        yield


@cache
def warm_up() -> None:
    """Call each entry into the kernels once, on a problem of one item."""
    if config.DISABLE_JIT:
        _log.warning(
            "NUMBA_DISABLE_JIT is set, so the search runs as plain Python, hundreds of times "
            "slower: unset it, or lower the effort"
        )
    notice = "compiling the search for this machine; that takes about 20 s, once"
    with on_first_compile(lambda: _log.warning(notice)):
        ring = np.array([(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (0.0, 0.0)])
        barriers = barriers_of([[Outline([ring], ring[np.array([[0, 2, 1]])])]], [])
        problem = Problem(
            np.zeros(1, records.RULES)[0],
            np.zeros(1, records.ITEM),
            np.zeros(1, records.DRONE),
            np.zeros(0, records.COLUMN),
            barriers,
        )
        problem.drones["per_m"] = problem.rules["least_efficiency"] = 1.0
        mend(problem, Tour.of(ring[:1], np.zeros(1, np.int64)))
        horizons_m(problem.relief, ring[:1], ring[:1])
        round_trip(ring[0], ring, np.random.default_rng(0))
