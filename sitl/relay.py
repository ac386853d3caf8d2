"""One of SITL's UDP ports as a TCP server, which is what a container can publish to a ground station."""

import selectors
import socket
import threading
from contextlib import suppress

from ardusoar_py.errors import UserError
from ardusoar_py.sim.sitl.firmware import LOOPBACK


class Relay:
    def __init__(self, host: str, port: int) -> None:
        try:
            self._server = socket.create_server((host, port))
        except (OSError, OverflowError):
            raise UserError(f"cannot listen on {host}:{port}, which may be in use. Change --listen.") from None
        self._wire = socket.socket(type=socket.SOCK_DGRAM)
        self._wire.bind((LOOPBACK, 0))
        self.tcp_port: int = self._server.getsockname()[1]
        self.udp_port: int = self._wire.getsockname()[1]
        self._clients: set[socket.socket] = set()
        self._selector = selectors.DefaultSelector()
        self._autopilot: tuple[str, int] | None = None
        self._selector.register(self._server, selectors.EVENT_READ, self._accept)
        self._selector.register(self._wire, selectors.EVENT_READ, self._down)
        threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        while True:
            for key, _ in self._selector.select():
                with suppress(OSError):
                    key.data(key.fileobj)

    def _accept(self, server: socket.socket) -> None:
        client = server.accept()[0]
        client.setblocking(False)
        self._clients.add(client)
        self._selector.register(client, selectors.EVENT_READ, self._up)

    def _down(self, wire: socket.socket) -> None:
        data, self._autopilot = wire.recvfrom(65536)
        for client in self._clients:
            with suppress(OSError):  # One that has stopped reading loses frames, as on a radio.
                client.send(data)

    def _up(self, client: socket.socket) -> None:
        try:
            data = client.recv(1024)
        except ConnectionError:
            data = b""
        if not data:
            self._clients.remove(client)
            self._selector.unregister(client)
            client.close()
        elif self._autopilot:
            self._wire.sendto(data, self._autopilot)
