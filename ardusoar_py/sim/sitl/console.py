"""SITL's first port as a socket on its standard input and output, by which we hold it in step.

The firmware waits while a kilobyte of that port's output is unread. Linux counts each write to a local socket as most
of a kilobyte, so SITL gets no more than two writes ahead of whoever reads here.
"""

import select
import socket
from contextlib import suppress

from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.sim import ground_station
from ardusoar_py.sim.sitl.firmware import SILENT_S, Arduplane
from ardusoar_py.sim.sitl.laggards import Laggards

WRITE = 16384  # A socket that has any room has this many bytes.


class Console:
    """A ground station's wire."""

    def __init__(self, near: socket.socket, firmware: Arduplane, laggards: Laggards) -> None:
        self._socket = near
        self._firmware = firmware
        self._laggards = laggards
        self._socket.settimeout(SILENT_S)
        self._codec = Codec(ground_station.SYSTEM, ground_station.COMPONENT)
        self._unsent = bytearray()

    def send(self, message: Message) -> None:
        self._unsent += self._codec.encode(message)
        self._flush()

    def _flush(self) -> None:
        """It never waits for room, since SITL may itself be waiting for us to read."""
        if self._unsent and select.select([], [self._socket], [], 0)[1]:
            with suppress(ConnectionError):  # The next `receive` says why.
                del self._unsent[: self._socket.send(self._unsent[:WRITE])]

    def receive(self) -> list[Message]:
        self._flush()
        self._laggards.wait()
        with suppress(TimeoutError, ConnectionError):
            if data := self._socket.recv(65536):
                return list(self._codec.decode(data))
        raise self._firmware.gone()
