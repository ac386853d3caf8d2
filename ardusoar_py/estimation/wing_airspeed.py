"""What the wing itself tells of an estimated airspeed's error, in a straight glide.

A glider that flies slower holds its nose higher, by about two degrees for each metre a second, and rising air does not
change that. How the autopilot is mounted is unknown, but over legs in several directions the wind's errors cancel, and
leave that behind.
"""

import math

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.learning.pieces import STRAIGHT
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.known import Figure
from ardusoar_py.model.polar import Polar
from ardusoar_py.model.sample import Sample

LIFT_SLOPE = 5.0  # A glider's wing gains this much lift coefficient for each radian.
SMOOTH_S = 2.0
SETTLE_S = 4.0  # We wait this long after the motor or a turn.
LONGEST_GAP_S = 1.5
LEG_S = 90.0  # The wind's error stays much the same for this long.
FIRST_MOUNTING = 0.2  # This is in radians of doubt.
CREEP = 2e-8  # It gains this variance each second, as the autopilot's level wanders.
GUSTS = 0.35  # This many m/s come too quickly to be read and answered.
SLOPE_DOUBT = 0.3  # The two degrees may be wrong by this share.
STEP = 0.1  # This is in m/s.


class WingAirspeed:
    def __init__(self) -> None:
        self._mounting = 0.0
        self._variance = FIRST_MOUNTING**2
        self._nose_high_by = LowPass(SMOOTH_S)
        self._before: Sample | None = None
        self._steady_s = 0.0

    def update(self, sample: Sample, polar: Polar, winds_doubt: float) -> Figure | None:
        """By how much the airspeed reads too high. None under power, in a turn, and just after either."""
        before = self._before
        self._before = sample
        span = sample.time - before.time if before else 0.0
        gliding = not sample.motor_on and abs(sample.roll) < STRAIGHT and sample.airspeed**2 > polar.k / 2
        if before is None or not (gliding and 0 < span < LONGEST_GAP_S):
            self._steady_s = 0.0
            return None
        speeding_up = (sample.true_airspeed - before.true_airspeed) / (G * span)
        expected = _steady_pitch(polar, sample.airspeed)
        reading = math.sin(sample.pitch) + speeding_up - expected
        if not self._steady_s:
            self._nose_high_by.value = reading
        self._steady_s += span
        nose_high_by = self._nose_high_by.update(reading, span)
        if self._steady_s < SETTLE_S:
            return None
        slope = (expected - _steady_pitch(polar, sample.airspeed + STEP)) / STEP
        if slope <= 0:
            return None
        self._variance += CREEP * span
        trust = self._variance / (self._variance + (slope * winds_doubt) ** 2 * LEG_S / span)
        self._mounting += trust * (nose_high_by - self._mounting)
        self._variance *= 1 - trust
        error = (nose_high_by - self._mounting) / slope
        return Figure(error, math.hypot(GUSTS, math.sqrt(self._variance) / slope, SLOPE_DOUBT * error))


def _steady_pitch(polar: Polar, airspeed: float) -> float:
    """The angle of attack, less the slope of the glide."""
    return polar.k / airspeed**2 / LIFT_SLOPE - polar.sink(airspeed) / airspeed
