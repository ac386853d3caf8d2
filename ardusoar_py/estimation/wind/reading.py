"""The wind of one instant, and what is wrong with it.

The true wind is fixed to the earth. The errors of a reading are fixed to the aircraft, so turning tells them apart.
A filter's state is: wind north, wind east, the airspeed's error as a share, the compass's error, and slip per bank.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.sample import Sample

# These are the first guess at the gusts and the least that we will believe, in m/s.
GUST = 0.5
CALMEST = 0.15
GUST_S = 6.0  # One gust lasts this long.
GUST_MEMORY_S = 30.0
GATE = 6.0  # A reading that is out by more than this many gusts counts for less.
FIRST_SIGMAS = (15.0, 15.0, 0.08, 0.05, 0.2)
WANDER_S = 250.0  # The steady wind moves by about one gust in this time.
ERROR_WANDER = (1e-6, 1e-6, 1e-5)  # The errors gain these variances each second.


@dataclass(frozen=True, slots=True)
class WindReading:
    north: float
    east: float
    heading: float
    airspeed: float
    roll: float
    lengthwise: bool = True  # It is False where only the part across the aircraft is known.
    doubt: float = 0.0  # This is in m/s along the aircraft, over and above the gusts.

    @staticmethod
    def of_pitot(sample: Sample, doubt: float = 0.0) -> "WindReading":
        level = sample.true_airspeed * math.cos(sample.pitch)
        north = sample.v_north - level * math.cos(sample.heading)
        east = sample.v_east - level * math.sin(sample.heading)
        return WindReading(north, east, sample.heading, level, sample.roll, doubt=doubt)


class Measurement(NamedTuple):
    value: float
    row: Array  # The value is this row times the state.
    noise: float


class Gusts:
    """Learns how far readings scatter, along the aircraft and across it, and weighs them to suit."""

    def __init__(self) -> None:
        self._variances = LowPass(GUST_MEMORY_S, GUST**2), LowPass(GUST_MEMORY_S, GUST**2)

    def wander(self, span: float) -> Array:
        """The variance that each part of the state gains. Rough air has a restless wind."""
        gust = max(min(variance.value for variance in self._variances), CALMEST**2)
        return np.array([rate * span for rate in (gust / WANDER_S, gust / WANDER_S, *ERROR_WANDER)])

    def weigh(self, reading: WindReading, span: float, state: Array, covariance: Array) -> Iterator[Measurement]:
        """The parts of a reading, given the best state so far for the aircraft's height."""
        cos = math.cos(reading.heading)
        sin = math.sin(reading.heading)
        speed = reading.airspeed
        along = np.array([cos, sin, speed, 0.0, 0.0])
        across = np.array([-sin, cos, 0.0, speed, speed * math.sin(reading.roll)])
        for row, variance in zip((along, across), self._variances, strict=True):
            if row is along and not reading.lengthwise:
                continue
            value = float(row[0] * reading.north + row[1] * reading.east)
            extra = reading.doubt**2 if row is along else 0.0
            doubt = float(row @ covariance @ row) + extra
            gust = max(variance.value, CALMEST**2)
            square = float(value - row @ state) ** 2
            wildness = max(1.0, square / (GATE**2 * (gust + doubt)))
            variance.update(square / wildness * gust / (gust + doubt), min(span, 1.0))
            # All the readings within one gust are worth a single one.
            yield Measurement(value, row, (gust + extra) * wildness * max(1.0, 2 * GUST_S / span))
