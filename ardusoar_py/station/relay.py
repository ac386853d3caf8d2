"""A ground station's way to the autopilot, through the radio that we hold."""

import socket
from collections.abc import Iterator
from contextlib import suppress

from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mark import is_terrain_answer
from ardusoar_py.link.wire.mavlink import COMPONENT, Message
from ardusoar_py.link.wire.url import Address

USUAL_STATION = "127.0.0.1:14550"
MOST_AT_ONCE = 20  # We take no more datagrams, so that a flood cannot hold up the flying.
FOR_THE_SCREEN = {"NAMED_VALUE_FLOAT", "PARAM_VALUE"}  # These need not cross the radio at all.
_SHOWN = {*FOR_THE_SCREEN, "STATUSTEXT", "HEARTBEAT"}


def _is_only_for_us(message: Message) -> bool:
    return getattr(message, "target_component", 0) == COMPONENT or is_terrain_answer(message)


def is_for_autopilot(message: Message) -> bool:
    """A ground station asks again and again for its usual rates, which would fill the radio."""
    return message.get_type() != "REQUEST_DATA_STREAM" and not _is_only_for_us(message)


class Relay:
    """We send to the port on which the ground station listens, and take answers from that port alone."""

    def __init__(self, address: Address, key: bytes | None = None) -> None:
        self._codec = Codec(key=key)
        try:
            family, kind, _, _, place = min(socket.getaddrinfo(address.place, address.number, type=socket.SOCK_DGRAM))
            self._socket = socket.socket(family, kind)
        except OSError:
            raise UserError(f"cannot find the host {address.place}. Write --station like {USUAL_STATION}.") from None
        self._socket.setblocking(False)
        try:
            self._socket.connect(place)
        except OSError as error:
            self.close()
            raise UserError(f"cannot send to {address.place}: {error.strerror}. Check --station.") from None

    def pass_down(self, message: Message) -> None:
        """What came over the radio. An answer to a request of ours could pass for one to the ground station's."""
        if not _is_only_for_us(message):
            self._send(bytes(message.get_msgbuf()))

    def show(self, message: Message, frame: bytes) -> None:
        """What we say ourselves."""
        if message.get_type() in _SHOWN:
            self._send(frame)

    def receive(self) -> Iterator[Message]:
        for _ in range(MOST_AT_ONCE):
            try:
                data = self._socket.recv(65536)
            except OSError:  # Nothing has come, or nobody is listening yet.
                return
            yield from self._codec.decode(data)

    def close(self) -> None:
        self._socket.close()

    def _send(self, frame: bytes) -> None:
        with suppress(OSError):
            self._socket.send(frame)
