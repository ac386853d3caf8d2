"""Two copies of the service on one vehicle: the one that came first flies."""

import math

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav

NAME = "SOAR_COPY"  # The autopilot does not pass heartbeats between two components of the same id, but it passes this.
ANNOUNCE_S = 0.5
ALONE_S = 5.0  # The autopilot passes each on to every radio, so with no other copy about we say little.
COMPANY_S = 60.0  # For this long, another copy may only be cut off.
LISTEN_S = 3.0
GONE_S = 6.0


class Copies:
    def __init__(self, outbox: Outbox, arrivals: Arrivals, lot: int) -> None:
        """`lot` is any number, different for each copy, to settle a tie."""
        self._outbox = outbox
        self._arrivals = arrivals
        self._lot = lot % 4096
        self.senior = False  # An older copy is on the link.
        self._joined: float | None = None
        self._announced = self._senior_heard = self._other_heard = self._time = -math.inf

    @property
    def listened(self) -> bool:
        return self._joined is not None and self._arrivals.time - self._joined >= LISTEN_S

    @property
    def _rank(self) -> int:
        return min(int(self._joined or 0), 500_000) * 4096 + self._lot

    def hear(self, message: Message) -> None:
        if message.name != NAME or self._joined is None or message.value == self._rank:
            return
        self._other_heard = self._arrivals.time
        if message.value < self._rank:
            self._senior_heard = self._arrivals.time

    def maintain(self, announce: bool) -> None:
        time = self._arrivals.time
        if self._joined is None:
            self._joined = time
        if self.senior and time - self._time > LISTEN_S:  # It was we who were cut off.
            self._senior_heard = time
        self._time = time
        self.senior = time - self._senior_heard < GONE_S
        alone = self.listened and time - self._other_heard > COMPANY_S
        if announce and time - self._announced >= (ALONE_S if alone else ANNOUNCE_S):
            self._announced = time
            self._outbox.send(mav.MAVLink_named_value_int_message(int(time * 1000) % 2**32, NAME.encode(), self._rank))
