"""Bytes over serial, UDP and TCP, reconnecting for as long as it takes."""

import asyncio
import errno
import os
import socket
import time
from collections.abc import Callable
from typing import Any, Protocol

from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.url import Address

RETRY_S = 0.25
CONNECT_S = 5.0
DEAD_S = 10.0  # A TCP peer that vanished without a word looks just like a quiet one.
BACKLOG = 4096  # A command that has queued behind more than this is stale, and better lost.


class Link(Protocol):
    """Whatever carries bytes to and from the autopilot."""

    async def run(self, receive: Callable[[bytes], None], report: Callable[[str], None]) -> None:
        """Deliver bytes until cancelled, or until there will be no more."""

    def write(self, data: bytes) -> None:
        """Never blocks, and drops what it cannot send."""

    def clock(self) -> float:
        """Seconds by which silence on this link is timed."""


class _Connection(asyncio.Protocol, asyncio.DatagramProtocol):
    def __init__(self, receive: Callable[[bytes], None]) -> None:
        self._receive = receive
        self.lost = asyncio.Event()
        self.heard = time.monotonic()
        self.peers: dict[Any, float] = {}

    def data_received(self, data: bytes) -> None:
        self.heard = time.monotonic()
        self._receive(data)

    def datagram_received(self, data: bytes, addr: Any) -> None:
        if addr not in self.peers:
            recent = sorted(self.peers.items(), key=lambda peer: peer[1])[-7:]
            self.peers = {peer: at for peer, at in recent if self.heard - at < DEAD_S}
        self.peers[addr] = time.monotonic()
        self.data_received(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self.lost.set()


class Transport:
    def __init__(self, address: Address) -> None:
        self.address = address
        self._transport: Any = None
        self._connection: _Connection | None = None

    def clock(self) -> float:
        return time.monotonic()

    def write(self, data: bytes) -> None:
        transport = self._transport
        if transport is None or transport.is_closing() or transport.get_write_buffer_size() > BACKLOG:
            return
        if self.address.kind == "udp" and self._connection:
            for peer in self._connection.peers:
                transport.sendto(data, peer)
        elif self.address.kind == "udpout":
            transport.sendto(data)
        else:
            transport.write(data)

    async def run(self, receive: Callable[[bytes], None], report: Callable[[str], None]) -> None:
        first = True
        said = ""
        while True:
            self._connection = connection = _Connection(receive)
            try:
                async with asyncio.timeout(CONNECT_S):  # On Python 3.11, wait_for can swallow a cancellation.
                    self._transport = await self._open(connection)
            except (OSError, ValueError) as error:
                trouble, hopeless = self._explain(error)
                if hopeless and first:
                    raise UserError(trouble) from None
                if trouble != said:
                    report(f"{(said := trouble)} Still trying.")
            else:
                first = False
                said = ""
                try:
                    await self._stay_connected(connection)
                finally:
                    self._transport.close()
                    self._transport = None
            await asyncio.sleep(RETRY_S)

    async def _stay_connected(self, connection: _Connection) -> None:
        while self.address.kind != "tcp" or time.monotonic() - connection.heard < DEAD_S:
            try:
                async with asyncio.timeout(DEAD_S / 2):
                    await connection.lost.wait()
                return
            except TimeoutError:
                continue

    async def _open(self, connection: _Connection) -> Any:
        loop = asyncio.get_running_loop()
        address = self.address
        where = (address.place, address.number)
        if address.kind == "tcp":
            return (await loop.create_connection(lambda: connection, *where))[0]
        if address.kind == "udp":
            return (await loop.create_datagram_endpoint(lambda: connection, local_addr=where))[0]
        if address.kind == "udpout":
            return (await loop.create_datagram_endpoint(lambda: connection, remote_addr=where))[0]
        from serial_asyncio_fast import create_serial_connection

        opening = create_serial_connection(loop, lambda: connection, address.place, address.number, exclusive=True)
        return (await opening)[0]

    def _explain(self, error: OSError | ValueError) -> tuple[str, bool]:
        """What went wrong and its cure, and whether waiting cannot help."""
        address = self.address
        code = getattr(error, "errno", None)
        if isinstance(error, socket.gaierror):
            return f"Cannot find the host {address.place}. Check its spelling and the network.", False
        if code in (errno.EADDRINUSE, errno.EBUSY, errno.EAGAIN):
            return f"{address} is in use by another program. Stop that program, or choose another port.", True
        if code == errno.EADDRNOTAVAIL:
            return f"{address.place} is not this computer. Listen on udp:0.0.0.0:PORT, or send with udpout:.", True
        if code == errno.EACCES and address.kind in ("serial", "udp"):
            cure = "Add your user to the dialout group" if address.kind == "serial" else "Use a port above 1023"
            return f"No permission to open {address}. {cure}.", True
        if code == errno.ENOENT:
            return f"There is no {address.place}. Plug the adapter in, or check the name.", False
        if address.kind == "serial":
            return f"Cannot open {address} as a serial port. Check the device and the baud rate.", True
        reason = os.strerror(code).lower() if code else "no answer"
        return f"Cannot reach {address} ({reason}). Start the autopilot or SITL, or check the address.", False
