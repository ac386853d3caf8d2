"""How far the mission has got. The firmware gives its jump counts only as text, each time that it jumps."""

import re

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.model.mission import Progress
from ardusoar_py.model.report import NEVER

ANNOUNCED_S = 3.0  # A jump's text and its sign in MISSION_CURRENT come within this time, either way round.
_JUMP = re.compile(r"Mission: (\d{1,5}) Jump (\d{1,5})/", re.ASCII)


class MissionProgress:
    def __init__(self, arrivals: Arrivals) -> None:
        self._arrivals = arrivals
        self.now = Progress()
        self._announced_at = NEVER
        self._went_back_at: float | None = None

    def hear_item(self, m: Message, on_the_ground: bool) -> None:
        now = self.now
        time = self._arrivals.time
        if on_the_ground:
            self.now = Progress(m.seq, from_start=m.seq <= 1)
        elif m.seq != now.current:
            self.now = now._replace(current=m.seq, previous=now.current)
            self._went_back_at = time if m.seq < now.current else self._went_back_at
        if self._went_back_at is not None and time - self._went_back_at > ANNOUNCED_S:
            if self._announced_at < self._went_back_at - ANNOUNCED_S:  # We have missed a lap.
                self.forget_jumps()
            self._went_back_at = None

    def hear_text(self, text: str) -> None:
        if jump := _JUMP.match(text):
            made = dict(self.now.jumps) | {int(jump[1]): int(jump[2])}
            self.now = self.now._replace(jumps=tuple(made.items()))
            self._announced_at = self._arrivals.time

    def forget_jumps(self) -> None:
        self.now = self.now._replace(jumps=(), from_start=False)
