"""The life of a node's process: start, spin, and end cleanly on a signal."""

import logging
import signal
from collections.abc import Callable, Collection, Sequence

import rclpy
from rclpy.exceptions import ParameterException
from rclpy.executors import Executor, SingleThreadedExecutor
from rclpy.logging import get_logger
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from wsn_mission_planner.model import InputError

_PACKAGE = "wsn_mission_planner"
_SIGNAL_POLL_S = 0.1
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class _ToRosLog(logging.Handler):
    """Hands the library's warnings to the ROS log."""

    def emit(self, record: logging.LogRecord) -> None:
        get_logger(_PACKAGE).warning(record.getMessage())


def quick_executor() -> Executor:
    """Return the executor that costs least a message, where this rclpy (7.1.4 or later) has it."""
    try:
        from rclpy.experimental import EventsExecutor
    except ImportError:
        return SingleThreadedExecutor()
    return EventsExecutor()


def run_node(
    make_node: Callable[[], Node],
    args: Sequence[str] | None = None,
    *,
    make_executor: Callable[[], Executor] = SingleThreadedExecutor,
) -> int:
    """Spin a node until SIGINT, SIGTERM or SIGHUP, and return the exit status.

    The node's `destroy_node` runs while it can still publish; rclpy's own signal handlers would
    shut the context down first.
    """
    # Not an Event: a second signal may interrupt the handler, which must then hold no lock.
    signals_heard: dict[int, object] = {}
    for number in _STOP_SIGNALS:
        signal.signal(number, signals_heard.__setitem__)
    rclpy.init(
        args=None if args is None else list(args), signal_handler_options=SignalHandlerOptions.NO
    )
    logging.getLogger(_PACKAGE).addHandler(_ToRosLog(logging.WARNING))
    try:
        _spin(make_node(), make_executor(), signals_heard)
    except (InputError, ParameterException) as error:
        get_logger(_PACKAGE).fatal(str(error))
        return 2
    finally:
        rclpy.try_shutdown()
        # Python drops its handlers as it exits, and `ros2 launch` repeats the terminal's Ctrl-C.
        for number in _STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
    return 0


def _spin(node: Node, executor: Executor, signals_heard: Collection[int]) -> None:
    executor.add_node(node)
    try:
        while not signals_heard:
            executor.spin_once(timeout_sec=_SIGNAL_POLL_S)
    finally:
        executor.shutdown(timeout_sec=1.0)
        node.destroy_node()
