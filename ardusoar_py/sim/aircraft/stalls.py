"""Counts stalls, in the same way for every kind of simulated aircraft."""

import math

STALL_ONSET_S = 0.2  # The flow takes this long to leave the wing, so the briefest gust does not stall it.
SEPARATE_S = 3.0  # A wing that stalls again sooner than this has not yet recovered.


class StallCounter:
    def __init__(self) -> None:
        self.count = 0
        self._flying_s = math.inf

    def watch(self, stalled: bool, dt: float) -> None:
        if stalled and self._flying_s > SEPARATE_S:
            self.count += 1
        self._flying_s = 0.0 if stalled else self._flying_s + dt
