"""The circles that this aircraft can fly under this autopilot, and what each costs. Learned as it turns."""

import cmath
import math
from typing import NamedTuple

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.updraft import turning_sink
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.guidance.turning import following_lag, steepest_bank
from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.model.geo import wrap
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.polar import bank_for, radius_for, stall_speed
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

DOWNWIND_SHARE = 0.35  # of the cross wind, as extra ground speed that the turn must cope with
WIDENING_S = 1.2  # a cross wind stretches the circle, and pushes it downwind, by this long a drift
SWING_S = 2.0  # of cross wind: a centre that swings this far round against the turn keeps the circle round

_WIDTHS = (1.0, 1.2, 1.45, 1.75, 2.1, 2.6, 3.3)  # of the tightest circle
_LEAST_ASKED = 10


class Turn(NamedTuple):
    asked: int  # the radius
    flown: float
    airspeed: float
    sink: float


class Turns:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._turn_share = LowPass(15.0, 0.85)  # rate of turn over that of a balanced turn at the same bank
        self._speed_ratio = LowPass(40.0, 0.0)  # speed through the air over indicated airspeed
        self._before: Sample | None = None

    def learn(self, now: Situation) -> None:
        sample, before, self._before = now.sample, self._before, now.sample
        if before is None or sample.airspeed < 3:
            return
        ratio = self._speed_ratio
        ratio.value = ratio.value or sample.true_airspeed / sample.airspeed
        if abs(sample.roll) > 0.25 and abs(sample.roll - before.roll) < 0.05:
            speed = math.hypot(sample.v_north - now.wind.north, sample.v_east - now.wind.east)
            ratio.update(min(1.6, max(0.8, speed / sample.airspeed)), now.lift.span)
            share = wrap(sample.heading - before.heading) / now.lift.span * speed / (G * math.tan(sample.roll))
            self._turn_share.update(min(1.1, max(0.5, share)), now.lift.span)

    def flyable(self, now: Situation, cross_wind: float) -> list[Turn]:
        """`cross_wind` is the wind that the thermal does not move with."""
        settings, share, ratio = self._settings, self._turn_share.value, self._speed_ratio.value or 1.0
        polar = settings.polar
        slowest = now.slowest
        thin_air = true_airspeed_ratio(now.sample.amsl)
        steepest = steepest_bank(settings, steep=True)
        least = max(settings["SOAR_THML_ARSPD"] or min(polar.min_sink_speed, settings["AIRSPEED_CRUISE"]), slowest)
        tightest = max(_LEAST_ASKED, radius_for(max(least, stall_speed(slowest, steepest)) * thin_air, steepest))
        # The autopilot asks for a balanced turn, and makes up what it does not get by sitting outside the circle.
        slack = max(0.0, 1 / share - 1) * (settings["NAVL1_PERIOD"] / math.tau) ** 2
        turns = []
        for width in _WIDTHS:
            asked, airspeed = math.ceil(tightest * width), least
            for _ in range(3):
                speed = airspeed * ratio
                flown = (asked + math.sqrt(asked * asked + 4 * slack * speed * speed)) / 2
                # Stall prevention allows the bank that the downwind side needs only if the speed is there already.
                downwind_bank = bank_for(speed + DOWNWIND_SHARE * cross_wind, flown * share)
                airspeed = max(least, stall_speed(slowest, min(steepest + 0.05, downwind_bank)))
            flown += WIDENING_S * cross_wind
            bank = bank_for(speed, flown * share)
            sink = turning_sink(polar.sink(airspeed, bank) * thin_air * now.sink_scale, bank)
            turns.append(Turn(asked, flown, airspeed, sink))
        return turns

    def orbit(
        self, now: Situation, turn: Turn, centre: complex, clockwise: bool, drift: complex, wind: complex
    ) -> Orbit:
        """What to ask for, so that the flown circle is round this drifting centre."""
        cross = wind - drift
        mirrored = 2 * cmath.phase(cross) - now.sample.heading - (0.35 if clockwise else -0.35)  # led, for the lag
        centre += drift * following_lag(self._settings) - WIDENING_S * cross
        centre += cmath.rect(min(SWING_S * abs(cross), 0.7 * turn.asked), mirrored)
        return Orbit(centre.real, centre.imag, turn.asked, clockwise, turn.airspeed, steep=True)
