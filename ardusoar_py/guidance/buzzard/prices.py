"""One currency, as in MacCready's theory: what time and progress are worth in metres of height.

Every metre of a mission must be flown sooner or later. So the least battery for each kilometre comes from taking each
climb that beats the bar, and charging its drift at what a metre has cost today. At the floor the bar is only what the
avionics draw. It rises with the height in hand, since more height is then less likely to save any motor.
"""

import math
from typing import NamedTuple

from ardusoar_py.guidance.buzzard.day import Ledger, Liveliness
from ardusoar_py.guidance.buzzard.tuning import Tuning
from ardusoar_py.guidance.headroom import headroom
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PARAMETERS

THRIFTY = PARAMETERS["ASOAR_HURRY"].default  # This setting asks for the least battery a kilometre.
PATIENCE_S = 600.0
NEAR_THE_TOP = 3  # The ceiling counts by this power of the share of the band that is used.


class Prices(NamedTuple):
    bar: float  # A climb of this many m/s is as good as gliding on.
    progress: float  # Each metre made good is worth this many metres of height.
    spread: float  # Lift scatters by this many m/s in air that we have not felt.
    sink: float  # This is the sink at cruise.
    speed: float  # This is the true airspeed at cruise.
    weakest: float  # This is the weakest lift that is worth a circle.
    headroom: float  # We may still climb this many metres.
    deadness: float  # This says how dead the day is, from 0 to 1.
    racing: float  # It runs from 0 at the default hurry to 1 at the most.

    @property
    def time(self) -> float:
        """What a second of gliding costs. The bar stands for gliding on, so no glide may count as a gain besides."""
        return max(self.bar + self.sink, self.progress * self.speed)

    def beside_slope(self, lift: float) -> "Prices":
        """In a hold, a slope that works sets the bar, and whatever drifts from it must be flown back."""
        return self._replace(bar=max(self.bar, lift - self.sink), progress=self.sink / self.speed)


def prices_for(now: Situation, settings: Settings, tuning: Tuning, day: Liveliness, ledger: Ledger) -> Prices:
    spread = day.spread
    room = now.room
    cruise = settings["AIRSPEED_CRUISE"]
    thin_air = true_airspeed_ratio(now.sample.amsl)
    speed = cruise * thin_air
    sink = now.aircraft.polar.sink(cruise) * thin_air
    spare = max(0.0, now.sample.alt - room.floor)
    safe = -math.expm1(-spare / tuning.safe)
    weakest = settings["SOAR_VSPEED"] * ((1 + safe) / 2 if settings.motorless else 1.0)
    top = headroom(now, settings)
    if room.holding:
        return Prices(-sink, 0.0, spread, sink, speed, weakest, top, day.deadness, racing=0.0)

    hurry = settings["ASOAR_HURRY"]
    thrift = min(1.0, hurry / THRIFTY)
    racing = max(0.0, hurry - THRIFTY) / (1 - THRIFTY)
    if settings.motorless:  # The floor is then the end of the day.
        thrift *= safe**2
    # Under ASOAR_HOME_ALT with no motor, height is range, so none of it is spare.
    glide = 0.0 if settings.motorless and room.cone else spare * speed / sink
    near_the_top = min(1.0, spare / max(room.ceiling - room.floor, 1.0)) ** NEAR_THE_TOP
    usual_climb = max(0.0, tuning.usual * spread - sink)
    extra = (
        tuning.high_bar * usual_climb * -math.expm1(-glide / tuning.reach)
        + tuning.top_bar * near_the_top
        + tuning.impatience * (ledger.waited_s / PATIENCE_S) ** 2
        + tuning.race * racing
    )
    lingering = tuning.linger * day.deadness * (1 - racing) * (1 - near_the_top)
    # To stay up, any circle will do that sinks less than a glide. The mission raises the bar from there.
    bar = thrift * max(0.0, sink + tuning.idle + extra - lingering) - sink
    progress = thrift * (ledger.cost(tuning.first_price * sink) + extra) / speed
    return Prices(bar, progress, spread, sink, speed, weakest, top, day.deadness, racing)
