"""Whether the pilot is moving the roll or pitch stick, and where the throttle stick has been left."""

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.listen.parameters import Parameters
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.model.modes import BY_HAND
from ardusoar_py.model.report import NEVER
from ardusoar_py.settings.layers import Settings

# This is in microseconds.
LEAST_DEAD_ZONE = 30
JITTER = 10
STEERING_S = 2.0  # A stick passes through its middle on the way to the other side.


def pulse_of(m: Message, channel: int) -> int | None:
    """Not bounded by `chancount`, which is 0 for a radio that comes over MAVLink."""
    pwm = getattr(m, f"chan{channel}_raw", 0)
    return pwm if 800 < pwm < 2200 else None


class Sticks:
    def __init__(self, arrivals: Arrivals, settings: Settings, parameters: Parameters) -> None:
        self._arrivals = arrivals
        self._settings = settings
        self._parameters = parameters
        self._moved_at = NEVER
        self.nudge = 0.0  # The throttle stick is this far above half, from 0 to 1.

    @property
    def moved(self) -> bool:
        return self._arrivals.time - self._moved_at < STEERING_S

    def hear(self, m: Message) -> None:
        settings = self._settings
        known = settings.vehicle
        self.nudge = max(0.0, 2 * self._throttle(m) - 1)
        if not int(settings["ASOAR_MODES"]) & BY_HAND:
            return
        for channel in (int(settings["RCMAP_ROLL"]), int(settings["RCMAP_PITCH"])):
            trim = f"RC{channel}_TRIM"
            dead_zone = f"RC{channel}_DZ"
            self._parameters.also_read(trim, dead_zone)
            pulse = pulse_of(m, channel)
            if pulse and abs(pulse - known.get(trim, 1500)) > max(known.get(dead_zone, 0), LEAST_DEAD_ZONE) + JITTER:
                self._moved_at = self._arrivals.time

    def _throttle(self, m: Message) -> float:
        """The share of its forward travel."""
        channel = int(self._settings["RCMAP_THROTTLE"])
        pulse = pulse_of(m, channel)
        if pulse is None:
            return 0.0
        names = [f"RC{channel}_{name}" for name in ("MIN", "MAX", "TRIM", "REVERSED")]
        self._parameters.also_read(*names)
        closed, full, trim, reversed_ = map(self._settings.vehicle.get, names)
        if closed is None or full is None or trim is None or reversed_ is None:
            return 0.0
        if reversed_:
            closed, full = full, closed
        if self._settings["THR_MIN"] < 0:  # Reverse thrust lies below the trim.
            closed = trim
        return min(1.0, (pulse - closed) / (full - closed)) if full != closed else 0.0
