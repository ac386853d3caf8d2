"""SITL's first port as a socket on its standard input and output, by which we hold it in step.

The firmware waits while a kilobyte of that port's output is unread. Linux counts each write to a local socket as most
of a kilobyte, so SITL gets no more than two writes ahead of whoever reads here.
"""

import socket
from contextlib import suppress

from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.sim import ground_station
from ardusoar_py.sim.sitl.firmware import SILENT_S, Arduplane
from ardusoar_py.sim.sitl.laggards import Laggards


class Console:
    """A ground station's wire."""

    def __init__(self, near: socket.socket, firmware: Arduplane, laggards: Laggards) -> None:
        self._socket, self._firmware, self._laggards = near, firmware, laggards
        self._socket.settimeout(SILENT_S)
        self._codec = Codec(ground_station.SYSTEM, ground_station.COMPONENT)

    def send(self, message: Message) -> None:
        with suppress(ConnectionError):  # The next `receive` says why.
            self._socket.sendall(self._codec.encode(message))

    def receive(self) -> list[Message]:
        self._laggards.wait()
        with suppress(TimeoutError, ConnectionError):
            if data := self._socket.recv(65536):
                return list(self._codec.decode(data))
        raise self._firmware.gone()
