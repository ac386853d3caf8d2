"""What is wrong with one aircraft's sensors."""

import math
import random
from dataclasses import dataclass


@dataclass(frozen=True)
class Flaws:
    """The defaults are as good as SITL's."""

    airspeed_lag_s: float = 0.2
    airspeed_scale: float = 1.0
    climb_bias: float = 0.0  # m/s
    climb_wander: float = 0.0  # m/s, about that bias
    heading_offset: float = 0.0
    skew_s: float = 0.0  # by which attitude is older than position
    jitter_s: float = 0.0  # the mean delay of a message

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
