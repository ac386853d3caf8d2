"""Whether the pilot is moving the roll or pitch stick."""

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.listen.parameters import Parameters
from ardusoar_py.link.wire.mavlink import Message
from ardusoar_py.model.modes import BY_HAND
from ardusoar_py.model.report import NEVER
from ardusoar_py.settings.layers import Settings

LEAST_DEAD_ZONE, JITTER = 30, 10  # microseconds
STEERING_S = 2.0  # a stick passes through its middle on the way to the other side


def pulse_of(m: Message, channel: int) -> int | None:
    """Not bounded by `chancount`, which is 0 for a radio that comes over MAVLink."""
    pwm = getattr(m, f"chan{channel}_raw", 0)
    return pwm if 800 < pwm < 2200 else None


class Sticks:
    def __init__(self, arrivals: Arrivals, settings: Settings, parameters: Parameters) -> None:
        self._arrivals, self._settings, self._parameters = arrivals, settings, parameters
        self._moved_at = NEVER

    @property
    def moved(self) -> bool:
        return self._arrivals.time - self._moved_at < STEERING_S

    def hear(self, m: Message) -> None:
        settings, known = self._settings, self._settings.vehicle
        if not int(settings["ASOAR_MODES"]) & BY_HAND:
            return
        for channel in (int(settings["RCMAP_ROLL"]), int(settings["RCMAP_PITCH"])):
            trim, dead_zone = f"RC{channel}_TRIM", f"RC{channel}_DZ"
            self._parameters.also_read(trim, dead_zone)
            pulse = pulse_of(m, channel)
            if pulse and abs(pulse - known.get(trim, 1500)) > max(known.get(dead_zone, 0), LEAST_DEAD_ZONE) + JITTER:
                self._moved_at = self._arrivals.time
