"""A companion computer that can be stopped and killed, on a link that can go wrong."""

import heapq
import math
import random
from collections.abc import Callable, Iterable
from itertools import count
from typing import NamedTuple

from ardusoar_py.companion import Companion, Options
from ardusoar_py.link.wire.codec import Codec
from ardusoar_py.link.wire.mavlink import COMPONENT, Message, speaker_of
from ardusoar_py.model.events import Event, Snapshot
from ardusoar_py.sim.flight import frame_for

STOPPING = "service stopping"
OVERTAKEN_S = 0.3  # This is the longest that a reordered or doubled frame trails its place.
BUFFER = 1500  # A radio holds this many bytes before it drops frames.


class TelemetryRadio(NamedTuple):
    down: float  # This is in bytes a second.
    up: float
    delay: float  # This is the delay each way.


# These figures are a cautious guess at SiK and ExpressLRS. No real radio has been measured.
RADIOS = {"sik": TelemetryRadio(2400, 2400, 0.12), "elrs": TelemetryRadio(1100, 500, 0.06)}


class FaultyLine:
    """One direction of a link. `loss`, `duplicates`, `reordering` and `noise` are shares of the frames."""

    def __init__(self, seed: str, as_bytes: bool) -> None:
        self._random = random.Random(seed)
        self._as_bytes = as_bytes
        self._codec = Codec()
        self._order = count()
        self._on_the_way: list[tuple[float, int, Message]] = []
        self.capacity = math.inf  # This is in bytes a second.
        self.latency = 0.0  # Unlike `delay`, this is no fault.
        self.offered = 0  # This counts all bytes, where there is a capacity.
        self._free_at = 0.0
        self.mend()

    def mend(self) -> None:
        self.cut = self.faded = False
        self.loss = self.delay = self.duplicates = self.reordering = self.noise = 0.0

    @property
    def lossy(self) -> bool:
        return bool(self.cut or self.faded or self.loss or self.reordering or self.noise)

    def lag(self, time: float) -> float:
        """How long a frame that is sent now will take."""
        return self.delay + self.latency + max(0.0, self._free_at - time)

    def carry(self, time: float, messages: Iterable[Message]) -> list[Message]:
        """Take `messages` in, and return those that have arrived by `time`."""
        waiting = self._on_the_way
        draw = self._random.random
        if waiting or self.lossy or self.delay or self.duplicates or self.latency:
            for message in messages:
                if self._has_room(time, message) and not (self.cut or self.faded) and draw() >= self.loss:
                    late = OVERTAKEN_S * draw() if draw() < self.reordering else 0.0
                    for extra in (late, OVERTAKEN_S * draw())[: 1 + (draw() < self.duplicates)]:
                        heapq.heappush(waiting, (time + self.lag(time) + extra, next(self._order), message))
            messages = []
            while waiting and waiting[0][0] <= time + 1e-6:
                messages.append(heapq.heappop(waiting)[2])
        if self._as_bytes or self.noise:
            return list(self._codec.decode(b"".join(self._garble(frame_for(self._codec, m)) for m in messages)))
        return list(messages)

    def _has_room(self, time: float, message: Message) -> bool:
        if self.capacity == math.inf:
            return True
        size = len(frame_for(self._codec, message))
        self.offered += size
        if (self._free_at - time) * self.capacity > BUFFER:
            return False
        self._free_at = max(self._free_at, time) + size / self.capacity
        return True

    def _garble(self, frame: bytes) -> bytes:
        draw = self._random
        if not self.noise or draw.random() >= self.noise:
            return frame
        at = draw.randrange(len(frame) + 1)
        return frame[:at] + draw.randbytes(draw.randrange(20)) + frame[at + draw.randrange(3) :]


class Computer:
    """`down` carries telemetry to it, and `up` carries its commands."""

    def __init__(self, options: Options, seed: int = 0, as_bytes: bool = True) -> None:
        """Commands always pass as bytes. Telemetry is several times faster when it does not."""
        self.options = options
        self.down, self.up = FaultyLine(f"down {seed}", as_bytes), FaultyLine(f"up {seed}", True)
        self.events: list[Event] = []
        self.on_send: list[Callable[[Message], None]] = []
        self.companion: Companion | None = None
        self._lot = seed
        self._outgoing: list[Message] = []
        self.start()

    @property
    def snapshot(self) -> Snapshot | None:
        return self.companion.snapshot if self.companion else None

    def use_radio(self, radio: TelemetryRadio) -> None:
        self.down.capacity = radio.down
        self.up.capacity = radio.up
        self.down.latency = self.up.latency = radio.delay

    def start(self) -> None:
        self.companion = Companion(self.options, self._send, lot=self._lot)
        self.companion.on_event.append(self.events.append)

    def stop(self) -> None:
        """As SIGTERM does."""
        if self.companion:
            self.companion.pause = STOPPING

    def kill(self) -> None:
        self.companion = None

    def exchange(self, time: float, telemetry: Iterable[Message]) -> list[Message]:
        """Returns what reaches the autopilot."""
        heard = self.down.carry(time, telemetry)
        if companion := self.companion:
            for message in heard:
                companion.hear(message, time)
            companion.tick(time)
            if companion.pause == STOPPING and not companion.busy:
                self.kill()
        outgoing = self._outgoing
        self._outgoing = []
        return self.up.carry(time, outgoing)

    def _send(self, message: Message) -> None:
        source = self.companion and self.companion.source
        message._header.srcSystem = speaker_of(message) or (source[0] if source else 1)
        message._header.srcComponent = COMPONENT
        self._outgoing.append(message)
        for listener in self.on_send:
            listener(message)
