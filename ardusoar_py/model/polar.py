"""How fast a glider sinks, and how it turns."""

import math
from dataclasses import dataclass

from ardusoar_py.model.atmosphere import G


@dataclass(frozen=True, slots=True)
class Polar:
    """ArduPlane's parabolic polar: drag coefficient cd0 + b CL^2, with CL = k / airspeed^2 in level flight."""

    cd0: float
    b: float
    k: float

    def sink(self, airspeed: float, bank: float = 0.0) -> float:
        """Sink at sea level, positive down, at an indicated airspeed. It grows with true airspeed higher up."""
        lift = self.k / (airspeed * airspeed)
        level = math.cos(bank) ** 2
        return airspeed * (self.cd0 / lift + self.b * lift / (level if level > 0.04 else 0.04))

    def scaled(self, factor: float) -> "Polar":
        return Polar(self.cd0 * factor, self.b * factor, self.k)

    @property
    def best_glide_speed(self) -> float:
        return math.sqrt(self.k * math.sqrt(self.b / self.cd0))

    @property
    def min_sink_speed(self) -> float:
        return self.best_glide_speed / math.sqrt(math.sqrt(3.0))


def bank_for(true_airspeed: float, radius: float) -> float:
    """The bank of a balanced turn."""
    return math.atan2(true_airspeed * true_airspeed, G * radius)


def radius_for(true_airspeed: float, bank: float) -> float:
    return true_airspeed * true_airspeed / (G * math.tan(bank))


def slowest_on_circle(level_stall: float, thin_air: float, radius: float) -> float:
    """The indicated airspeed at which a balanced turn of this radius stalls. `thin_air` is true over indicated."""
    # At the stall, the sine of the bank equals the tangent that the level stall speed would need.
    sine = (level_stall * thin_air) ** 2 / (G * radius)
    return stall_speed(level_stall, math.asin(sine)) if sine < 1 else math.inf


def stall_speed(level_stall: float, bank: float) -> float:
    return level_stall / math.sqrt(math.cos(bank))
