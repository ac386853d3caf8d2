"""How the aircraft really sinks, against what its polar says."""

import math
import statistics
from collections import deque

from ardusoar_py.model.air import Lift

BLOCK_S = 4.0
BLOCKS = 250
ALIKE = 9  # blocks in a row that meet much the same air, and so count as one
USUAL_ERROR = 0.25  # of the polars that people fly with
FIRST_SCATTER, FIRST_BLOCKS = 0.7, 4
CALM, SHUNNED = 0.3, 0.6  # in air livelier than this we stop in the lift, so glides show too much sink however long


class SinkCheck:
    """`scale` is measured sink over the polar's. It is a median of straight glides, so thermals hardly move it.

    It leaves 1 only as far as the air is smooth enough, and the glides long enough, to show; `doubt` is its error.
    """

    def __init__(self) -> None:
        self.scale, self.doubt = 1.0, USUAL_ERROR
        self._ratios: deque[float] = deque(maxlen=BLOCKS)
        self._span = self._lost = self._expected = 0.0

    @property
    def seconds(self) -> float:
        return len(self._ratios) * BLOCK_S

    def update(self, lift: Lift) -> None:
        self._span += lift.span
        self._lost -= lift.energy_rate * lift.span
        self._expected += lift.sink * lift.span
        if self._span < BLOCK_S:
            return
        ratios = self._ratios
        ratios.append(self._lost / self._expected)
        self._span = self._lost = self._expected = 0.0
        middle, count = statistics.median(ratios), len(ratios)
        scatter = 1.48 * statistics.median([abs(ratio - middle) for ratio in ratios])
        scatter = (count * scatter + FIRST_BLOCKS * FIRST_SCATTER) / (count + FIRST_BLOCKS)
        error = math.hypot(1.25 * scatter / math.sqrt(max(1.0, count / ALIKE)), SHUNNED * max(0.0, scatter - CALM))
        trust = USUAL_ERROR**2 / (USUAL_ERROR**2 + error**2)
        self.scale, self.doubt = min(4.0, max(0.25, 1.0 + trust * (middle - 1.0))), error * math.sqrt(trust)
