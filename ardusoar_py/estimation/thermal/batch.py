"""ALOFT's batch identification: the centre about which a bell best explains the trail."""

import math

import numpy as np

from ardusoar_py.estimation.thermal.regression import Fit, best_centre, fit_all_four
from ardusoar_py.model.arrays import Array

STEPS = (50.0, 35.0, 20.0, 15.0)
FARTHEST = 350.0
_COMPASS = np.array([(math.cos(n * math.tau / 8), math.sin(n * math.tau / 8)) for n in range(8)])


def centroid(places: Array, lifts: Array) -> Array:
    """Allen's centre, weighted by the square of the lift. Sink counts for nothing, or it would attract."""
    weights = np.square(np.maximum(lifts, 0.0)) + 1e-9
    middle: Array = weights @ places / weights.sum()
    return middle


def identify(places: Array, lifts: Array, all_four: bool = False) -> Fit:
    """The last place is the aircraft's. The search tries 2 + 4 x 8 centres."""
    middle = centroid(places, lifts)
    best = best_centre(np.array([middle, places[-1]]), places, lifts)
    if all_four:
        best = fit_all_four(best, places, lifts)
    else:
        for step in STEPS:
            rival = best_centre(step * _COMPASS + best[:2], places, lifts)
            best = rival if rival.r_squared > best.r_squared else best
    if math.dist(best[:2], places[-1]) > FARTHEST:
        return best_centre(middle[None], places, lifts)
    return best
