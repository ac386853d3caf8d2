"""The last stretch of variometer readings, and where the air that gave them is now."""

import numpy as np

from ardusoar_py.model.arrays import Array
from ardusoar_py.model.geo import Point

MEMORY_S = 45.0
SMOOTHING_S = 1.0


def smooth(readings: Array, width: int) -> Array:
    """A moving average run forwards and then backwards, so that it shifts nothing in time."""
    pad = min(width, len(readings)) - 1
    if pad < 1:
        return readings
    # The ends are mirrored, so that the newest reading is smoothed too.
    before, after = readings[pad:0:-1], readings[::-1][1 : pad + 1]
    both_ways = (pad + 1 - np.abs(np.arange(-pad, pad + 1))) / (pad + 1) ** 2
    return np.convolve(np.concatenate((before, readings, after)), both_ways, "valid")


class Trail:
    def __init__(self) -> None:
        self._rows: Array = np.empty((0, 6))  # The columns are time, north, east, lift, wind north and wind east.

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, time: float, position: Point, lift: float, wind: Point) -> None:
        kept = self._rows[np.searchsorted(self._rows[:, 0], time - MEMORY_S) :]
        self._rows = np.concatenate((kept, [(time, *position, lift, *wind)]))

    @property
    def seconds(self) -> float:
        return float(self._rows[-1, 0] - self._rows[0, 0]) if len(self) else 0.0

    @property
    def drift(self) -> Point:
        north, east = self._rows[:, 4:].mean(axis=0).tolist()
        return north, east

    def places(self) -> Array:
        """One row of north and east for each reading, carried downwind to the time of the newest."""
        ages = self._rows[-1, 0] - self._rows[:, :1]
        places: Array = self._rows[:, 1:3] + ages * self.drift
        return places

    def lifts(self) -> Array:
        """Smoothed, with no lag."""
        rate = (len(self) - 1) / self.seconds if self.seconds else 0.0
        return smooth(self._rows[:, 3], round(SMOOTHING_S * rate))

    def mean(self, seconds: float) -> float:
        """Of the latest readings."""
        first = np.searchsorted(self._rows[:, 0], self._rows[-1, 0] - seconds)
        return float(self._rows[first:, 3].mean())
