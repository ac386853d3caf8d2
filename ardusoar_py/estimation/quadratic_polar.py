"""ALOFT's polar, and the speed to fly that follows from it."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ardusoar_py.errors import UserError
from ardusoar_py.model.polar import Polar
from ardusoar_py.settings.layers import Settings


@dataclass(frozen=True, slots=True)
class QuadraticPolar:
    """Climb in still air at sea level is a V^2 + b V + c, so `a` and `c` are negative."""

    a: float
    b: float
    c: float

    def sink(self, airspeed: float, load: float = 1.0) -> float:
        """Positive down. Under load the wing works as it would in level flight at a lower speed."""
        root = math.sqrt(load)
        level = airspeed / root
        return -((self.a * level + self.b) * level + self.c) * load * root

    def heavier(self, mass_ratio: float) -> "QuadraticPolar":
        """Speed and sink both grow with the root of the mass."""
        scale = math.sqrt(mass_ratio)
        return QuadraticPolar(self.a / scale, self.b, self.c * scale)

    @property
    def min_sink_speed(self) -> float:
        return -self.b / (2 * self.a)

    def speed_to_fly(self, netto: float, ring: float, headwind: float = 0.0) -> float:
        """MacCready's speed, where the next climb is expected to be `ring`. In strong lift, that of least sink."""
        square = (netto - self.sink(headwind) - ring) / self.a
        return max(headwind + math.sqrt(square), self.min_sink_speed) if square > 0 else self.min_sink_speed


def quadratic_polar(settings: Settings) -> QuadraticPolar:
    """The user's own coefficients, or else a fit to ArduPlane's polar, at today's mass."""
    if settings["ASOAR_SINK_A"]:
        polar = QuadraticPolar(settings["ASOAR_SINK_A"], settings["ASOAR_SINK_B"], settings["ASOAR_SINK_C"])
        if polar.min_sink_speed <= 0 or polar.sink(polar.min_sink_speed) <= 0:
            raise UserError("ASOAR_SINK_A, _B and _C are not a glider's polar. Correct them, or set ASOAR_SINK_A to 0")
    else:
        polar = _fit(settings.polar, settings["AIRSPEED_MIN"])
    today = settings["ASOAR_ALF_KG"]
    measured = settings["ASOAR_SINK_KG"]
    return polar.heavier(today / measured) if today and measured else polar


@lru_cache(maxsize=8)
def _fit(polar: Polar, slowest: float) -> QuadraticPolar:
    speeds = np.linspace(0.9 * slowest, 2 * slowest, 20)
    sinks = np.array([polar.sink(speed) for speed in speeds])
    return QuadraticPolar(*np.polyfit(speeds, -sinks, 2, w=1 / sinks).tolist())
