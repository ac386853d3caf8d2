"""The wind's profile, learnt in flight, after Liu and Gao (2018). Their own filters are in shear_paper.py."""

import math

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.wind.estimator import WindEstimator, pitot_flying
from ardusoar_py.estimation.wind.profile import ProfileEkf, ProfileParticles, log_height
from ardusoar_py.estimation.wind.reading import Gusts, WindReading
from ardusoar_py.model.air import Wind
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

FEWEST_PARTICLES = 50
TAKE_OFF = 10.0  # Readings below this many metres sway the exponent most, and the take-off run makes them the worst.
ATTACK = 0.2  # The path may differ from the pitch by this many radians, all through a climb.
STEADY_S = 3.0
VEER = 0.02  # No power law explains this variance of the wind, as height changes by a factor of e.


class ShearWind(WindEstimator):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        count = round(settings["ASOAR_SHR_COUNT"])
        self._profile = ProfileParticles(count) if count >= FEWEST_PARTICLES else ProfileEkf()
        self._gusts = Gusts()
        self._airspeed = LowPass(STEADY_S)
        self._before: Sample | None = None

    @property
    def exponent(self) -> tuple[float, float]:
        """With its standard deviation."""
        return self._profile.exponent

    def at(self, alt: float) -> Wind:
        """The wind at any height above home."""
        state, covariance = self._profile.at(alt)
        source = "shear, exponent {:.2f} +/- {:.2f}".format(*self.exponent)
        return Wind(float(state[0]), float(state[1]), source, math.sqrt((covariance[0, 0] + covariance[1, 1]) / 2))

    def update(self, sample: Sample) -> Wind:
        before = self._before
        usable = sample.alt > TAKE_OFF and pitot_flying(sample, self.settings)
        if before is None and not usable:
            return super().update(sample)
        self._before = sample
        span = sample.time - before.time if before else math.inf
        if before and span > 0:
            wander = self._gusts.wander(span)
            wander[:2] += VEER * abs(log_height(sample.alt) - log_height(before.alt))
            self._profile.age(span, wander)
        if usable and span > 0:
            reading = WindReading.of_pitot(sample, self._doubt(sample, span))
            for measurement in self._gusts.weigh(reading, span, *self._profile.at(sample.alt)):
                self._profile.measure(measurement, sample.alt)
        return self.at(sample.alt)

    def _doubt(self, sample: Sample, span: float) -> float:
        """The pitot lags, and a steep path is not the pitch. Both come with a change of height, as shear does."""
        speed = sample.true_airspeed
        return math.hypot(speed - self._airspeed.update(speed, span), speed * math.sin(sample.pitch) * ATTACK)
