"""The steps that the Kalman and particle filters here share."""

import math

import numpy as np
from numpy.typing import NDArray

from ardusoar_py.model.arrays import Array


def correct(state: Array, covariance: Array, row: Array, miss: Array | float, noise: float) -> Array:
    """Take one scalar measurement, in place, and return its log likelihood less a constant.

    A last axis on every array runs that many filters at once.
    """
    leverage = np.einsum("ij...,j...->i...", covariance, row)
    spread = np.einsum("i...,i...->...", leverage, row) + noise
    state += leverage * (miss / spread)
    scaled = leverage / np.sqrt(spread)
    covariance -= scaled[:, None] * scaled[None]  # This keeps it symmetric to the last bit.
    return np.asarray(-0.5 * (miss * miss / spread + np.log(spread)))


def normalised(log_weights: Array) -> Array:
    """Weights that sum to one. A particle that has run off to infinity gets none."""
    sound = np.isfinite(log_weights)
    if not sound.any():
        return np.full(len(log_weights), 1 / len(log_weights))
    weights = np.exp(np.where(sound, log_weights - log_weights[sound].max(), -math.inf))
    return np.asarray(weights / weights.sum())


def survivors(weights: Array, random: np.random.Generator) -> NDArray[np.intp]:
    """Systematic resampling: the index of each new particle's parent."""
    edges = np.cumsum(weights)
    teeth = (random.random() + np.arange(len(weights))) * (edges[-1] / len(weights))
    return np.asarray(np.minimum(np.searchsorted(edges, teeth, side="right"), len(weights) - 1))
