"""Open the socket or serial port that the user names."""

import re
import time
from typing import Any

from pymavlink import mavutil

from wsn_mission_planner.model import InputError

_NETWORK = re.compile(r"(udpin|udpout|udp|tcp):(?://)?([\w.-]+):(\d{1,5})")
_SERIAL = re.compile(r"(/[^,]+|COM\d+)(?:,(\d{3,7}))?")
_TELEMETRY_BAUD = 57_600
_HIGHEST_PORT = 65_535
_SENDER_SILENCE_S = 10


class _Tcp(mavutil.mavtcp):  # type: ignore[misc]
    def handle_eof(self) -> None:
        # pymavlink would print a line and read again, for ever.
        raise ConnectionResetError("the other end closed the connection")

    handle_disconnect = handle_eof


class _Udp(mavutil.mavudp):  # type: ignore[misc]
    sender: object = None

    def recv(self, n: int) -> bytes:
        """Read one packet and note who sent it."""
        try:
            data, self.sender = self.port.recvfrom(n)
        except (BlockingIOError, ConnectionRefusedError):
            return b""
        if self.udp_server:
            self.clients.add(self.sender)
            self.clients_last_alive[self.sender] = time.time()
        return bytes(data)


def open_transport(address: str) -> Any:
    """Return pymavlink's connection to `address`, of which only the raw bytes are used.

    `mavlink_connection` is avoided: given a file's name, it reads or even runs that file.
    """
    network, serial = _NETWORK.fullmatch(address), _SERIAL.fullmatch(address)
    try:
        if network and 0 < int(network[3]) <= _HIGHEST_PORT:
            scheme, endpoint = network[1], f"{network[2]}:{network[3]}"
            if scheme == "tcp":
                return _Tcp(endpoint, retries=1)
            return _Udp(endpoint, input=scheme != "udpout", timeout=_SENDER_SILENCE_S)
        if serial:
            return mavutil.mavserial(serial[1], baud=int(serial[2] or _TELEMETRY_BAUD))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot open {address}: {error}") from None
    raise InputError(
        f"{address!r} is not an address: give udpin:HOST:PORT, udpout:HOST:PORT, tcp:HOST:PORT, "
        "or a serial port such as /dev/ttyUSB0,57600"
    )
