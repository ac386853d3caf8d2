"""Frozen turbulence: a sum of random plane waves with the von Karman spectrum, carried by the wind."""

import math

import numpy as np

from ardusoar_py.model.sample import Vector

WAVES = 20  # Each component has this many.
# These wavelengths are in metres.
SHORTEST = 15.0
LONGEST = 600.0
LENGTH_SCALE = 80.0


class Turbulence:
    def __init__(self, seed: int, sigma: float, longest: float = LONGEST) -> None:
        """`sigma` is the standard deviation of each component, in m/s."""
        random = np.random.default_rng([seed, 1])
        wavenumber = math.tau / np.geomspace(SHORTEST, longest, WAVES)
        # This is the energy in each logarithmic band.
        energy = wavenumber / (1 + (1.339 * LENGTH_SCALE * wavenumber) ** 2) ** (5 / 6)
        self._amplitude = sigma * np.sqrt(2 * energy / energy.sum())
        direction = random.normal(size=(3, WAVES, 3))
        direction *= (wavenumber / np.linalg.norm(direction, axis=2))[..., None]
        # These rates, in rad/s, keep a circle from meeting the same gust for ever.
        churn = random.normal(0, 0.02, (3, WAVES, 1))
        phase = random.uniform(0, math.tau, (3, WAVES, 1))
        self._waves = np.concatenate([direction, churn, phase], axis=2).reshape(3 * WAVES, 5)

    def gust(self, time: float, north: float, east: float, alt: float) -> Vector:
        """At a place measured in the moving air."""
        angles = self._waves.dot((north, east, alt, time, 1.0))
        gust_north, gust_east, up = np.sin(angles).reshape(3, WAVES).dot(self._amplitude).tolist()
        return gust_north, gust_east, up
