"""How fast the broker is read. Left to keep up with a flood, the reading thread would starve the flying of the GIL."""

import time

MOST_A_SECOND = 100  # messages; the rest wait at the broker
MOST_CPU = 0.1  # of a core. A message with hundreds of MQTT properties costs a hundred times a plain one
BURST_S = 0.5  # this much of either allowance may be used at once


class Meter:
    """Make it and use it on one thread."""

    def __init__(self) -> None:
        self._allowed_at, self._spent = time.monotonic() - BURST_S, time.thread_time()

    def pay(self) -> None:
        """Stall this thread for one message, and for all its work since the last."""
        now, spent = time.monotonic(), time.thread_time()
        cost, self._spent = max(1 / MOST_A_SECOND, (spent - self._spent) / MOST_CPU), spent
        self._allowed_at = max(self._allowed_at + cost, now - BURST_S)
        if self._allowed_at > now:
            time.sleep(self._allowed_at - now)
