"""Dropping doubled and overtaken frames: a stale heartbeat would look like a change of mode."""

from ardusoar_py.link.wire.mavlink import Message

LATE_FRAMES = 48
MOST_IN_A_ROW = 12  # More is a gap in the link, not a shuffle.


class FrameOrder:
    def __init__(self) -> None:
        self._last = (-1, -1)
        self._late = 0

    def is_next(self, message: Message) -> bool:
        frame = (message.get_seq(), message.id)
        behind = (self._last[0] - frame[0]) % 256
        if self._last[0] >= 0 and (0 < behind <= LATE_FRAMES or frame == self._last):
            self._late += 1
            if self._late <= MOST_IN_A_ROW:
                return False
        self._last = frame
        self._late = 0
        return True
