"""The delay, loss and load of a link, by the vehicle's clock."""

import statistics
from collections import deque

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.wire.mavlink import COMPONENT, Message, Outbox, mav
from ardusoar_py.model.report import NEVER

PING_S = 1.0
WINDOW_S = 10.0
RECENT = 3  # A queue must hold up this many pings in a row.
VOTES = 5  # The delay is the middle one of this many, since a fade can hold up two.
KEPT = 120  # The least delay is remembered for this many.
FADE_FRAMES = 10  # So many lost in a row are a fade, which says nothing of the load.
NEWS_S = 3.0  # A radio's word on its buffer is good for this long.
_NS = 1_000_000_000


class Meter:
    def __init__(self, outbox: Outbox, arrivals: Arrivals) -> None:
        self._outbox = outbox
        self._arrivals = arrivals
        self._pinged_at = NEVER
        self._delays: deque[float] = deque(maxlen=KEPT)
        self._frames: deque[tuple[float, int, int]] = deque()  # Each has its time, its size, and how many were lost.
        self._sequence: int | None = None
        self._buffer_free = 100

    @property
    def delay_s(self) -> float | None:
        """From a reading on board to the arrival of our answer. None until a ping has come back."""
        return statistics.median_high(list(self._delays)[-VOTES:]) if self._delays else None

    @property
    def queued_s(self) -> float:
        """The wait in a queue that does not empty. Streams come in bursts, so a passing one means nothing."""
        return min(list(self._delays)[-RECENT:], default=0.0) - min(self._delays, default=0.0)

    @property
    def loss(self) -> float:
        """The share of the autopilot's frames that do not arrive."""
        lost = sum(lost for _, _, lost in self._frames)
        return lost / max(1, lost + len(self._frames))

    @property
    def load(self) -> float:
        """The bytes a second that do."""
        span = self._arrivals.time - self._frames[0][0] if self._frames else 0.0
        return sum(size for _, size, _ in self._frames) / span if span else 0.0

    @property
    def buffer_free(self) -> int | None:
        """In percent, where the radio says."""
        return self._buffer_free if self._arrivals.age("RADIO_STATUS") < NEWS_S else None

    def hear(self, kind: str, message: Message) -> None:
        """Every frame of the autopilot's."""
        time = self._arrivals.time
        sequence = message.get_seq()
        lost = 0 if self._sequence is None else (sequence - self._sequence - 1) % 256
        self._sequence = sequence
        self._frames.append((time, len(message.get_msgbuf() or b""), lost if lost < FADE_FRAMES else 0))
        while time - self._frames[0][0] > WINDOW_S:
            self._frames.popleft()
        if kind == "TIMESYNC" and message.tc1 and message.ts1 % 1000 == COMPONENT:
            delay = (message.tc1 - message.ts1) / _NS
            if abs(delay) < WINDOW_S:
                self._delays.append(max(0.0, delay))

    def hear_radio(self, message: Message) -> None:
        self._arrivals.note("RADIO_STATUS")
        self._buffer_free = message.txbuf

    def ping(self) -> None:
        """Call just after a reading has come. We send its time back, and the autopilot adds its own on arrival."""
        time = self._arrivals.time
        if time - self._pinged_at >= PING_S:
            self._pinged_at = time
            # The last digits tell our pings from a ground station's.
            self._outbox.send(mav.MAVLink_timesync_message(0, round(time * 1000) * 1_000_000 + COMPONENT))
