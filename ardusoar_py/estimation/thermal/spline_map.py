"""Bird and Langelaan's map of lift: a tensor-product cubic B-spline whose coefficients are a Kalman filter's state."""

import numpy as np

from ardusoar_py.model.arrays import Array
from ardusoar_py.model.geo import Point

SIDE = 16  # There are this many coefficients along each axis.
SLACK = 2.0  # The aircraft may stray this many knots from the middle before the map follows it.

# The paper gives no covariances. These say that lift is smooth, and changes over some ten minutes.
PRIOR_VARIANCE = 2.0
SMOOTH_KNOTS = 1.6
ROUGHNESS = 0.02
CHANGE_S = 600.0

_KNOTS = np.arange(SIDE) - (SIDE - 1) / 2


def _alike(shift: int) -> Array:
    """The prior correlation along one axis, between the coefficients of a shifted map and those of this one."""
    apart = _KNOTS[:, None] + shift - _KNOTS
    return np.where(apart == 0, 1.0, (1 - ROUGHNESS) * np.exp(-0.5 * (apart / SMOOTH_KNOTS) ** 2))


_PRIOR = PRIOR_VARIANCE * np.kron(_alike(0), _alike(0))
_SHIFTS = {shift: _alike(shift) @ np.linalg.inv(_alike(0)) for shift in (-1, 1)}


def basis(knots: Array) -> Array:
    """Every cubic B-spline's value, along a new last axis, at places measured in knots from the middle."""
    outer = np.maximum(2 - np.abs(knots[..., None] - _KNOTS), 0.0)
    inner = np.maximum(outer - 1, 0.0)
    splines: Array = (outer * outer * outer - 4 * inner * inner * inner) / 6
    return splines


class SplineMap:
    """It lies in a frame of the caller's choice, and scrolls a knot at a time to stay under the readings."""

    def __init__(self, middle: Point, spacing: float) -> None:
        self.middle: Array = np.array(middle, dtype=float)
        self.spacing = spacing
        self.coefficients: Array = np.zeros(SIDE * SIDE)
        self.covariance: Array = _PRIOR.copy()
        self._unaged_s = 0.0

    def update(self, place: Point, lift: float, noise: float, span: float) -> None:
        """`noise` is the reading's variance, and `span` the time since the last."""
        self._follow(place)
        self._unaged_s += span
        if self._unaged_s >= 1.0:
            # Process noise. Fading towards the prior, rather than adding, bounds the variance where we never fly.
            self.covariance += (_PRIOR - self.covariance) * -np.expm1(-self._unaged_s / CHANGE_S)
            self._unaged_s = 0.0
        row = self.observation(place)
        near = np.flatnonzero(row)
        spread = row[near] @ self.covariance[near]
        surprise = row @ spread + noise
        self.coefficients += spread * ((lift - row @ self.coefficients) / surprise)
        spread /= np.sqrt(surprise)
        self.covariance -= spread[:, None] * spread

    def observation(self, place: Point) -> Array:
        """The lift at a place is this times the coefficients."""
        north, east = basis((place - self.middle) / self.spacing)
        return np.outer(north, east).ravel()

    def lift(self, north: Array, east: Array) -> Array:
        rows = basis((north - self.middle[0]) / self.spacing) @ self.coefficients.reshape(SIDE, SIDE)
        lift: Array = (rows * basis((east - self.middle[1]) / self.spacing)).sum(axis=-1)
        return lift

    def peak(self) -> Point:
        knots = np.linspace(-5.5, 5.5, 67)
        splines = basis(knots)
        grid = splines @ self.coefficients.reshape(SIDE, SIDE) @ splines.T
        north, east = (self.middle + self.spacing * knots[list(divmod(int(grid.argmax()), len(knots)))]).tolist()
        return north, east

    def _follow(self, place: Point) -> None:
        away = (place - self.middle) / self.spacing
        axis = int(np.abs(away).argmax())
        if abs(away[axis]) > SIDE / 2:
            self.middle = np.array(place)
            self.coefficients = np.zeros(SIDE * SIDE)
            self.covariance = _PRIOR.copy()
        elif abs(away[axis]) > SLACK:
            self._scroll(axis, 1 if away[axis] > 0 else -1)

    def _scroll(self, axis: int, shift: int) -> None:
        """The row that comes into view is what the prior expects, given the rows already known."""

        def moved(values: Array) -> Array:
            return (_SHIFTS[shift] @ values.reshape(SIDE**axis, SIDE, -1)).reshape(values.shape)

        self.middle[axis] += shift * self.spacing
        self.coefficients = moved(self.coefficients)
        self.covariance = _PRIOR + moved(moved(self.covariance - _PRIOR).T.copy())
