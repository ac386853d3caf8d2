"""ALOFT's wind filter (Edwards 2015, eq. 1 to 23): the wind that makes ground speed agree with the pitot."""

import math

import numpy as np

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.wind.bayes import correct
from ardusoar_py.estimation.wind.estimator import WindEstimator, pitot_flying, shear_variance
from ardusoar_py.estimation.wind.reading import GUST, GUST_MEMORY_S, WindReading
from ardusoar_py.model.air import Wind
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.geo import Point
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

PAPER_STEP_S = 0.25
# The bias has the paper's variance. Those of the wind allow for a compass 10 degrees out.
FIRST_VARIANCES = (0.5, 2.0, 2.0)
WOBBLE = 0.2  # A change of direction of fewer radians than this is a gust, and not a turn.
GATE = 4.0  # A reading that is out by more standard deviations than this counts as one of this size.


def pitot_reading(state: Array, ground: Point) -> tuple[float, Array]:
    """What the pitot should show for a state of bias, wind north and wind east; and its gradient."""
    north, east = ground[0] - state[1], ground[1] - state[2]
    speed = max(math.hypot(north, east), 1e-6)
    return speed - state[0], np.array([-1.0, -north / speed, -east / speed])


class TriangleWind(WindEstimator):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.state = np.zeros(3)
        self.covariance = np.diag(FIRST_VARIANCES)
        self._gusts = LowPass(GUST_MEMORY_S, GUST**2)
        self._row = np.zeros(3)
        self._before: Sample | None = None

    @property
    def bias(self) -> float:
        """What to add to the true airspeed that the pitot gives, in m/s."""
        return float(self.state[0])

    def update(self, sample: Sample) -> Wind:
        usable = pitot_flying(sample, self.settings)
        if self._before is None:
            if not usable:
                return super().update(sample)
            reading = WindReading.of_pitot(sample)
            self.state[1:] = reading.north, reading.east
        elif (span := sample.time - self._before.time) > 0:
            wind = self.settings["ASOAR_TRI_Q_WIND"] * span
            wind += shear_variance(self._before, sample, math.hypot(*self.state[1:]))
            self.covariance += np.diag([self.settings["ASOAR_TRI_Q_BIAS"] * span, wind, wind])
            if usable:
                self._measure(sample, min(span, 1.0))
        self._before = sample
        # The filter takes gusts for white noise, so its covariance leaves out the part that it follows.
        variance = (self.covariance[1, 1] + self.covariance[2, 2]) / 2 + self._gusts.value
        return Wind(float(self.state[1]), float(self.state[2]), "triangle", math.sqrt(variance))

    def _measure(self, sample: Sample, span: float) -> None:
        expected, row = pitot_reading(self.state, (sample.v_north, sample.v_east))
        # Gusts swing the gradient, which on a straight leg would pass for knowledge of the crosswind.
        if row[1:] @ self._row[1:] < math.cos(WOBBLE):
            self._row = row
        row = self._row
        miss = sample.true_airspeed * math.cos(sample.pitch) - expected
        noise = self.settings["ASOAR_TRI_R"]
        widest = GATE * math.sqrt(row @ self.covariance @ row + noise)
        miss = max(-widest, min(widest, miss))
        correct(self.state, self.covariance, row, miss, noise * PAPER_STEP_S / span)
        self._gusts.update(miss * miss, span)
