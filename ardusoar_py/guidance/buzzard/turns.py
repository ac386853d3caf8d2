"""The circles that this aircraft can fly under this autopilot, and what each costs. Learned as it turns."""

import cmath
import math
from typing import NamedTuple

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.updraft import turning_sink
from ardusoar_py.estimation.vario import SLOWEST
from ardusoar_py.guidance.buzzard.tuning import Tuning
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.guidance.turning import following_lag, steepest_bank
from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.model.geo import wrap
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.polar import bank_for, radius_for, stall_speed
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

DOWNWIND_SHARE = 0.35  # The turn must cope with this share of the cross wind as extra ground speed.
SWING_LEAD = 0.35  # The centre swings this many radians ahead, for the autopilot's lag.
MOST_SWING = 0.7  # This is a share of the radius.
BANK_SLACK = 0.05  # The downwind side may need this many radians past the steepest bank that we ask for.
STEADY_TURN = 0.25  # This is in radians of bank.
STEADY_ROLL = 0.25  # This is in radians a second.
TURN_SHARES = (0.5, 1.1)  # A reading is taken to lie within these.
SPEED_RATIOS = (0.8, 1.6)
TURN_SHARE_S = 15.0
SPEED_RATIO_S = 40.0

_WIDTHS = (1.0, 1.2, 1.45, 1.75, 2.1, 2.6, 3.3)  # These are multiples of the tightest circle.
_LEAST_ASKED = 10
_PASSES = 3  # The speed and the radius depend on each other.


class Turn(NamedTuple):
    asked: int  # This is the radius that we ask for.
    flown: float
    airspeed: float
    sink: float


def _within(bounds: tuple[float, float], value: float) -> float:
    return min(max(value, bounds[0]), bounds[1])


class Turns:
    def __init__(self, settings: Settings, tuning: Tuning) -> None:
        self._settings = settings
        self._tuning = tuning
        self._turn_share = LowPass(TURN_SHARE_S)  # This is a share of a balanced turn's rate at the same bank.
        self._speed_ratio = LowPass(SPEED_RATIO_S)  # This is the speed through the air over the indicated airspeed.
        self._before: Sample | None = None

    def learn(self, now: Situation) -> None:
        sample = now.sample
        before = self._before
        self._before = sample
        # It changes with the bank and the speed, so what is known of the aircraft is only where we start.
        self._turn_share.value = self._turn_share.value or _within(TURN_SHARES, now.aircraft.turn.value)
        if before is None or sample.airspeed < SLOWEST:
            return
        ratio = self._speed_ratio
        ratio.value = ratio.value or sample.true_airspeed / sample.airspeed
        if abs(sample.roll) > STEADY_TURN and abs(sample.roll - before.roll) < STEADY_ROLL * now.lift.span:
            speed = math.hypot(sample.v_north - now.wind.north, sample.v_east - now.wind.east)
            ratio.update(_within(SPEED_RATIOS, speed / sample.airspeed), now.lift.span)
            share = wrap(sample.heading - before.heading) / now.lift.span * speed / (G * math.tan(sample.roll))
            self._turn_share.update(_within(TURN_SHARES, share), now.lift.span)

    def flyable(self, now: Situation, cross_wind: float) -> list[Turn]:
        """`cross_wind` is the wind that the thermal does not move with."""
        settings = self._settings
        share = self._turn_share.value
        ratio = self._speed_ratio.value or 1.0
        polar = now.aircraft.polar
        slowest = now.slowest
        thin_air = true_airspeed_ratio(now.sample.amsl)
        steepest = steepest_bank(settings, steep=True)
        least = max(settings["SOAR_THML_ARSPD"] or min(polar.min_sink_speed, settings["AIRSPEED_CRUISE"]), slowest)
        tightest = max(_LEAST_ASKED, radius_for(max(least, stall_speed(slowest, steepest)) * thin_air, steepest))
        # The autopilot asks for a balanced turn, and makes up what it does not get by sitting outside the circle.
        slack = max(0.0, 1 / share - 1) * (settings["NAVL1_PERIOD"] / math.tau) ** 2
        turns = []
        for width in _WIDTHS:
            asked = math.ceil(tightest * width)
            airspeed = least
            for _ in range(_PASSES):
                speed = airspeed * ratio
                flown = (asked + math.sqrt(asked * asked + 4 * slack * speed * speed)) / 2
                # Stall prevention allows the bank that the downwind side needs only if the speed is there already.
                downwind_bank = bank_for(speed + DOWNWIND_SHARE * cross_wind, flown * share)
                airspeed = max(least, stall_speed(slowest, min(steepest + BANK_SLACK, downwind_bank)))
            flown += self._tuning.widening * cross_wind
            bank = bank_for(speed, flown * share)
            sink = turning_sink(polar.sink(airspeed, bank) * thin_air, bank)
            turns.append(Turn(asked, flown, airspeed, sink))
        return turns

    def orbit(
        self, now: Situation, turn: Turn, centre: complex, clockwise: bool, drift: complex, wind: complex
    ) -> Orbit:
        """What to ask for, so that the flown circle is round this drifting centre."""
        cross = wind - drift
        mirrored = 2 * cmath.phase(cross) - now.sample.heading - (SWING_LEAD if clockwise else -SWING_LEAD)
        centre += drift * following_lag(self._settings) - self._tuning.widening * cross
        centre += cmath.rect(min(self._tuning.swing * abs(cross), MOST_SWING * turn.asked), mirrored)
        return Orbit(centre.real, centre.imag, turn.asked, clockwise, turn.airspeed, steep=True)
