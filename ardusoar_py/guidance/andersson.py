"""Andersson's controller: flatten the turn as the lift grows and tighten it as the lift fades. It keeps no model."""

import math

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.guidance.centring import Centring
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.guidance.turning import TurnPlan, circling_speed, tightest_radius
from ardusoar_py.settings.layers import Settings

FILTER_S = 0.7  # It is applied twice. More would delay the correction too far round the circle.
ROOM_TO_TIGHTEN = 1.2


class Andersson(Centring):
    flies_loiter_radius = True

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._first = LowPass(FILTER_S)
        self._second = LowPass(FILTER_S)
        self._growth = 0.0  # This is the second derivative of energy height.

    def observe(self, now: Situation) -> None:
        super().observe(now)
        # Netto, so that the drag of our own bank is not taken for fading lift.
        span = now.lift.span
        before = self._second.value
        netto = self._first.update(now.lift.netto if now.gliding_s else 0.0, span)
        self._growth = (self._second.update(netto, span) - before) / span

    def steer(self, now: Situation) -> TurnPlan:
        settings = self.settings
        speed = max(now.sample.true_airspeed, 1.0)
        airspeed = circling_speed(settings)
        tightest = tightest_radius(airspeed, settings, now.sample.amsl)
        radius = max(abs(settings["WP_LOITER_RAD"]), ROOM_TO_TIGHTEN * tightest)
        rate = max(speed / radius - settings["ASOAR_AND_GAIN"] * self._growth, 0.0)
        return TurnPlan(math.copysign(rate * speed, settings["WP_LOITER_RAD"]), airspeed)
