"""How often to ask for position and attitude: as often as the radio carries with no queue."""

from ardusoar_py.link.radio.meter import WINDOW_S, Meter
from ardusoar_py.model.report import NEVER

RATES = (2.0, 3.0, 4.0, 5.0)  # These are in hertz.
QUEUED_S = 0.3
FULL_BUFFER = 50  # With less than this percent free, the autopilot too slows its streams.
HEAVY_LOSS = 0.25  # A radio with a small buffer drops frames before it delays them.
PROVED_S = 8.0
FIRST_BAR_S = 80.0
LONGEST_BAR_S = 640.0


class Gears:
    def __init__(self, meter: Meter) -> None:
        self._meter = meter
        self._gear = 0
        self._shifted_at = self._strained_at = NEVER
        self._bar_s = [FIRST_BAR_S] * len(RATES)  # It doubles each time that a gear fails.
        self._barred_until = [NEVER] * len(RATES)
        self.strained = False

    @property
    def rate(self) -> float:
        return RATES[self._gear]

    def shift(self, time: float, may_rise: bool) -> None:
        meter = self._meter
        free = meter.buffer_free
        held_s = time - self._shifted_at
        lossy = held_s > WINDOW_S and meter.loss > HEAVY_LOSS
        self.strained = meter.queued_s > QUEUED_S or lossy or (free is not None and free < FULL_BUFFER)
        gear = self._gear
        if self.strained:
            self._strained_at = time
            if gear:  # Only the lowest gear empties a queue quickly.
                self._barred_until[gear] = time + self._bar_s[gear]
                self._bar_s[gear] = min(2 * self._bar_s[gear], LONGEST_BAR_S)
                self._change_to(0, time)
        elif may_rise and min(held_s, time - self._strained_at) > PROVED_S:
            if held_s > LONGEST_BAR_S:
                self._bar_s[gear] = FIRST_BAR_S
            if gear + 1 < len(RATES) and time > self._barred_until[gear + 1]:
                self._change_to(gear + 1, time)

    def _change_to(self, gear: int, time: float) -> None:
        self._gear = gear
        self._shifted_at = time
