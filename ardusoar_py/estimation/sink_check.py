"""How the aircraft really sinks, against what its polar says."""

import statistics
from collections import deque

from ardusoar_py.model.air import Lift

BLOCK_S = 4.0
BLOCKS = 200
PRIOR_BLOCKS = 3  # the polar as given counts for this many blocks


class SinkCheck:
    """`scale` is measured sink over the polar's. It is a median of straight glides, so thermals hardly move it."""

    def __init__(self) -> None:
        self.scale = 1.0
        self._ratios: deque[float] = deque(maxlen=BLOCKS)
        self._span = self._lost = self._expected = 0.0

    @property
    def seconds(self) -> float:
        return len(self._ratios) * BLOCK_S

    def update(self, lift: Lift) -> None:
        self._span += lift.span
        self._lost -= lift.energy_rate * lift.span
        self._expected += lift.sink * lift.span
        if self._span >= BLOCK_S:
            self._ratios.append(self._lost / self._expected)
            self._span = self._lost = self._expected = 0.0
            trust = len(self._ratios) / (len(self._ratios) + PRIOR_BLOCKS)
            self.scale = min(4.0, max(0.25, 1.0 + trust * (statistics.median(self._ratios) - 1.0)))
