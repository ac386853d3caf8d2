"""The lift that does not drift: the ground's first guess, corrected by what we have felt."""

import copy
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ardusoar_py.estimation.site.ground import Ground
from ardusoar_py.estimation.site.spots import Spot
from ardusoar_py.model.arrays import Array, Places
from ardusoar_py.model.geo import Frame

WIDTH = 110.0  # One spot's word fades over this many metres.
MOST_NEAR = 40  # No more spots than this are heard at one place.
GUESS_ERROR = 0.3  # The ground's guess at one place may be out by this many m/s.
SLOPING = 0.3  # Where the guess is less than this many m/s, only proved lift counts.
PROVED_WEIGHT = 10.0  # Proved lift weighs this much against the guess.
WIND_SHARES = (0.3, 1.3)  # Lift goes with the wind's speed, but only this far from the wind that it was felt in.
TILTED = 0.05  # This is a gradient.
# Lift halves in this many metres above where it was felt, and grows so far below.
FADING = 300.0
MOST_BELOW = 2.0
# Where a hill is not seen, it is taken to lie so round a spot.
RISE_DOWNWIND = 0.5
RISE_ACROSS = 0.05
FALL_UPWIND = 0.25


class Stand(NamedTuple):
    """Where the aircraft is."""

    frame: Frame
    here: complex
    home_amsl: float


class Standing:
    """It never changes, so another thread may read it."""

    def __init__(self, ground: Ground | None, wind: complex, gain: float, stand: Stand) -> None:
        self.ground = ground
        self.wind = wind
        self.gain = gain
        self._stand = stand
        self._places: Places = np.zeros(0, complex)
        self._alts = self._lowest = self._surplus = self._weights = np.zeros(0)

    def corrected(self, proved: Sequence[Spot], felt: Sequence[Spot], noise: float) -> "Standing":
        """The spots are of this wind. `noise` is that of one visit."""
        spots = [*proved, *felt]
        if not spots:
            return self
        stand = self._stand
        places = np.array([complex(*stand.frame.to_local(spot.lat, spot.lon)) for spot in spots])
        amsl, lowest, winds, lifts, visits = np.array([(*spot[2:4], abs(spot.wind), *spot[5:]) for spot in spots]).T
        guess = self._guess(places, amsl - stand.home_amsl)
        is_proved = np.arange(len(spots)) < len(proved)
        counted = np.flatnonzero(is_proved | (guess > SLOPING))
        near = counted[np.argsort(np.abs(places[counted] - stand.here))[:MOST_NEAR]]
        weights = np.where(guess > SLOPING, visits * (GUESS_ERROR / max(noise, GUESS_ERROR)) ** 2 / 3, PROVED_WEIGHT)
        other = copy.copy(self)
        other._places = places[near]
        other._alts = amsl[near] - stand.home_amsl
        other._lowest = lowest[near] - stand.home_amsl
        other._surplus = (lifts * np.clip(abs(self.wind) / winds, *WIND_SHARES) - guess)[near]
        other._weights = weights[near]
        return other

    @property
    def is_empty(self) -> bool:
        return not len(self._places) and (self.ground is None or self.ground.is_flat)

    def lift(self, places: Places, alts: Array | float) -> Array:
        lift = self._guess(places, alts)
        if len(self._places):
            gaps = (places[..., None] - self._places) / WIDTH
            weights = self._weights / (1 + gaps.real**2 + gaps.imag**2) ** 3
            fading = np.maximum(1 + (np.asarray(alts)[..., None] - self._alts) / FADING, 1 / MOST_BELOW)
            lift = lift + (weights * self._surplus / fading).sum(axis=-1) / (1 + weights.sum(axis=-1))
        return lift * self.gain

    def lowest(self, places: Places) -> Array:
        if self.ground or not len(self._places):
            return np.full(places.shape, -np.inf)
        gaps = (places[..., None] - self._places) / (self.wind / abs(self.wind))
        rise = np.where(gaps.real > 0, RISE_DOWNWIND, FALL_UPWIND) * gaps.real + RISE_ACROSS * np.abs(gaps.imag)
        return np.asarray((self._lowest + rise).min(axis=-1))

    def downhill(self, place: complex) -> complex:
        # Where the ground is level or not known, the hill is taken to be downwind.
        away = -TILTED * self.wind / (abs(self.wind) or 1.0) - (self.ground.uphill(place) if self.ground else 0j)
        return away / abs(away) if away else 1 + 0j

    def _guess(self, places: Places, alts: Array | float) -> Array:
        return self.ground.lift(places, alts, self.wind) if self.ground else np.zeros(places.shape)
