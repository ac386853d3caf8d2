"""The simulator and the companion in lockstep, as fast as the processor allows."""

import asyncio
from collections import deque
from collections.abc import Callable

from ardusoar_py.companion import Companion, Options
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import COMPONENT, Message, speaker_of
from ardusoar_py.model.events import Event
from ardusoar_py.sim.simulator import Simulator


def frame_for(codec: Codec, message: Message) -> bytes:
    """The bytes of a message from a port, keeping the sender and number that it already has."""
    return codec.encode_as(message, message.get_srcSystem(), message.get_srcComponent(), message.get_seq())


class Flight:
    """Messages pass as objects, which is several times faster than as bytes. For tuning and benchmarks."""

    def __init__(self, simulator: Simulator, options: Options) -> None:
        self.simulator = simulator
        self.events: list[Event] = []
        self._up: deque[Message] = deque()
        self._down: deque[Message] = deque()
        self.companion = Companion(options, self._up.append)
        self.companion.on_event.append(self.events.append)
        self._port = simulator.open_port(self._down.append)

    def step(self) -> None:
        simulator = self.simulator
        companion = self.companion
        simulator.step()
        time = simulator.time
        while self._down:
            companion.hear(self._down.popleft(), time)
        companion.tick(time)
        while self._up:
            message = self._up.popleft()
            message._header.srcSystem = speaker_of(message) or simulator.system
            message._header.srcComponent = COMPONENT
            self._port.hear(message)

    def fly(self, seconds: float, until: Callable[[], object] = lambda: False) -> bool:
        """True if `until` came to hold before the time ran out."""
        for _ in range(round(seconds / self.simulator.dt)):
            self.step()
            if until():
                return True
        return False


class SimulatorLink:
    """A Link that carries real bytes, so that the whole service can fly the simulator."""

    def __init__(self, simulator: Simulator, seconds: float, on_step: Callable[[], None] = lambda: None) -> None:
        self._simulator = simulator
        self._seconds = seconds
        self._on_step = on_step
        self._codec = Codec()
        self._down: list[bytes] = []
        self._port = simulator.open_port(lambda message: self._down.append(frame_for(self._codec, message)))

    def clock(self) -> float:
        return self._simulator.time

    def write(self, data: bytes) -> None:
        for message in self._codec.decode(data):
            self._port.hear(message)

    async def run(self, receive: Callable[[bytes], None], report: Callable[[str], None]) -> None:
        simulator = self._simulator
        while simulator.time < self._seconds:
            simulator.step()
            data = b"".join(self._down)
            self._down = []
            receive(data)
            self._on_step()
            if simulator.steps % 10 == 0:
                await asyncio.sleep(0)
