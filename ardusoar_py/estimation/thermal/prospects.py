"""Where a thermal that we have not met is likely to stand, judged from the air that we have flown through.

Faint lift may be the edge of one, and a stretch of sink may be its ring. Quiet air says that there is none close by.
"""

import math
from collections.abc import Sequence

import numpy as np

from ardusoar_py.estimation.thermal.cloud import Array
from ardusoar_py.estimation.updraft import Reading
from ardusoar_py.model.geo import Point

STEP = 35.0  # metres
BEARINGS = np.arange(16) * math.tau / 16
DISTANCES = np.arange(1, 8) * STEP
RADII = np.array([55.0, 80.0, 115.0])

MERGED = 3  # readings taken as one, since nothing this wide changes faster
LIKENESS = 0.68  # of the turbulence in successive ones
TURBULENCE, LEAST_ERROR = 1.6, 0.12  # what is new in each: times the noise of a reading, and m/s
CARRIED = 0.75  # the share of the wind that a thermal usually moves with
THERMALS_PER_M2 = 6e-6
STRENGTH, STRENGTH_SPREAD = 2.8, 0.9
RINGS, RING_SHARES = np.array([1.0, 0.0]), np.array([0.8, 0.2])
CAUGHT = 0.7  # radii; a pass any farther from the core does not find it
PASSED = 4  # merged readings, after which a thermal that we flew through has been turned down

# Every guess, placed about the aircraft.
_BEARING, _DISTANCE, _RADIUS = (axis.ravel() for axis in np.meshgrid(BEARINGS, DISTANCES, RADII))
_USUAL = THERMALS_PER_M2 * _DISTANCE * BEARINGS[1] * STEP / len(RADII)


def _catches() -> Array:
    """The chance of meeting each guess on each straight glide: bearings x distances x guesses."""
    angle = _BEARING - BEARINGS[:, None, None]
    along, across = _DISTANCE * np.cos(angle), _DISTANCE * np.sin(angle)
    reached = (along > 1) & (along < DISTANCES[:, None] + STEP - 1)
    catches: Array = reached / (1 + (across / (CAUGHT * _RADIUS)) ** 8)
    return catches


_CATCHES = _catches()


def prospects(readings: Sequence[Reading], wind: Point, heading: float, least_strength: float) -> Array:
    """The thermals to expect on a glide from the last reading: BEARINGS from `heading` x DISTANCES, through the air."""
    rows = np.array(readings)[len(readings) % MERGED :]
    time, north, east, _, lift, noise, doubt = rows.reshape(-1, MERGED, rows.shape[1]).mean(axis=1).T
    last = readings[-1]
    north = north - last.north + CARRIED * wind[0] * (last.time - time)
    east = east - last.east + CARRIED * wind[1] * (last.time - time)
    square = (
        (north[:, None] - _DISTANCE * np.cos(_BEARING + heading)) ** 2
        + (east[:, None] - _DISTANCE * np.sin(_BEARING + heading)) ** 2
    ) / _RADIUS**2
    shapes = (1 - RINGS[:, None, None] * square) * np.exp(-square)

    scale = 1 / np.sqrt((TURBULENCE * noise) ** 2 + (0.3 * doubt) ** 2 + LEAST_ERROR**2)[1:]
    seen = (lift[1:] - LIKENESS * lift[:-1]) * scale
    expected = (shapes[:, 1:] - LIKENESS * shapes[:, :-1]) * scale[:, None]
    evidence = (expected**2).sum(axis=1)
    precision = evidence + STRENGTH_SPREAD**-2
    strength = (seen @ expected + STRENGTH / STRENGTH_SPREAD**2) / precision
    log_odds = 0.5 * (precision * strength**2 - (STRENGTH / STRENGTH_SPREAD) ** 2)
    odds = RING_SHARES[:, None] * _USUAL * np.exp(log_odds.clip(-50, 50)) / np.sqrt(precision) / STRENGTH_SPREAD

    # Guesses that the readings speak of are rivals to explain them. The rest keep their usual chance.
    felt = -np.expm1(-0.5 * evidence * STRENGTH**2)
    chances = odds / (1 + felt * (felt * odds).sum())
    worth = 0.5 + 0.5 * np.tanh(0.8 * (strength - least_strength) * np.sqrt(precision))
    untried = (square[:-PASSED] > 0.25).all(axis=0)
    found: Array = _CATCHES @ ((chances * worth).sum(axis=0) * untried)
    return found
