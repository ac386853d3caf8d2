"""A bounded number of tries at one command."""

import math


class Attempts:
    def __init__(self, limit: int, interval_s: float = 1.0) -> None:
        self._limit = limit
        self._interval = interval_s
        self.reset()

    def reset(self) -> None:
        self.made = 0
        self._last = -math.inf

    def take(self, time: float) -> bool:
        """Whether to send now; counts the try if so."""
        if self.made >= self._limit or time - self._last < self._interval:
            return False
        self.made = self.made + 1
        self._last = time
        return True

    def spent(self, time: float) -> bool:
        """Whether the last try has had its time to be answered."""
        return self.made >= self._limit and time - self._last >= 2 * self._interval
