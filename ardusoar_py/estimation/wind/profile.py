"""Two filters for a wind that grows as a power of height, with the exponent added to the state.

Their state is a Reading's, with the wind taken at REFERENCE.
"""

import math
from typing import NamedTuple

import numpy as np

from ardusoar_py.estimation.wind.bayes import correct, normalised, survivors
from ardusoar_py.estimation.wind.estimator import LOWEST
from ardusoar_py.estimation.wind.reading import FIRST_SIGMAS, Measurement
from ardusoar_py.model.arrays import Array

REFERENCE = 100.0  # This is in metres above home.
FIRST_EXPONENT = 0.2
FIRST_EXPONENT_SIGMA = 0.25
EXPONENT_WANDER = 5e-6  # The exponent gains this variance each second.
EXPONENTS = (-0.5, 1.5)
SEED = 2018


class WindBelief(NamedTuple):
    """A Reading's state, with the wind at one height."""

    state: Array
    covariance: Array


def log_height(alt: float) -> float:
    return math.log(max(alt, LOWEST) / REFERENCE)


class ProfileParticles:
    """Each particle is an exponent. Given that, the rest is linear, so each carries an exact Kalman filter for it."""

    def __init__(self, count: int) -> None:
        self._random = np.random.default_rng(SEED)
        self._exponents = np.clip(self._random.normal(FIRST_EXPONENT, FIRST_EXPONENT_SIGMA, count), *EXPONENTS)
        self._weights = np.full(count, 1 / count)
        self._states = np.zeros((5, count))
        self._covariances = np.repeat(np.diag(np.square(FIRST_SIGMAS))[..., None], count, axis=2)

    @property
    def exponent(self) -> tuple[float, float]:
        """With its standard deviation."""
        mean = float(self._weights @ self._exponents)
        return mean, math.sqrt(self._weights @ (self._exponents - mean) ** 2)

    def age(self, span: float, wander: Array) -> None:
        """`wander` is the variance that the state gains."""
        count = len(self._weights)
        if self._weights @ self._weights > 2 / count:
            parents = survivors(self._weights, self._random)
            self._exponents = self._exponents[parents]
            self._weights = np.full(count, 1 / count)
            self._states = self._states.take(parents, 1)
            self._covariances = self._covariances.take(parents, 2)
        steps = self._random.normal(0, math.sqrt(EXPONENT_WANDER * span), count)
        self._exponents = np.clip(self._exponents + steps, *EXPONENTS)
        self._covariances[range(5), range(5)] += wander[:, None]

    def measure(self, measurement: Measurement, alt: float) -> None:
        rows = measurement.row[:, None] * self._scales(alt)
        misses = measurement.value - np.einsum("in,in->n", rows, self._states)
        likelihoods = correct(self._states, self._covariances, rows, misses, measurement.noise)
        self._weights = normalised(np.log(self._weights + 1e-300) + likelihoods)

    def at(self, alt: float) -> WindBelief:
        scales = self._scales(alt)
        states = self._states * scales
        mean = states @ self._weights
        apart = states - mean[:, None]
        within = np.einsum("ijn,in,jn->ij", self._covariances, scales * self._weights, scales)
        return WindBelief(mean, within + (apart * self._weights) @ apart.T)

    def _scales(self, alt: float) -> Array:
        scales = np.ones_like(self._states)
        scales[:2] = np.exp(self._exponents * log_height(alt))
        return scales


def at_height(state: Array, alt: float) -> tuple[Array, Array]:
    """A state that ends in the exponent, as a Reading's state at `alt`; and the Jacobian."""
    height = log_height(alt)
    share = math.exp(state[5] * height)
    jacobian = np.eye(5, 6)
    jacobian[:2] *= share
    here = jacobian @ state
    jacobian[:2, 5] = here[:2] * height
    return here, jacobian


class ProfileEkf:
    def __init__(self) -> None:
        self._state = np.array([0, 0, 0, 0, 0, FIRST_EXPONENT])
        self._covariance = np.diag(np.square([*FIRST_SIGMAS, FIRST_EXPONENT_SIGMA]))

    @property
    def exponent(self) -> tuple[float, float]:
        return float(self._state[5]), math.sqrt(self._covariance[5, 5])

    def age(self, span: float, wander: Array) -> None:
        self._covariance += np.diag([*wander, EXPONENT_WANDER * span])

    def measure(self, measurement: Measurement, alt: float) -> None:
        here, jacobian = at_height(self._state, alt)
        miss = float(measurement.value - measurement.row @ here)
        correct(self._state, self._covariance, measurement.row @ jacobian, miss, measurement.noise)
        self._state[5] = np.clip(self._state[5], *EXPONENTS)

    def at(self, alt: float) -> WindBelief:
        here, jacobian = at_height(self._state, alt)
        return WindBelief(here, jacobian @ self._covariance @ jacobian.T)
