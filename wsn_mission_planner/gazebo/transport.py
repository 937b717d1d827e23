"""Gazebo's topics and services, through its own Python bindings.

The bindings run in a child process, because they may be built for another Python, protobuf or
libstdc++ than ours. A message is a dictionary of its fields, and its kind is its name in `gz.msgs`.
"""

import contextlib
import pickle
import queue
import subprocess
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from wsn_mission_planner.gazebo.installation import Gazebo
from wsn_mission_planner.model import InputError

Message = dict[str, Any]
_RELAY = Path(__file__).with_name("transport_relay.py")
_PICKLE_PROTOCOL = 4


class Transport:
    """Use one for subscriptions and another for requests: the bindings cannot hear as they wait."""

    def __init__(self, gazebo: Gazebo) -> None:
        self._relay = _start_relay(gazebo)
        self._listeners: dict[str, Callable[[Message], None]] = {}
        self._answers: queue.SimpleQueue[bool] = queue.SimpleQueue()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    @property
    def is_alive(self) -> bool:
        return self._reader.is_alive()

    def subscribe(self, topic: str, kind: str, listener: Callable[[Message], None]) -> None:
        """Have `listener` called, on a thread of this object's. Zero fields are left out."""
        self._listeners[topic] = listener
        self._order("subscribe", topic, kind)

    def publish(self, topic: str, kind: str, message: Message) -> None:
        self._order("publish", topic, kind, message)

    def request(self, service: str, kind: str, message: Message) -> bool:
        """Call a service that answers yes or no. No answer within two seconds is a no."""
        self._order("request", service, kind, message)
        while self.is_alive:
            with contextlib.suppress(queue.Empty):
                return self._answers.get(timeout=1.0)
        return False

    def close(self) -> None:
        """End the child process. No listener is called afterwards."""
        self._relay.kill()
        self._reader.join()
        with contextlib.suppress(BrokenPipeError), self._relay:
            pass  # closes the pipes, and waits

    def _order(self, *order: object) -> None:
        assert self._relay.stdin
        with contextlib.suppress(BrokenPipeError):  # `is_alive` tells
            self._relay.stdin.write(pickle.dumps(order, _PICKLE_PROTOCOL))
            self._relay.stdin.flush()

    def _read(self) -> None:
        assert self._relay.stdout
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                match pickle.load(self._relay.stdout):
                    case (topic, message):
                        self._listeners[topic](message)
                    case answer:
                        self._answers.put(answer)


def _start_relay(gazebo: Gazebo) -> "subprocess.Popen[bytes]":
    for python in filter(lambda path: Path(path).exists(), gazebo.pythons()):
        command = gazebo.command(python, str(_RELAY))
        relay = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert relay.stdout
        try:
            pickle.load(relay.stdout)
        except (EOFError, pickle.UnpicklingError):
            relay.communicate()
        else:
            return relay
    raise InputError(
        "Gazebo's Python bindings are missing: install ros-jazzy-gz-transport-vendor 0.0.9 or "
        "later, python3-gz-transport13, or conda-forge's gz-transport14-python beside gz-sim8"
    )
