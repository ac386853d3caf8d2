"""The circles that this aircraft can fly under this autopilot, and what each costs. Learned as it turns."""

import math
from dataclasses import dataclass

import numpy as np

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.thermal.cloud import Array
from ardusoar_py.estimation.updraft import turning_sink
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.geo import wrap
from ardusoar_py.model.orders import STEEPER
from ardusoar_py.model.polar import radius_for, stall_speed
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

WIDTHS = (1.0, 1.13, 1.28, 1.45, 1.65, 1.9, 2.2, 2.7)  # of the tightest circle
LEAST_ASKED = 10
GUST_SHARE = 0.2  # of the wind across the circle, which its downwind side must have the bank to turn against
L1_DAMPING = 0.75


@dataclass(frozen=True)
class Circles:
    asked: list[int]
    flown: Array
    airspeed: list[float]
    sink: Array


class Turns:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._turn_share = LowPass(15.0, 0.85)  # rate of turn over that of a balanced turn at the same bank
        self._speed_ratio = LowPass(40.0, 0.0)  # speed through the air over indicated airspeed
        self._before: Sample | None = None

    @property
    def lag(self) -> float:
        """Seconds by which the autopilot's circle trails a moving centre."""
        return L1_DAMPING * self._settings["NAVL1_PERIOD"] / math.pi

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

    def circles(self, now: Situation, cross_wind: float) -> Circles:
        """`cross_wind` is the wind that the thermal does not move with."""
        settings, share, ratio = self._settings, self._turn_share.value, self._speed_ratio.value or 1.0
        polar, slowest = settings.polar, settings["AIRSPEED_MIN"]
        steepest = math.radians(min(settings["SOAR_THML_BANK"] + STEEPER, max(10, settings["ROLL_LIMIT_DEG"] - 5)))
        least = max(settings["SOAR_THML_ARSPD"] or min(polar.min_sink_speed, settings["AIRSPEED_CRUISE"]), slowest)
        stiffness = (math.tau / settings["NAVL1_PERIOD"]) ** 2
        tightest = radius_for(max(least, stall_speed(slowest, steepest)) * ratio, steepest) / share
        sink_scale = now.sink_scale * now.sample.true_airspeed / max(now.sample.airspeed, 1.0)
        rows = []
        for width in WIDTHS:
            flown, airspeed = tightest * width, least
            for _ in range(3):
                bank = min(steepest, math.atan((airspeed * ratio + GUST_SHARE * cross_wind) ** 2 / (G * flown * share)))
                airspeed = max(least, stall_speed(slowest, bank))
            pull = (airspeed * ratio) ** 2 / flown
            # The autopilot asks for a balanced turn, and makes up what it does not get by sitting outside the circle.
            asked = flown - min(0.4 * flown, (1 / share - 1) * pull / stiffness)
            bank = math.atan(pull / (G * share))
            sink = turning_sink(polar.sink(airspeed, bank) * sink_scale, bank)
            rows.append((max(LEAST_ASKED, round(asked)), flown + max(0.0, LEAST_ASKED - asked), airspeed, sink))
        asked_radii, flown_radii, airspeeds, sinks = zip(*rows, strict=True)
        return Circles(list(asked_radii), np.array(flown_radii), list(airspeeds), np.array(sinks))
