"""The account of one search."""

from ardusoar_py.control.climb import GREATEST_LOSS, loss_in_handing_back
from ardusoar_py.guidance.strategy import Situation


class SearchLoss:
    """What sinking air has cost since the search was at its best. The same glide in still air is not counted."""

    def __init__(self, now: Situation) -> None:
        self._energy = now.sample.energy_height
        self._lost = 0.0

    def follow(self, now: Situation) -> None:
        energy = now.sample.energy_height
        # In sinking air, we do not trust the polar to explain all that it claims to.
        doubt = min(now.aircraft.sink.doubt, max(0.0, -now.updraft))
        still_air = (now.sink - doubt) * now.lift.span
        self._lost = max(0.0, self._lost + self._energy - energy - still_air)
        self._energy = energy

    def sinking(self, now: Situation) -> bool:
        """Whether, by the time a hand-back takes effect, the search would have cost all that it may."""
        return self._lost + loss_in_handing_back(-now.updraft, now.late_s) > GREATEST_LOSS
