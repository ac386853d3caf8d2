"""What the flight has shown so far: how lively the air is, and what the mission costs in it."""

import math

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.updraft import Reading

FIRST_SPREAD = 0.7  # A fair day has this many m/s.
FIRST_S = 20.0  # That guess counts for this much gliding.
SPREAD_S = 800.0  # The air is remembered for this much.
LEAST_SPREAD = 0.01
SMOOTH = 0.2  # Thermals roughen the readings by less than this many m/s.
CHOP = 4.0  # Roughness beyond that makes peaks this many times as high.
PATCH_S = 3.0  # Sink that lasts this long is no gust.
STIRRED = 0.6  # Sink of this many m/s shows that the whole sky is turning over.
SURE_S = 25.0  # A shorter glide may have met no sink by chance.
SHARPNESS = 6  # So a day is mostly taken as one kind or the other.
FIRST_LEDGER_S = 900.0  # The first guess at a metre's cost counts for this much of the mission.
LEDGER_S = 2400.0  # The spending is remembered for this long.
GETTING_ON = 1 / 3  # Progress at this share of the cruising speed is no waiting.


class Liveliness:
    """Only glides count, since we circle where the air is best."""

    def __init__(self) -> None:
        self._variance = FIRST_SPREAD**2
        self._seconds = FIRST_S
        self._jitter = 0.0
        self._last: float | None = None
        self._patch = LowPass(PATCH_S)
        self._deepest = 0.0

    @property
    def spread(self) -> float:
        """The standard deviation of the lift, in m/s."""
        return math.sqrt(self._variance) + LEAST_SPREAD

    @property
    def deadness(self) -> float:
        """From 0 to 1. It goes by the sink, since a lone thermal in dead air has hardly any round it."""
        seen = min(1.0, (self._seconds - FIRST_S) / SURE_S)
        return seen / (1 + (self._deepest / STIRRED) ** SHARPNESS)

    @property
    def chop(self) -> float:
        """The lift that mere turbulence may seem to give."""
        return CHOP * max(0.0, math.sqrt(self._jitter) - SMOOTH)

    def note(self, reading: Reading) -> None:
        lift = reading.lift
        span = reading.span * reading.trust
        self._seconds = min(self._seconds + span, SPREAD_S)
        self._variance += (lift * lift - self._variance) * min(1.0, span / self._seconds)
        if self._last is not None:
            self._jitter += ((lift - self._last) ** 2 / 2 - self._jitter) * span / (self._seconds - FIRST_S + 2)
        self._last = lift
        self._deepest = max(self._deepest * math.exp(-span / SPREAD_S), -self._patch.update(lift, span))


class Ledger:
    """The battery spent against the progress made. Battery is counted in the height that the motor gets from it."""

    def __init__(self) -> None:
        self._spent = 0.0  # This is in metres.
        self._progress = 0.0  # This is in seconds of flight at the cruising speed.
        self.waited_s = 0.0  # It grows while the mission stands still, and shrinks as it goes on.

    def note(self, span: float, spending: float, pace: float) -> None:
        """`spending` is in m/s, and `pace` is progress as a share of the cruising speed."""
        kept = math.exp(-span / LEDGER_S)
        self._spent = self._spent * kept + spending * span
        self._progress = max(0.0, self._progress * kept + pace * span)
        self.waited_s = max(0.0, self.waited_s + span * (1 - max(pace, 0.0) / GETTING_ON))

    def cost(self, first_guess: float) -> float:
        """The metres of height that a second's progress at the cruising speed has cost."""
        return (self._spent + first_guess * FIRST_LEDGER_S) / (self._progress + FIRST_LEDGER_S)
