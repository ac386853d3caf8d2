"""How fast the broker is read. Left to keep up with a flood, the reading thread would starve the flying of the GIL."""

import time

MOST_A_SECOND = 100  # Any more messages wait at the broker.
# This is a share of a core. A message with hundreds of MQTT properties costs a hundred times a plain one.
MOST_CPU = 0.1
BURST_S = 0.5  # This much of either allowance may be used at once.


class LoadMeter:
    """Make it and use it on one thread."""

    def __init__(self) -> None:
        self._allowed_at = time.monotonic() - BURST_S
        self._spent = time.thread_time()

    def pay(self) -> None:
        """Stall this thread for one message, and for all its work since the last."""
        now = time.monotonic()
        spent = time.thread_time()
        cost = max(1 / MOST_A_SECOND, (spent - self._spent) / MOST_CPU)
        self._spent = spent
        self._allowed_at = max(self._allowed_at + cost, now - BURST_S)
        if self._allowed_at > now:
            time.sleep(self._allowed_at - now)
