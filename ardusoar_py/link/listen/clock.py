"""The vehicle's clock, read from telemetry that may be late, doubled or wrong."""

HEARTBEAT_S = 0.2  # We never ask for heartbeats faster than this.
LEAP_S = 3.0
AGREEING = 3


class VehicleClock:
    """Only goes forward. A leap is believed once several messages agree on it; a leap back is a reboot."""

    def __init__(self) -> None:
        self.time = 0.0
        self.rebooted = False
        self._stamp: float | None = None
        self._doubted = 0.0
        self._agreeing = 0
        self._stamped = False
        self.crawls = False  # Two heartbeats have come since the last time, so the clock may be far behind.

    def stamp(self, boot_ms: int) -> bool:
        """Whether to believe the message that carried this time."""
        stamp = boot_ms / 1000
        if self._stamp is not None and abs(stamp - self._stamp) > LEAP_S:
            self._agreeing = self._agreeing + 1 if abs(stamp - self._doubted) < LEAP_S else 1
            self._doubted = stamp
            if self._agreeing < AGREEING:
                return False
            self.rebooted = stamp < self._stamp
        self._agreeing = 0
        self._stamped = True
        self.crawls = False
        self._stamp = max(stamp, self._stamp or 0.0)
        self.time = max(self.time, stamp)
        return not self.rebooted

    def heartbeat(self) -> None:
        """Heartbeats keep time moving when every stream that carries it has stopped."""
        self.crawls = not self._stamped
        if self.crawls:
            self.time += HEARTBEAT_S
        self._stamped = False
