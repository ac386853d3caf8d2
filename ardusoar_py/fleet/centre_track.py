"""How the thermal that we are climbing in stands and moves, from the track of its centre.

A thermal either drifts upright with the wind, or leans downwind from a fixed source. To an aircraft climbing in it, one
that leans seems to drift too, but only at the share of the wind that the climb is of the air's own rise. Another
aircraft, 300 m lower, must know which: the two places are hundreds of metres apart.
"""

import math
from collections import deque
from typing import NamedTuple

from ardusoar_py.model.geo import Point

CARRIED = 0.85  # This is the usual share of the wind at which a thermal drifts.
CENTRE_ERROR = 12.0
NEW_CORE = 50.0  # A centre that moves this far at once is another one.
TRUST_S = 20.0  # This much track weighs as much as the wind.
LEAST_GAIN = 60.0  # The lean is measured only over this much height.


class Mark(NamedTuple):
    time: float
    centre: Point
    alt: float
    wind: Point


class CentreTrack:
    def __init__(self, marks: int) -> None:
        self._marks: deque[Mark] = deque(maxlen=marks)

    def clear(self) -> None:
        self._marks.clear()

    def note(self, mark: Mark) -> None:
        if self._marks and math.dist(mark.centre, self._marks[-1].centre) > NEW_CORE:
            self.clear()
        self._marks.append(mark)

    def drift_and_lean(self, strength: float) -> tuple[Point, Point]:
        first, last = self._marks[0], self._marks[-1]
        north, east = (sum(mark.wind[axis] for mark in self._marks) / len(self._marks) for axis in (0, 1))
        span = last.time - first.time
        gain = last.alt - first.alt
        rise = max(strength, 1.0)
        moved = (last.centre[0] - first.centre[0], last.centre[1] - first.centre[1])
        speed = math.hypot(north, east)
        downwind = (moved[0] * north + moved[1] * east) / max(speed, 0.1)
        if_drifting = CARRIED * speed * span
        if_leaning = speed * min(max(gain, 0.0) / rise, 0.55 * span)
        if downwind < (if_drifting + if_leaning) / 2 - CENTRE_ERROR:
            return (0.0, 0.0), (moved[0] / gain, moved[1] / gain) if gain > LEAST_GAIN else (north / rise, east / rise)
        guess = CARRIED * TRUST_S
        return ((moved[0] + north * guess) / (span + TRUST_S), (moved[1] + east * guess) / (span + TRUST_S)), (0.0, 0.0)
