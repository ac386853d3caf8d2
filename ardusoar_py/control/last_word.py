"""An orbit that has ended with no reason given. The script's word of why trails the change of mode."""

from ardusoar_py.control.conditions import HANDED_BACK, Facts, Met, first_met
from ardusoar_py.model.orders import Control

WORD_S = 0.5


class LastWord:
    """Made when the interrupted mode comes back unasked. We have let go already, and wait only for the reason."""

    def __init__(self, otherwise: Met, facts: Facts) -> None:
        self._otherwise = otherwise
        self._orbit_since = facts.since
        self._until = facts.report.time + WORD_S

    def reason(self, facts: Facts) -> Met | None:
        """None while the script may yet speak."""
        if met := first_met((HANDED_BACK,), facts._replace(since=self._orbit_since)):
            return met
        is_awaited = facts.control is Control.MISSION and facts.report.time < self._until
        return None if is_awaited else self._otherwise
