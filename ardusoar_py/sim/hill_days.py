"""Days in hill country. The seed chooses the field, and the wind is drawn as on any other day."""

import math
import random
from collections.abc import Callable

from ardusoar_py.model.geo import bearing
from ardusoar_py.sim.air import Air
from ardusoar_py.sim.air.hills import WIND_HEIGHT, HillSky
from ardusoar_py.sim.land import below_a_ridge, beside_hills, find_land, on_a_hill
from ardusoar_py.sim.plan import SQUARE

Setting = Callable[[Air, int], HillSky]

OFF_THE_SLOPE = math.radians(30)  # The wind may be this far from straight up it.
LEVEL = 12.0  # The ground under a route may rise by this many metres.


def _facing(sky: Air, seed: int) -> float:
    downwind = bearing((0.0, 0.0), sky.wind(WIND_HEIGHT))
    return downwind + random.Random(f"slope {seed}").uniform(-OFF_THE_SLOPE, OFF_THE_SLOPE)


def ridge(sky: Air, seed: int) -> HillSky:
    return HillSky(sky, find_land(seed, below_a_ridge, _facing(sky, seed)))


def hill_top(sky: Air, seed: int) -> HillSky:
    return HillSky(sky, find_land(seed, on_a_hill, _facing(sky, seed)))


def hills(sky: Air, seed: int) -> HillSky:
    return HillSky(sky, find_land(seed, beside_hills(SQUARE, LEVEL)))
