"""Asking for the items of one list, no faster than the link brings the answers."""

from collections.abc import Iterable

from ardusoar_py.link.wire.mavlink import Outbox, mav
from ardusoar_py.model.report import NEVER

RETRY_S = 0.7
# The firmware keeps no queue, and drops an answer that does not fit in its port's buffer. This many take 400 bytes.
AT_ONCE = 8
BURST_S = 0.25


class ItemRequests:
    def __init__(self, outbox: Outbox, kind: int) -> None:
        self._outbox = outbox
        self._kind = kind
        self._waiting: dict[int, float] = {}  # When each item that may yet come was asked for, in order.
        self._unanswered: set[int] = set()
        self._free_at = NEVER  # When the pace allows the next request.

    def ask(self, time: float, wanted: Iterable[int], pace: float) -> None:
        """Asks for as many of `wanted` as `pace` allows, in items a second. Asking again is free of the pace."""
        if self._waiting:
            self._waiting = {index: asked for index, asked in self._waiting.items() if time - asked < RETRY_S}
        self._free_at = max(self._free_at, time - BURST_S)
        for index in wanted:
            is_new = index not in self._unanswered
            if len(self._waiting) >= AT_ONCE or (is_new and self._free_at > time):
                return
            if is_new:
                self._unanswered.add(index)
                self._free_at += 1 / pace
            if index not in self._waiting:
                self._waiting[index] = time
                self._outbox.send(mav.MAVLink_mission_request_int_message(*self._outbox.target, index, self._kind))

    def answered(self, index: int) -> None:
        """Answers come in order, so those that were asked for earlier are lost, and can be asked for again at once."""
        self._unanswered.discard(index)
        while index in self._waiting:
            del self._waiting[next(iter(self._waiting))]
