"""The first motor run goes on to the cutoff. The pilot expects that, and we know nothing of the day yet."""

import math

from ardusoar_py.guidance.strategy import Situation

LEVEL_S = 10.0  # With no gain of height for this long, the launch is over even if the motor runs on.
GAIN = 1.0  # This is in metres.


class Launch:
    def __init__(self) -> None:
        self.over = False
        self._highest = -math.inf
        self._highest_at = 0.0

    def follow(self, now: Situation) -> None:
        if self.over:
            return
        sample = now.sample
        low = sample.alt < now.room.floor
        if low or sample.alt > self._highest + GAIN:
            self._highest = sample.alt
            self._highest_at = sample.time
        self.over = not low and (now.gliding_s > 0 or sample.time > self._highest_at + LEVEL_S)
