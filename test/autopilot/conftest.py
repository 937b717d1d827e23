"""MAVSDK's mission server as the vehicle, behind a loopback relay that can spoil packets."""

import contextlib
import os
import pty
import queue
import select
import socket
import threading
import tty

import pytest
from mavsdk import ComponentType, Configuration, Mavsdk
from mavsdk.plugins.mission_raw_server import MissionRawServer, MissionRawServerResult
from pymavlink.dialects.v20 import common as mavlink

from test.rigs.autopilots.peer import Peer
from test.rigs.autopilots.places import PADS, place_at
from test.rigs.autopilots.simulators import Simulator, wait_until_ready
from test.rigs.skipping import SkippedError


class UdpEnd:
    def __init__(self):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.address = f"udpout://127.0.0.1:{self.socket.getsockname()[1]}"
        self.fileno, self.close = self.socket.fileno, self.socket.close
        self.peer = None

    def read(self):
        data, self.peer = self.socket.recvfrom(4096)
        return data

    def write(self, data):
        if self.peer:
            self.socket.sendto(data, self.peer)


class SerialEnd:
    def __init__(self):
        self.ours, self.theirs = pty.openpty()
        tty.setraw(self.theirs)
        self.address = f"{os.ttyname(self.theirs)},57600"

    def fileno(self):
        return self.ours

    def read(self):
        return os.read(self.ours, 4096)

    def write(self, data):
        os.write(self.ours, data)

    def close(self):
        os.close(self.ours)
        os.close(self.theirs)


class Vehicle:
    """`up` and `down` turn a message to or from the vehicle into the list that gets through."""

    def __init__(self, station):
        self.station, self.air = station, UdpEnd()
        self.address = station.address
        self.up = self.down = lambda message: [message]
        self.sent_to_it = []
        self._stored = queue.Queue()
        self._sdk = Mavsdk(Configuration.create_with_component_type(ComponentType.AUTOPILOT))
        self._server = MissionRawServer(self._sdk.server_component())
        self._server.subscribe_incoming_mission(self._note)
        self._sdk.add_any_connection(self.air.address)
        self._running = True
        self._thread = threading.Thread(target=self._relay)
        self._thread.start()

    def stored(self, kind=mavlink.MAV_MISSION_TYPE_MISSION):
        """Wait for the next whole list of this kind that MAVSDK says it received."""
        while (items := self._stored.get(timeout=60))[0].mission_type != kind:
            pass
        return items

    def say(self, message, systems):
        """Send the station one packet with the message from each of these autopilots."""
        self.station.write(b"".join(message.pack(mavlink.MAVLink(None, s, 1)) for s in systems))

    def close(self):
        self._running = False
        self._thread.join()
        self._sdk.destroy()
        self.station.close()
        self.air.close()

    def _note(self, result, plan, _):
        if result == MissionRawServerResult.SUCCESS:
            self._stored.put(plan.mission_items)

    def _relay(self):
        parsers = {end: mavlink.MAVLink(None) for end in (self.station, self.air)}
        while self._running:
            for end in select.select(list(parsers), [], [], 0.05)[0]:
                for message in parsers[end].parse_buffer(end.read()) or ():
                    self._pass_on(message, upward=end is self.station)

    def _pass_on(self, message, upward):
        if upward:
            self.sent_to_it.append(message)
        sender = mavlink.MAVLink(None, message.get_srcSystem(), message.get_srcComponent())
        for passed in (self.up if upward else self.down)(message):
            (self.air if upward else self.station).write(passed.pack(sender))


@pytest.fixture
def vehicle(request):
    vehicle = Vehicle(SerialEnd() if getattr(request, "param", "") == "serial" else UdpEnd())
    yield vehicle
    vehicle.close()


@pytest.fixture
def vehicles():
    """Start a vehicle of each kind, such as `peer-px4`, on the pads in turn."""
    with contextlib.ExitStack() as stack:

        def start(*kinds, may_be_unready=False, **details):
            started = []
            for system, (kind, pad) in enumerate(zip(kinds, PADS, strict=False), 1):
                make, firmware = kind.split("-")
                try:
                    vehicle = (Peer if make == "peer" else Simulator)(
                        firmware, place_at(*pad), system, **details
                    )
                except SkippedError as reason:
                    pytest.skip(str(reason))
                started.append(stack.enter_context(contextlib.closing(vehicle)))
            wait_until_ready(started, only_for_a_fix=may_be_unready)
            return started

        yield start
