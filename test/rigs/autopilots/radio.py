"""A telemetry radio on loopback, with its faults on switches."""

import contextlib
import random
import socket
import threading
import time


def udp_socket() -> socket.socket:
    """Return a socket on a free loopback port that never blocks."""
    end = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    end.bind(("127.0.0.1", 0))
    end.setblocking(False)
    return end


def packets(end: socket.socket):
    """Yield each packet that waits, with its sender."""
    while True:
        try:
            yield end.recvfrom(65_535)
        except (BlockingIOError, ConnectionRefusedError):
            return


class Radio:
    """The station calls `address`. `loss` is the share of packets lost each way; 1 cuts it."""

    def __init__(self, seed: int = 0) -> None:
        self.socket = udp_socket()
        self.address = f"udpout:127.0.0.1:{self.socket.getsockname()[1]}"
        self.station = None
        self.loss = 0.0
        self.bytes_carried = 0
        self._random = random.Random(seed)

    def from_station(self):
        for data, self.station in packets(self.socket):  # noqa: B020
            self.bytes_carried += len(data)
            if self._random.random() >= self.loss:
                yield data

    def write(self, data: bytes) -> None:
        """Send to the station."""
        self.bytes_carried += len(data)
        if self.station and self._random.random() >= self.loss:
            self.socket.sendto(data, self.station)


@contextlib.contextmanager
def running(*vehicles):
    """Pump vehicles in a thread, a peer at about ten times real time."""
    done = threading.Event()

    def pump():
        while not done.is_set():
            for vehicle in vehicles:
                vehicle.pump()
            time.sleep(0.01)

    thread = threading.Thread(target=pump)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
