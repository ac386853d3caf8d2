"""One currency, as in MacCready's theory: what time and progress are worth in metres of height."""

import math
from typing import NamedTuple

from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.settings.layers import Settings

PROGRESS = 1.28  # what a metre along the mission is worth at the floor with ASOAR_HURRY=1, in metres of still glide
SPARE_HEIGHT = 3.8  # times that again at the ceiling, where more height is of no use
RACING, RACING_ALT = 7.0, 450.0  # with no motor: times dearer again, from about this many metres above the floor
UPWIND = 0.02  # m of height for a metre upwind in a hold, which makes room for the next climb to drift
SAFE = 170.0  # m above the floor: a glide from there will mostly meet another climb
HOPE_LOW, HOPE_SAFE = 0.38, 0.54  # what a glide is worth for the lift that it may find, in spreads of the air
FIRST_SPREAD, FIRST_S, SPREAD_S = 0.7, 20.0, 800.0  # m/s on a fair day, its weight, and how long the day is remembered
SMOOTH = 0.2  # m/s: thermals roughen the readings less than this
CHOP = 4.0  # roughness beyond that makes peaks this many times as high


class Prices(NamedTuple):
    progress: float  # metres of height for each metre made good
    time: float  # m/s: what gliding on would win, above its own sink
    spread: float  # m/s, of the lift in air that we have not felt
    sink: float  # at cruise
    speed: float  # true, at cruise
    weakest: float  # lift that is worth a circle

    @property
    def bar(self) -> float:
        """The climb that is as good as gliding on: MacCready's setting."""
        return self.time - self.sink


class Day:
    """How lively the air is. Only glides count, since we circle where it is best."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._variance, self._seconds = FIRST_SPREAD**2, FIRST_S
        self._jitter = 0.0
        self._last: float | None = None

    @property
    def chop(self) -> float:
        """The lift that mere turbulence may seem to give."""
        return CHOP * max(0.0, math.sqrt(self._jitter) - SMOOTH)

    def note(self, lift: float, span: float) -> None:
        self._seconds = min(self._seconds + span, SPREAD_S)
        self._variance += (lift * lift - self._variance) * min(1.0, span / self._seconds)
        if self._last is not None:
            self._jitter += ((lift - self._last) ** 2 / 2 - self._jitter) * span / (self._seconds - FIRST_S + 2)
        self._last = lift

    def prices(self, now: Situation) -> Prices:
        settings, room, spread = self._settings, now.room, math.sqrt(self._variance) + 0.01
        spare = max(0.0, now.sample.alt - room.floor)
        share, safe = min(1.0, spare / max(room.ceiling - room.floor, 1.0)), -math.expm1(-spare / SAFE)
        hurry, cruise = settings["ASOAR_HURRY"], settings["AIRSPEED_CRUISE"]
        still_sink, thin_air = settings.polar.sink(cruise), true_airspeed_ratio(now.sample.amsl)
        progress = PROGRESS * hurry**2 * still_sink / cruise * (1 + SPARE_HEIGHT * safe * share**2)
        if room.holding:
            progress = UPWIND
        elif settings.motorless:  # the floor is the end of the day, but well above it there is no motor to save
            racing = 0.0 if room.cone else RACING  # under ASOAR_HOME_ALT, height is range
            progress *= safe * (1 - racing * math.expm1(-((spare / RACING_ALT) ** 2)))
        sink = still_sink * thin_air * now.sink_scale
        usable = spread * min(1.0, spread / sink)  # on a weak day, little of the lift outclimbs the aircraft's sink
        hope = usable * (HOPE_LOW + HOPE_SAFE * safe) * (1 + hurry / 2)  # a pilot in a hurry passes weak climbs by
        weakest = settings["SOAR_VSPEED"] * ((1 + safe) / 2 if settings.motorless else 1.0)
        return Prices(progress, hope, spread, sink, cruise * thin_air, weakest)
