"""Fitting a bell, W exp(-D^2 / R^2), to readings: about many fixed centres at once, or with the centre free."""

import math
from typing import NamedTuple

import numpy as np

from ardusoar_py.model.arrays import Array

CYCLES = 10
# The iteration ends when the sum of squares is this small, or changes this little.
SMALL_ERROR = 1.0
SMALL_CHANGE = 0.01
LEAST_LIFT = 0.05  # A logarithm needs lift above zero.
# A step beyond these has diverged.
STRENGTHS = (0.01, 15.0)
RADII = (10.0, 1000.0)
TINY = 1e-12


class Fit(NamedTuple):
    north: float
    east: float
    strength: float
    radius: float
    r_squared: float


def _within(values: Array, limits: tuple[float, float]) -> Array:
    return np.minimum(np.maximum(values, limits[0]), limits[1])


def _r_squared(error: float, lifts: Array) -> float:
    """Level air has nothing to explain, so it scores zero at best."""
    return 1 - max(error, 1e-6) / max(float(lifts @ lifts - lifts.sum() ** 2 / len(lifts)), 1e-6)


def log_linear(squares: Array, lifts: Array) -> tuple[Array, Array]:
    """Strengths and radii from a straight line through log lift. Each row of `squares` is one centre's D^2."""
    rising = lifts > LEAST_LIFT
    if rising.sum() < 2:
        return np.full(len(squares), LEAST_LIFT), _within(np.sqrt(squares).mean(axis=1), RADII)
    x, y = squares[:, rising], np.log(lifts[rising])
    middle = x.sum(axis=1) / len(y)
    x = x - middle[:, None]
    slope = x @ y / np.maximum(np.square(x).sum(axis=1), TINY)
    strength = np.exp(np.minimum(y.sum() / len(y) - slope * middle, 10.0))
    radius = np.maximum(-slope, TINY) ** -0.5
    if slope.max() >= 0:  # The readings show no bell at all.
        radius = np.where(slope < 0, radius, np.sqrt(squares).mean(axis=1))
    return _within(strength, STRENGTHS), _within(radius, RADII)


def normal_equations(sums: list[float], strength: float, radius: float) -> tuple[float, ...]:
    """J'J (three terms), J'e (two) and e'e, for the Jacobian J by strength and radius, and the residual e.

    `sums` are the nine products of three rows: the bell, the bell times D^2, and the lift.
    """
    bb, bd, bl, _, dd, dl, _, _, ll = sums
    scale = 2 * strength / radius**3
    error = max(ll - strength * (2 * bl - strength * bb), 0.0)
    return bb, scale * bd, scale * scale * dd, bl - strength * bb, scale * (dl - strength * bd), error


def best_centre(centres: Array, places: Array, lifts: Array) -> Fit:
    """Gauss-Newton on strength and radius about each of `centres`, all together. The highest r-squared wins."""
    squares = np.square(places[:, 0] - centres[:, :1]) + np.square(places[:, 1] - centres[:, 1:])
    strengths, radii = log_linear(squares, lifts)
    rows = np.empty((len(centres), 3, len(lifts)))
    bell = rows[:, 0]
    rows[:, 2] = lifts
    unsettled = dict.fromkeys(range(len(centres)), math.inf)  # Each is kept with its last error.
    best = (math.inf, 0, 0.0, 0.0)
    for _ in range(CYCLES + 1):
        np.exp(np.maximum(squares * (-1 / np.square(radii))[:, None], -50.0), out=bell)  # Underflow is slow.
        np.multiply(bell, squares, out=rows[:, 1])
        sums = (rows @ rows.transpose(0, 2, 1)).reshape(-1, 9).tolist()
        # What is left is two by two, where plain floats are several times faster than arrays.
        for index, last in list(unsettled.items()):
            strength = strengths.item(index)
            radius = radii.item(index)
            ww, wr, rr, we, re, error = normal_equations(sums[index], strength, radius)
            best = min(best, (error, index, strength, radius))
            determinant = ww * rr - wr * wr
            if error < SMALL_ERROR or abs(error - last) < SMALL_CHANGE or determinant < TINY:
                del unsettled[index]
                continue
            unsettled[index] = error
            strengths[index] = min(max(strength + (rr * we - wr * re) / determinant, STRENGTHS[0]), STRENGTHS[1])
            radii[index] = min(max(radius + (ww * re - wr * we) / determinant, RADII[0]), RADII[1])
        if not unsettled:
            break
    error, index, strength, radius = best
    return Fit(centres.item(index, 0), centres.item(index, 1), strength, radius, _r_squared(error, lifts))


def free_bell(state: Array, places: Array) -> tuple[Array, Array]:
    """The lift that (north, east, strength, radius) gives at each place, and its Jacobian."""
    away = places - state[:2]
    strength = state[2]
    radius = state[3]
    squares = np.square(away).sum(axis=1)
    bell = np.exp(-squares / radius**2)
    slope = 2 * strength * bell / radius**2
    return strength * bell, np.column_stack((slope[:, None] * away, bell, slope * squares / radius))


def fit_all_four(seed: Fit, places: Array, lifts: Array) -> Fit:
    """ALOFT's Appendix B. It returns the best state that it met, so a step that diverges does no harm."""
    state = np.array(seed[:4])
    best = seed
    last = np.inf
    for _ in range(CYCLES + 1):
        expected, jacobian = free_bell(state, places)
        residual = lifts - expected
        error = float(residual @ residual)
        if (r_squared := _r_squared(error, lifts)) > best.r_squared:
            best = Fit._make((*state.tolist(), r_squared))
        if error < SMALL_ERROR or abs(error - last) < SMALL_CHANGE:
            break
        # A straight track cannot show which side the core is on, so that direction is left out of the step.
        last = error
        state = state + np.linalg.lstsq(jacobian, residual, rcond=1e-4)[0]
        if np.abs(state[:2] - seed[:2]).max() > RADII[1]:
            break
        state[2] = _within(state[2], STRENGTHS)
        state[3] = _within(state[3], RADII)
    return best
