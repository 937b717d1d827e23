"""Compare what was sent with what an autopilot gives back, which it has rounded and trimmed."""

from collections.abc import Iterator, Sequence

from pymavlink.dialects.v20 import common as mavlink

from wsn_mission_planner.formats.exports.items import Command, Frame, Item

_DEGREES, _METRES, _PARAMETER = 1e-6, 0.05, 0.01
_PLAIN_FRAMES = {
    mavlink.MAV_FRAME_GLOBAL_INT: Frame.GLOBAL,
    mavlink.MAV_FRAME_GLOBAL_RELATIVE_ALT_INT: Frame.ABOVE_HOME,
}
# The parameters that the flight depends on. ArduPilot does not store the others.
_PARAMETERS: dict[int, tuple[str, ...]] = {
    Command.WAYPOINT: ("hover",),
    Command.CHANGE_SPEED: ("kind of speed", "speed"),
    Command.INCLUSION_VERTEX: ("number of corners",),
    Command.EXCLUSION_VERTEX: ("number of corners",),
}


def first_difference(sent: Sequence[Item], held: Sequence[Item], *, start: int = 0) -> str | None:
    """Describe the first difference that matters from item `start` on, if there is one."""
    if len(sent) != len(held):
        return f"the vehicle holds {len(held)} items, not {len(sent)}"
    for index in range(start, len(sent)):
        for what, ours, theirs, tolerance in _values(sent[index], held[index]):
            if not abs(ours - theirs) <= tolerance:  # so that NaN differs too
                return f"item {index} came back with {what} {theirs:.10g}, not {ours:.10g}"
    return None


def _values(sent: Item, held: Item) -> Iterator[tuple[str, float, float, float]]:
    yield "command", sent.command, held.command, 0
    for index, what in enumerate(_PARAMETERS.get(sent.command, ())):
        yield what, sent.params[index], held.params[index], _PARAMETER
    if sent.frame != Frame.NO_POSITION:
        yield "latitude", sent.place[0], held.place[0], _DEGREES
        yield "longitude", sent.place[1], held.place[1], _DEGREES
    if sent.frame == Frame.ABOVE_HOME:
        yield "frame", sent.frame, _PLAIN_FRAMES.get(held.frame, held.frame), 0
        yield "altitude", sent.altitude_m, held.altitude_m, _METRES
