"""Made-up hills, whose heights are known exactly."""

import numpy as np

from ardusoar_py.model.terrain import VOID
from ardusoar_py.sim.air.hills import HillSky
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.land import Land


class Shaped(Land):
    def __init__(self, shape):
        self._shape = shape

    def over(self, places):
        return self._shape(places.real, places.imag) + 0.0 * places.real

    def height(self, north, east):
        return float(self._shape(north, east))


def scarp(north, east):
    """It rises 180 m, from 300 m south of the field to 900 m."""
    share = np.minimum(np.maximum((-north - 300) / 600, 0), 1)
    return 180 * share**2 * (3 - 2 * share)


def knoll(north, east, at=(-600, 0), height=160):
    return height * np.exp(-((north - at[0]) ** 2 + (east - at[1]) ** 2) / 200**2)


def sky_over(shape, wind=(0.0, 0.0), lee=1.0):
    return HillSky(Sky(Weather(wind)), Shaped(shape), lee)


def tile_bytes(south, west, height, side=1201):
    """`height` is of latitude and longitude, and NaN is a void."""
    steps = np.linspace(0, 1, side)
    heights = height(south + steps[::-1, None], west + steps) + np.zeros((side, side))
    return np.nan_to_num(heights, nan=VOID).round().astype(">i2").tobytes()
