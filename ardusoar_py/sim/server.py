"""The simulator on a loopback TCP port. Each client gets a MAVLink port of its own."""

import asyncio
import errno
import time
from collections.abc import Callable

from ardusoar_py.errors import UserError
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.sim.flight import frame_for
from ardusoar_py.sim.simulator import Simulator

LOOPBACK = "127.0.0.1"
BACKLOG = 1 << 20


class Server:
    def __init__(self, simulator: Simulator, speedup: float = 1.0, key: bytes | None = None) -> None:
        self._simulator = simulator
        self._speedup = speedup
        self._key = key
        self._clients: dict[asyncio.StreamWriter, list[bytes]] = {}

    async def listen(self, port: int) -> int:
        """Returns the port, which the system picks if it is given as 0."""
        try:
            self._server = await asyncio.start_server(self._serve, LOOPBACK, port)
        except (OSError, OverflowError) as error:
            busy = getattr(error, "errno", None) == errno.EADDRINUSE
            trouble = "is in use by another program" if busy else "cannot be opened"
            raise UserError(f"port {port} {trouble}. Choose another with --port.") from None
        return int(self._server.sockets[0].getsockname()[1])

    async def run(self, until: Callable[[], object] = lambda: False) -> None:
        due = time.monotonic()
        try:
            while not until():
                self._simulator.step()
                for writer, frames in self._clients.items():
                    if frames and not writer.is_closing() and writer.transport.get_write_buffer_size() < BACKLOG:
                        writer.write(b"".join(frames))
                    frames.clear()
                # After a stall it carries on at its pace. Racing to catch up would leave its clients behind.
                due = max(due + self._simulator.dt / self._speedup, time.monotonic() - 0.002)
                await asyncio.sleep(due - time.monotonic())
        finally:
            self._server.close()
            for writer in self._clients:
                writer.close()
            await asyncio.sleep(0.01)

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        codec = Codec(key=self._key, now=time.time())
        frames = self._clients.setdefault(writer, [])

        def send(message: Message) -> None:
            frames.append(frame_for(codec, message))

        port = self._simulator.open_port(send)
        try:
            while data := await reader.read(4096):
                for message in codec.decode(data):
                    port.hear(message)
        except ConnectionError:
            pass
        finally:
            self._simulator.ports.remove(port)
            del self._clients[writer]
            writer.close()
