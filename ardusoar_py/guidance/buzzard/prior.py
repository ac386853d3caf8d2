"""Standing lift as the map's prior. The map then holds only what is left over, which drifts and fades."""

from typing import NamedTuple

import numpy as np

from ardusoar_py.estimation.air_map import Picture
from ardusoar_py.guidance.strategy import Room, StandingLift
from ardusoar_py.model.arrays import Array, Places


class Prior(NamedTuple):
    standing: StandingLift
    room: Room
    trust: float

    def lift(self, places: Places, alts: Array | float) -> Array:
        return self.standing.lift(places, alts) * self.trust

    def lift_at(self, place: complex, alt: float) -> float:
        return float(self.lift(np.array([place]), alt)[0])

    def lowest(self, places: Places) -> Array:
        return np.maximum(self.room.lowest(places), self.standing.lowest(places))


class WholePicture(NamedTuple):
    """Both together, for display."""

    drifting: Picture
    prior: Prior
    alt: float

    def lift_and_doubt(self, centres: Places, radius: float) -> tuple[Array, Array]:
        lift, doubt = self.drifting.lift_and_doubt(centres, radius)
        return lift + self.prior.lift(centres, self.alt), doubt
