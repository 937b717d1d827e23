"""Random numbers, from a linear congruential generator in the search's own state."""

from wsn_mission_planner.search.kernels.jit import inlined
from wsn_mission_planner.search.kernels.state.records import Record

# Knuth's MMIX constants. Only the high bits are used.
_MULTIPLIER = 6364136223846793005
_INCREMENT = 1442695040888963407
_BITS = 40


@inlined
def uniform(run: Record) -> float:
    """Return a number from 0 up to, but not including, 1."""
    run.random = run.random * _MULTIPLIER + _INCREMENT
    return float((run.random >> (64 - _BITS)) & ((1 << _BITS) - 1)) * (1.0 / (1 << _BITS))


@inlined
def below(run: Record, count: int) -> int:
    """Return a whole number from 0 to `count` - 1."""
    return int(uniform(run) * count)
