"""Any sky, laid over real ground. The hills bend its wind as linear potential flow has it, with a worse lee if asked.

Each wave in the ground lifts the wind that crosses it, and that fades upwards by 1/e for each radian of the wave.
"""

import math
from bisect import bisect
from functools import lru_cache

import numpy as np

from ardusoar_py.model.arrays import Array
from ardusoar_py.model.geo import Point
from ardusoar_py.model.sample import Vector
from ardusoar_py.sim.air import Air
from ardusoar_py.sim.land import Land

# The grid has this many cells a side, and each is this many metres wide.
SIDE = 128
CELL = 64.0
FADE = 1200.0  # The ground is levelled off over this many metres, so that its edges meet.
HEIGHTS = (0.0, 25.0, 50.0, 85.0, 130.0, 200.0, 300.0, 450.0, 700.0, 1500.0)  # These are heights above the ground.
CALM_LAYER = 20.0  # The flow dies away below this height.
WIND_HEIGHT = 100.0  # The wind that meets the hills is taken at this height.


class HillSky:
    def __init__(self, sky: Air, land: Land, lee: float = 1.0) -> None:
        """`lee` multiplies the hills' sink."""
        self._sky = sky
        self.land = land
        self._lee = lee
        self._flow = _flow(land, sky.wind(WIND_HEIGHT))
        self._corners = lru_cache(maxsize=256)(self._find_corners)

    def wind(self, alt: float) -> Point:
        return self._sky.wind(alt)

    def air(self, time: float, north: float, east: float, alt: float) -> Vector:
        height = max(alt - self.land.height(north, east), 0.0)
        level = min(bisect(HEIGHTS, height), len(HEIGHTS) - 1) - 1
        up = min(1.0, (height - HEIGHTS[level]) / (HEIGHTS[level + 1] - HEIGHTS[level]))
        row, ahead = divmod(min(max(north / CELL + SIDE / 2, 0.0), SIDE - 1.000001), 1)
        column, across = divmod(min(max(east / CELL + SIDE / 2, 0.0), SIDE - 1.000001), 1)
        where = ((1 - ahead) * (1 - across), (1 - ahead) * across, ahead * (1 - across), ahead * across)
        share = min(1.0, height / CALM_LAYER)
        corners = self._corners(level, int(row), int(column))
        more_north, more_east, lift = corners.dot(where).dot((share * (1 - up), share * up)).tolist()
        air = self._sky.air(time, north, east, height)
        return air[0] + more_north, air[1] + more_east, air[2] + lift * (self._lee if lift < 0 else 1.0)

    def _find_corners(self, level: int, row: int, column: int) -> Array:
        return self._flow[:, level : level + 2, row : row + 2, column : column + 2].reshape(3, 2, 4)


def land_under(sky: Air | None) -> Land | None:
    """None is flat ground."""
    return sky.land if isinstance(sky, HillSky) else None


def _flow(land: Land, wind: Point) -> Array:
    """What the hills add: north, east and up, then by height, row and column."""
    metres = (np.arange(SIDE) - SIDE / 2) * CELL
    heights = land.over(metres[:, None] + 1j * metres)
    inside = (1 - np.cos(math.pi * np.clip((SIDE / 2 * CELL - np.abs(metres)) / FADE, 0, 1))) / 2
    waves = np.fft.rfft2((heights - heights.mean()) * inside[:, None] * inside)
    north = math.tau * np.fft.fftfreq(SIDE, CELL)[:, None]
    east = math.tau * np.fft.rfftfreq(SIDE, CELL)
    number = np.maximum(np.hypot(north, east), 1e-9)
    met = waves * (wind[0] * north + wind[1] * east) * np.exp(-number * np.array(HEIGHTS)[:, None, None])
    return np.fft.irfft2(np.array([met * north / number, met * east / number, met * 1j]))
