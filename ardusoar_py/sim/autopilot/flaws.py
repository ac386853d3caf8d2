"""What is wrong with one aircraft's sensors."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass

WANDER_S = 30.0


@dataclass(frozen=True)
class Flaws:
    """The defaults are as good as SITL's."""

    airspeed_lag_s: float = 0.2
    airspeed_scale: float = 1.0
    climb_bias: float = 0.0  # This is in m/s.
    climb_wander: float = 0.0  # It wanders this many m/s about that bias.
    heading_offset: float = 0.0
    skew_s: float = 0.0  # The attitude is older than the position by this.
    jitter_s: float = 0.0  # This is the mean delay of a message.

    def lagged(self, shown: float, airspeed: float, dt: float) -> float:
        """What the pitot shows after `dt` more."""
        return shown - (airspeed - shown) * math.expm1(-dt / self.airspeed_lag_s)

    def wandered(self, error: float, dt: float, gauss: Callable[[float, float], float]) -> float:
        """The climb's error after `dt` more."""
        if not self.climb_wander:
            return 0.0
        return error + (gauss(0, self.climb_wander * math.sqrt(2 * dt / WANDER_S)) - error * dt / WANDER_S)

    @staticmethod
    def real(seed: int) -> "Flaws":
        """The ranges are those of 11 flights of a foam aeroplane with a Pixhawk.

        They come from the ALFA data set, by Keipour, Mousaei and Scherer of Carnegie Mellon University.
        """
        draw = random.Random(f"flaws {seed}").uniform
        return Flaws(
            airspeed_lag_s=0.35,
            airspeed_scale=draw(0.93, 1.11),
            climb_bias=-0.08,
            climb_wander=0.07,
            heading_offset=math.radians(draw(-1.5, 3.8)),
            skew_s=draw(0.24, 0.40),
            jitter_s=draw(0.035, 0.075),
        )
