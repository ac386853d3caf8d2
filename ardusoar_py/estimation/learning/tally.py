"""One figure of the aircraft's, from today's readings of it."""

import math

from ardusoar_py.model.known import Figure

ALIKE = 8.0  # This many pieces in a row meet much the same air, and so count as one.
FIRST_PIECES = 2.0  # The usual scatter counts for this many.
DISAGREES = 3.0  # A reading disagrees when it is this many doubts away.


class Tally:
    def __init__(self, usual_scatter: float) -> None:
        """`usual_scatter` is a share of the figure."""
        self._usual_scatter = usual_scatter
        self._count = 0
        self._total = self._squares = 0.0

    def add(self, reading: float) -> None:
        if math.isfinite(reading):
            self._count += 1
            self._total += reading
            self._squares += reading * reading

    def contradicts(self, before: Figure) -> bool:
        today = self._today()
        return today is not None and abs(today.value - before.value) > DISAGREES * math.hypot(today.doubt, before.doubt)

    def with_prior(self, before: Figure) -> Figure:
        today = self._today()
        if today is None:
            return before
        if self.contradicts(before):
            return today
        trust = before.doubt**2 / (before.doubt**2 + today.doubt**2)
        return Figure(before.value + trust * (today.value - before.value), today.doubt * math.sqrt(trust))

    def _today(self) -> Figure | None:
        count = self._count
        if not count:
            return None
        mean = self._total / count
        squares = max(0.0, self._squares - count * mean * mean) + FIRST_PIECES * (self._usual_scatter * mean) ** 2
        variance = squares / (count - 1 + FIRST_PIECES)
        return Figure(mean, max(1e-3, math.sqrt(variance / max(1.0, count / ALIKE))))
