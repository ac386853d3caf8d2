"""The pattern of convection: rising walls round sinking cells, which gather into plumes as they go up.

It is made from random fields that churn, so no thermal is placed and none has a shape. Lengths are in depths of the
layer, speeds in its vigour, and times in their ratio. The pattern repeats after `SIDE` cells each way.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ardusoar_py.model.arrays import Array

SIDE = 128
CELL = 0.025
FRAME = 0.035
KEPT_LAYERS = 200  # They are enough for a quarter of an hour to be flown again, and take 40 MB.


class AirLevel(NamedTuple):
    height: float
    wall: float  # The rising walls are this thick.
    plumes: float  # This says how unevenly they rise along their length.
    small: float  # This is the share of small cells, which live near the ground.
    inflow: float  # It is positive where the air gathers towards the lift.


LEVELS = (
    AirLevel(0.0, 0.3, 0.2, 1.0, 1.0),
    AirLevel(0.05, 0.3, 0.2, 1.0, 1.0),
    AirLevel(0.12, 0.36, 0.3, 0.6, 0.7),
    AirLevel(0.22, 0.44, 0.4, 0.35, 0.4),
    AirLevel(0.35, 0.52, 0.45, 0.2, 0.15),
    AirLevel(0.5, 0.6, 0.5, 0.1, 0.0),
    AirLevel(0.75, 0.7, 0.6, 0.0, -0.4),
    AirLevel(1.0, 0.7, 0.6, 0.0, -0.8),
    AirLevel(1.2, 0.7, 0.6, 0.0, 0.0),
)
# These are for the cells, the plumes, the small cells, the eddies and the broad swell.
WAVELENGTHS = (2.0, 0.7, 0.9, 0.25, 2.0)
EDDIES = 0.25
SWELL = 0.2
INFLOW = 0.45
SWIRL = 0.25
CHURN = 0.42  # Larger eddies sweep each wave about at this speed.
RISE = 1.5  # A change in the pattern travels upwards at this speed.

_NORTH, _EAST = np.meshgrid(
    math.tau * np.fft.fftfreq(SIDE, CELL), math.tau * np.fft.rfftfreq(SIDE, CELL), indexing="ij"
)
_WAVENUMBER = np.hypot(_NORTH, _EAST)
_WAVENUMBER[0, 0] = 1e-3


def spread(height: float) -> float:
    """The standard deviation of lift that Lenschow and others measured from aircraft (1980)."""
    return math.sqrt(1.8) * math.cbrt(height) * max(0.0, 1 - 0.8 * height)


def random_spectrum(random: np.random.Generator, wavelength: float) -> Array:
    """Of a field with unit variance, whose waves lie within about an octave of this length."""
    band = np.exp(-((np.log(_WAVENUMBER * wavelength / math.tau) / 0.8) ** 2)) / _WAVENUMBER
    spectrum = np.fft.rfft2(random.normal(size=(SIDE, SIDE))) * band
    return np.asarray(spectrum / np.fft.irfft2(spectrum).std())


class Cells:
    def __init__(self, random: np.random.Generator) -> None:
        self._spectra = np.array([random_spectrum(random, wavelength) for wavelength in WAVELENGTHS])
        self._rates = random.normal(size=self._spectra.shape) * CHURN * _WAVENUMBER
        self.layer = lru_cache(maxsize=KEPT_LAYERS)(self._make_layer)

    def _make_layer(self, frame: int, index: int) -> Array:
        """The air's velocity north, east and up, by row and column."""
        level = LEVELS[index]
        turned = (self._rates * (frame * FRAME - level.height / RISE)).astype(np.float32)
        cells, plumes, small, eddies, swell = np.fft.irfft2(self._spectra * (np.cos(turned) + 1j * np.sin(turned)))
        walls = np.exp(-((cells / level.wall) ** 2)) + 0.5 * level.small * np.exp(-((small / level.wall) ** 2))
        lift = walls * np.exp(level.plumes * np.tanh(plumes)) + EDDIES * eddies * (0.85 + 0.4 * walls) + SWELL * swell
        lift = (lift - lift.mean()) / lift.std()
        # Air that rises has come from the sides, which is a flow down the gradient of a potential.
        potential = np.fft.rfft2(lift) / (_WAVENUMBER**2 + 4.0)
        flow = np.fft.irfft2(1j * np.array([_NORTH, _EAST]) * potential)
        flow *= INFLOW * level.inflow / flow.std()
        flow += SWIRL * np.array([cells, np.roll(cells, SIDE // 2, axis=0)])
        return np.stack([*flow, lift * spread(level.height)], axis=-1, dtype=np.float32)
