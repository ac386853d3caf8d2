"""The base of every wind estimator."""

import math
from typing import ClassVar

from ardusoar_py.model.air import Wind
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

STALLED = 0.6  # This is a share of AIRSPEED_MIN.
STEEPEST_BANK = math.radians(70)
STEEPEST_PITCH = math.radians(40)
LOWEST = 3.0  # A power law means nothing nearer the ground than this many metres.
# As height changes by a factor of e, the wind may change by this many m/s, and by this share.
SHEAR = 0.4
SHEAR_SHARE = 0.25


class WindEstimator:
    """As it stands, it passes on the autopilot's own wind."""

    needs: ClassVar[tuple[str, ...]] = ()  # These are the optional fields of Sample to stream: "accel" and "rpm".

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def update(self, sample: Sample) -> Wind:
        """The wind at the aircraft. Called for every sample in flight; time only goes forward, but may jump."""
        return sample.wind or Wind()


def upright(sample: Sample) -> bool:
    """Whether the aircraft goes roughly where it points, as every estimator here assumes."""
    return abs(sample.roll) < STEEPEST_BANK and abs(sample.pitch) < STEEPEST_PITCH


def pitot_flying(sample: Sample, settings: Settings) -> bool:
    """False in a stall, a hover or aerobatics, and when the pitot is blocked."""
    return upright(sample) and sample.airspeed > STALLED * settings["AIRSPEED_MIN"]


def shear_variance(before: Sample, after: Sample, wind_speed: float) -> float:
    """What a change of height adds to the doubt of an estimator that knows no profile."""
    rise = math.log(max(after.alt, LOWEST) / max(before.alt, LOWEST))
    return (SHEAR**2 + (SHEAR_SHARE * wind_speed) ** 2) * abs(rise)
