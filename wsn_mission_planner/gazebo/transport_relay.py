"""The program behind `Transport`: it passes messages between two pipes and Gazebo's bindings.

It runs in Gazebo's own Python, so it imports nothing of ours. It ends when its input does.
"""

import importlib
import os
import pickle
import signal
import sys
import threading
from functools import partial
from typing import Any

_VERSIONS = (("gz.transport13", "gz.msgs10"), ("gz.transport14", "gz.msgs11"))
_MODULES = {
    "Boolean": "boolean",
    "CameraTrack": "cameratrack",
    "Clock": "clock",
    "Marker_V": "marker_v",
    "Odometry": "odometry",
    "Pose": "pose",
    "Twist": "twist",
}
_PICKLE_PROTOCOL = 4
_REQUEST_TIMEOUT_MS = 2000


class Relay:
    """Each public method is an order that `Transport` can give."""

    def __init__(self, transport: Any, messages: str) -> None:
        self._transport, self._messages = transport, messages
        self._node = transport.Node()
        self._publishers: dict[str, Any] = {}
        # Gazebo's libraries print to standard output, so the pipe moves out of their way.
        self._output = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)
        self._writing = threading.Lock()
        self._tell(True)

    def subscribe(self, topic: str, kind: str) -> None:
        self._node.subscribe(self._class(kind), topic, partial(self._hear, topic))

    def publish(self, topic: str, kind: str, fields: dict[str, Any]) -> None:
        if topic not in self._publishers:
            self._publishers[topic] = self._node.advertise(topic, self._class(kind))
        self._publishers[topic].publish(self._class(kind)(**fields))

    def request(self, service: str, kind: str, fields: dict[str, Any]) -> None:
        asked, answer = self._class(kind), self._class("Boolean")
        _, reply = self._node.request(service, asked(**fields), asked, answer, _REQUEST_TIMEOUT_MS)
        self._tell(reply.data)

    def _class(self, kind: str) -> Any:
        return getattr(importlib.import_module(f"{self._messages}.{_MODULES[kind]}_pb2"), kind)

    def _hear(self, topic: str, message: Any) -> None:
        self._tell((topic, _plain(message)))

    def _tell(self, value: object) -> None:
        with self._writing:
            try:
                self._output.write(pickle.dumps(value, _PICKLE_PROTOCOL))
                self._output.flush()
            except BrokenPipeError:
                os._exit(0)


def _plain(value: Any) -> Any:
    """Return a message as dictionaries and lists. Fields that are zero are left out."""
    if isinstance(value, (float, int, str, bytes)):
        return value
    if hasattr(value, "ListFields"):
        return {field.name: _plain(each) for field, each in value.ListFields()}
    return [_plain(each) for each in value]


def _connect() -> Relay:
    for transport, messages in _VERSIONS:
        try:
            importlib.import_module(f"{messages}.boolean_pb2")
            return Relay(importlib.import_module(transport), messages)
        except ImportError:
            continue
    sys.exit(1)


def _serve(relay: Relay) -> None:
    while True:
        try:
            order, *arguments = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            os._exit(0)  # the bindings can hang if they are torn down while a message arrives
        getattr(relay, order)(*arguments)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends this
    _serve(_connect())
