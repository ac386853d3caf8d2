"""Standing lift as the map's prior. The map then holds only what is left over, which drifts and fades."""

from typing import NamedTuple

from ardusoar_py.estimation.air_map import Picture
from ardusoar_py.guidance.strategy import StandingLift
from ardusoar_py.model.arrays import Array, Places


class Prior(NamedTuple):
    standing: StandingLift
    trust: float

    def lift(self, places: Places, alts: Array | float) -> Array:
        return self.standing.lift(places, alts) * self.trust


class WholePicture(NamedTuple):
    """Both together, for display."""

    drifting: Picture
    prior: Prior
    alt: float

    def lift_and_doubt(self, centres: Places, radius: float) -> tuple[Array, Array]:
        lift, doubt = self.drifting.lift_and_doubt(centres, radius)
        return lift + self.prior.lift(centres, self.alt), doubt
