"""How high the airspeed sensor reads. In a turn the ground velocity swings by the true airspeed, whatever the wind."""

import cmath
import math

from ardusoar_py.model.sample import Sample

WIND_S = 15.0  # The wind is taken to be steady for about this long.
MEMORY_S = 300.0  # This much turning is remembered.
TURNED = 0.5  # A swing of less than this share of the airspeed could be a gust.
LEAST_S = 5.0  # It takes this much turning to say anything.
NOISE = 0.02  # Gusts and the day's temperature can put the answer out by this share.
MOST = 1.15  # We allow for no greater error than this.


class PitotScale:
    def __init__(self) -> None:
        self._mean_air = self._mean_ground = self._together = 0j
        self._swing = self._turning_s = 0.0
        self._time = -math.inf

    @property
    def reads_high(self) -> float:
        """The factor by which it surely does. It is 1 for a sensor that is right, or reads low."""
        if self._turning_s < LEAST_S or not self._together:
            return 1.0
        # The size alone counts, so a compass that is out or late makes no difference.
        return min(max(self._swing / abs(self._together) - NOISE, 1.0), MOST)

    def update(self, sample: Sample) -> None:
        span = sample.time - self._time
        self._time = sample.time
        air = cmath.rect(sample.true_airspeed * math.cos(sample.pitch), sample.heading)
        ground = complex(sample.v_north, sample.v_east)
        if not 0 < span < WIND_S / 5:
            self._mean_air = air
            self._mean_ground = ground
            return
        self._mean_air += (air - self._mean_air) * span / WIND_S
        self._mean_ground += (ground - self._mean_ground) * span / WIND_S
        air -= self._mean_air
        ground -= self._mean_ground
        if abs(air) > TURNED * sample.true_airspeed:
            kept = 1 - span / MEMORY_S
            self._together = kept * self._together + span * ground * air.conjugate()
            self._swing = kept * self._swing + span * abs(air) ** 2
            self._turning_s += span
