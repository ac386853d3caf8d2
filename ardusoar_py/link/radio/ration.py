"""Our requests share the way up with our commands, and on some radios that carries only 500 bytes a second."""

from ardusoar_py.link.listen.arrivals import Arrivals

A_SECOND = 7.0
AT_ONCE = 4.0


class Ration:
    def __init__(self, arrivals: Arrivals) -> None:
        self._arrivals = arrivals
        self._left = AT_ONCE
        self._time = 0.0
        self.halved = False  # It is halved while the link is strained.

    def take(self, wanted: int) -> int:
        """How many of that many requests may be sent now."""
        time = self._arrivals.time
        earned = (time - self._time) * A_SECOND / (2 if self.halved else 1)
        self._time = time
        self._left = min(AT_ONCE, self._left + earned)
        granted = min(wanted, int(self._left))
        self._left -= granted
        return granted
