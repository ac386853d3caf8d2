"""How wrong an airspeed may be that is only the ground speed less the autopilot's wind.

Its error is the wind's error along the nose, and that is just the part that cannot be seen. What can be seen is the
wind across the nose, since an aircraft drifts off its heading by that much. So each turn shows the wind that the next
straight line will meet head on, and that knowledge then fades.
"""

import math

import numpy as np

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.wind.estimator import upright
from ardusoar_py.model.sample import Sample

# These are of the wind north and east, and in radians of the compass's error and the slip at full bank.
FIRST_DOUBTS = (5.0, 5.0, 0.07, 0.1)
WANDER = 0.003  # The wind gains this variance each second.
SHEAR = 0.002  # The wind also gains this variance with each metre of height.
GUST_S = 4.0  # Readings closer than this meet the same gust.
# These are in m/s.
FIRST_GUST = 0.7
LEAST_GUST = 0.3
GUST_MEMORY_S = 60.0
SMOOTH_S = 3.0  # This keeps the speed that we ask for from swinging round each circle.
LONGEST_GAP_S = 30.0


class AirspeedDoubt:
    def __init__(self) -> None:
        self._state = np.zeros(4)
        self._covariance = np.diag(np.square(FIRST_DOUBTS))
        self._gusts = LowPass(GUST_MEMORY_S, FIRST_GUST**2)
        self._variance = LowPass(SMOOTH_S, FIRST_DOUBTS[0] ** 2)
        self._before: Sample | None = None

    def update(self, sample: Sample) -> float:
        """In m/s, as one standard deviation."""
        before = self._before
        self._before = sample
        span = sample.time - before.time if before else 0.0
        if before is None or not 0 < span < LONGEST_GAP_S or sample.wind is None:
            self._variance.value = FIRST_DOUBTS[0] ** 2
            return FIRST_DOUBTS[0]
        faded = WANDER * span + SHEAR * abs(sample.alt - before.alt)
        self._covariance[0, 0] += faded
        self._covariance[1, 1] += faded
        if upright(sample):
            self._read_drift(sample, span)
        # The next turn may face any way, so we take the worst.
        (north, both), (_, east) = self._covariance[:2, :2].tolist()
        unseen = (north + east) / 2 + math.hypot((north - east) / 2, both)
        disputed = math.dist(sample.wind.vector, self._state[:2].tolist()) ** 2 / 2
        return math.sqrt(self._variance.update(unseen + disputed + self._gusts.value, span))

    def _read_drift(self, sample: Sample, span: float) -> None:
        right = (-math.sin(sample.heading), math.cos(sample.heading))
        speed = sample.true_airspeed
        row = np.array([*right, speed, speed * math.sin(sample.roll)])
        surprise = sample.v_north * right[0] + sample.v_east * right[1] - float(row @ self._state)
        spread = self._covariance @ row
        unsure = float(row @ spread)
        gusts = max(self._gusts.value, LEAST_GUST**2)
        variance = unsure + gusts * max(1.0, GUST_S / span)
        self._state += spread * surprise / variance
        self._covariance -= np.outer(spread, spread) / variance
        # While the wind is unknown, a surprise says little of the gusts.
        self._gusts.update(surprise**2 * gusts / (gusts + unsure), span)


def lifts_error(sample: Sample) -> float:
    """The autopilot knows of no vertical wind, so it takes a climb in lift for airspeed."""
    rising = 0.0 if sample.motor_on else min(abs(sample.climb), sample.airspeed)
    return sample.airspeed - math.sqrt(sample.airspeed**2 - rising**2)
