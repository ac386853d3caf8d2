"""Fitting a bell, W exp(-D^2 / R^2), to readings: about many fixed centres at once, or with the centre free."""

from typing import NamedTuple

import numpy as np

from ardusoar_py.estimation.thermal.ekf import Array

CYCLES = 10
SMALL_ERROR, SMALL_CHANGE = 1.0, 0.01  # of the sum of squares; either one ends the iteration
LEAST_LIFT = 0.05  # for a logarithm
STRENGTHS, RADII = (0.01, 15.0), (10.0, 1000.0)  # a step beyond these has diverged
TINY = 1e-12


class Fit(NamedTuple):
    north: float
    east: float
    strength: float
    radius: float
    r_squared: float


def _within(values: Array, limits: tuple[float, float]) -> Array:
    return np.minimum(np.maximum(values, limits[0]), limits[1])


def _spread(lifts: Array) -> float:
    return max(float(np.square(lifts - lifts.mean()).sum()), TINY)


def log_linear(squares: Array, lifts: Array) -> tuple[Array, Array]:
    """Strengths and radii from a straight line through log lift. Each row of `squares` is one centre's D^2."""
    rising = lifts > LEAST_LIFT
    if rising.sum() < 2:
        return np.full(len(squares), LEAST_LIFT), _within(np.sqrt(squares).mean(axis=1), RADII)
    x, y = squares[:, rising], np.log(lifts[rising])
    middle = x.mean(axis=1)
    x = x - middle[:, None]
    slope = x @ y / np.maximum(np.square(x).sum(axis=1), TINY)
    strength = np.exp(np.minimum(y.mean() - slope * middle, 10.0))
    radius = np.where(slope < 0, np.maximum(-slope, TINY) ** -0.5, np.sqrt(squares).mean(axis=1))
    return _within(strength, STRENGTHS), _within(radius, RADII)


def bell_slopes(squares: Array, strength: Array, radius: Array, out: Array) -> None:
    """Writes the bell's derivatives by strength and by radius to `out[:, 0]` and `out[:, 1]`."""
    scaled = squares * (-1 / (radius * radius))[:, None]
    np.exp(np.maximum(scaled, -50.0), out=out[:, 0])  # underflow is slow
    np.multiply(out[:, 0] * scaled, (-2 * strength / radius)[:, None], out=out[:, 1])


def best_centre(centres: Array, places: Array, lifts: Array) -> Fit:
    """Gauss-Newton on strength and radius about each of `centres`, all together. The highest r-squared wins."""
    squares = np.square(places[:, 0] - centres[:, :1]) + np.square(places[:, 1] - centres[:, 1:])
    strength, radius = log_linear(squares, lifts)
    rows = np.empty((len(centres), 3, len(lifts)))  # the two slopes and the residual
    last, done = np.full(len(centres), np.inf), np.zeros(len(centres), dtype=bool)
    least, winner = np.inf, (0, 0.0, 0.0)
    for _ in range(CYCLES + 1):
        bell_slopes(squares, strength, radius, rows)
        np.subtract(lifts, strength[:, None] * rows[:, 0], out=rows[:, 2])
        ww, wr, we, _, rr, re, _, _, error = (rows @ rows.transpose(0, 2, 1)).reshape(-1, 9).T
        index = int(error.argmin())
        if error[index] < least:
            least, winner = float(error[index]), (index, float(strength[index]), float(radius[index]))
        done |= (error < SMALL_ERROR) | (np.abs(error - last) < SMALL_CHANGE)
        if done.all():
            break
        last, step = error, ~done / np.maximum(ww * rr - wr * wr, TINY)
        strength = _within(strength + (rr * we - wr * re) * step, STRENGTHS)
        radius = _within(radius + (ww * re - wr * we) * step, RADII)
    north, east = centres[winner[0]].tolist()
    return Fit(north, east, winner[1], winner[2], 1 - least / _spread(lifts))


def free_bell(state: Array, places: Array) -> tuple[Array, Array]:
    """The lift that (north, east, strength, radius) gives at each place, and its Jacobian."""
    away, strength, radius = places - state[:2], state[2], state[3]
    squares = np.square(away).sum(axis=1)
    bell = np.exp(-squares / radius**2)
    slope = 2 * strength * bell / radius**2
    return strength * bell, np.column_stack((slope[:, None] * away, bell, slope * squares / radius))


def fit_all_four(seed: Fit, places: Array, lifts: Array) -> Fit:
    """ALOFT's Appendix B. It returns the best state that it met, so a step that diverges does no harm."""
    state, best, last, spread = np.array(seed[:4]), seed, np.inf, _spread(lifts)
    for _ in range(CYCLES + 1):
        expected, jacobian = free_bell(state, places)
        residual = lifts - expected
        error = float(residual @ residual)
        if 1 - error / spread > best.r_squared:
            best = Fit._make((*state.tolist(), 1 - error / spread))
        if error < SMALL_ERROR or abs(error - last) < SMALL_CHANGE:
            break
        # A straight track cannot show which side the core is on, so that direction is left out of the step.
        last, state = error, state + np.linalg.lstsq(jacobian, residual, rcond=1e-4)[0]
        if np.abs(state[:2] - seed[:2]).max() > RADII[1]:
            break
        state[2], state[3] = _within(state[2], STRENGTHS), _within(state[3], RADII)
    return best
