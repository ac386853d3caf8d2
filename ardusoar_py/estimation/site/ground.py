"""The ground round the aircraft, in metres above home, and the lift that a wind would make over it."""

from functools import cache, cached_property

import numpy as np

from ardusoar_py.model.arrays import Array, Mask, Places
from ardusoar_py.model.grid import CELL, Grid, between

REACH = 48  # The map reaches this many cells each way.
MISPLACED = 15.0  # A slope may stand this many metres from where the terrain has it.
SHARP_CREST = 0.25  # A crest between two points may be higher by this share of the bend between them.
STEEPEST = 0.7  # Ground that is not known may rise like this.
UNSEEN_HILL = 150.0  # It may go this many metres above the highest that is known.
FLAT = 15.0  # Ground is flat if it spans fewer metres than this, from the lowest to the highest.
LEVELS = np.array([20.0, 60.0, 120.0, 220.0, 400.0])  # These are heights above the ground.
HALF_LIFT = 200.0  # Beyond what the blur takes, half of the lift is gone at this height.


def _blur_width(height: float) -> float:
    """Higher air follows only the larger shapes. The rule is that of Thedin and others (2024)."""
    return min(0.8 * height + 16, 300.0)


@cache
def _blurring(side: int, width: float) -> Array:
    steps = np.arange(side) * CELL / width
    weights = np.exp(-np.minimum((steps[:, None] - steps) ** 2 / 2, 30))
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _blurred(values: Array, width: float) -> Array:
    blurring = _blurring(len(values), width)
    return blurring @ values @ blurring.T


def _tilt(heights: Array) -> Places:
    """It points uphill, and its length is the gradient."""
    north, east = np.gradient(heights, CELL)
    return np.asarray(north + 1j * east)


class Ground:
    """It never changes, so another thread may read it."""

    def __init__(self, corner: complex, heights: Array) -> None:
        """`heights` are NaN where they are not known. Some must be known."""
        self.corner = corner
        self.heights = Grid(corner, heights)
        self._known = known = ~np.isnan(heights)
        self.is_flat = bool(np.ptp(heights[known]) < FLAT)
        if not known.all():
            guess = _blurred(np.where(known, heights, 0.0), 100.0) / _blurred(known.astype(float), 100.0)
            heights = np.where(known, heights, guess)
        self._filled = Grid(corner, heights)
        tops = heights + MISPLACED * np.abs(_tilt(heights)) + SHARP_CREST * _bend(heights)
        # Both allow for the coarse grid. Where nothing is known, the first is level with home.
        self.known_tops = Grid(corner, np.where(known, tops, 0.0))
        self.feared_tops = Grid(corner, tops if known.all() else _feared(tops, known))

    def lift(self, places: Places, alts: Array | float, wind: complex) -> Array:
        """A first guess: the wind follows the ground, as it looks from that height."""
        cells = (places - self.corner) / CELL
        height = np.maximum(alts - between(self._filled.values, cells.real, cells.imag), LEVELS[0])
        level = np.interp(height, LEVELS, np.arange(len(LEVELS)))
        below = np.minimum(level.astype(np.intp), len(LEVELS) - 2)
        lower, upper = between(self._tilts, cells.real, cells.imag, np.array([below, below + 1]))
        tilt = lower + (upper - lower) * (level - below)
        return np.asarray((tilt * wind.conjugate()).real / (1 + height / HALF_LIFT))

    def low_lift(self, wind: complex) -> Array:
        """The same at each node, at about the least height that we fly."""
        return np.asarray((self._tilts[1] * wind.conjugate()).real / (1 + LEVELS[1] / HALF_LIFT))

    def uphill(self, place: complex) -> complex:
        """The lie of the hill as a whole. Its length is the gradient."""
        cells = np.array((place - self.corner) / CELL)
        return complex(between(self._tilts, cells.real, cells.imag, 2))

    @cached_property
    def _tilts(self) -> Places:
        return np.array([_tilt(_blurred(self._filled.values, _blur_width(level))) * self._known for level in LEVELS])


def _bend(heights: Array) -> Array:
    """How sharply the ground is rounded off, over the 100 m that terrain is good for."""
    wide = np.pad(heights, 2, mode="edge")
    sides = np.minimum(wide[:-4, 2:-2] + wide[4:, 2:-2], wide[2:-2, :-4] + wide[2:-2, 4:])
    return np.asarray(np.maximum(2 * heights - sides, 0.0))


def _feared(tops: Array, known: Mask) -> Array:
    rise = STEEPEST * CELL
    feared = np.where(known, tops, tops[known].max() + UNSEEN_HILL)
    for _ in range(8):
        nearest = feared.copy()
        for ahead, behind in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
            np.minimum(nearest[ahead], feared[behind] + rise, out=nearest[ahead])
            np.minimum(nearest[behind], feared[ahead] + rise, out=nearest[behind])
        feared = np.where(known, tops, nearest)
    return feared
