"""The one timer that keeps us from beginning an orbit too soon after the last."""

from enum import IntEnum

from ardusoar_py.model.report import NEVER


class Bar(IntEnum):
    """What a rest forbids. Each also forbids those before it."""

    SEARCHES = 1
    CIRCLES = 2
    EVERYTHING = 3  # This bars even a run from the ceiling, and the turn for home.


class Rest:
    def __init__(self) -> None:
        self._bar = Bar.SEARCHES
        self._until = NEVER

    def begin(self, time: float, seconds: float, bar: Bar) -> None:
        """A stricter rest replaces the one that is running. Any other can only make it longer."""
        if seconds <= 0:
            return
        if bar > self._bar or time >= self._until:
            self._bar = bar
            self._until = time + seconds
        else:
            self._until = max(self._until, time + seconds)

    def forbids(self, time: float, bar: Bar) -> bool:
        return time < self._until and self._bar >= bar
