"""Keeping off a hill that we know only by its lift, since there is no terrain.

An earlier flight may have been there only high up. But a steep hill gives its lift well before its ground comes near.
So we go towards it until we feel that lift, and any farther only as we climb.
"""

import numpy as np

from ardusoar_py.guidance.strategy import Situation, StandingLift
from ardusoar_py.model.arrays import Array, Places
from ardusoar_py.model.report import NEVER

STEEP = 0.14  # Lift of this share of the wind shows steep ground ahead.
STILL_THERE = 0.5  # This is a share of that lift.
GONE_S = 8.0  # Lift that has been gone for this long was a thermal.
ARRIVED = 150.0  # We have arrived within this many metres of the perch.
ROOM = 25.0  # We allow this many metres below where we first felt the lift, so that there is room to beat.
RISE = 0.5  # The ground beyond is taken to rise at this gradient.


class UnseenHill:
    def __init__(self) -> None:
        self._foot: tuple[complex, float] | None = None  # This is where we felt the lift, and at what height.
        self._felt_at = NEVER
        self._arrived = False

    def lowest(self, now: Situation, standing: StandingLift, wind: complex, perch: complex, places: Places) -> Array:
        sample = now.sample
        here = complex(*sample.position)
        flown = standing.lowest(places)
        if np.isinf(flown).all():
            return flown
        self._arrived |= abs(here - perch) < ARRIVED
        if now.updraft > STEEP * abs(wind) * (STILL_THERE if self._foot else 1.0) or self._arrived:
            self._felt_at = sample.time
            self._foot = self._foot or (here, sample.alt)
        elif sample.time - self._felt_at > GONE_S:
            self._foot = None
        if self._foot is None:
            return np.full(places.shape, -np.inf)
        foot, alt = self._foot
        return np.minimum(flown, alt - ROOM + RISE * ((places - foot) / wind).real * abs(wind))
