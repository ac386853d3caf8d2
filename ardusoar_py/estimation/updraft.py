"""A variometer that gusts do not fool, and that goes on reading under power.

The usual one differences the airspeed, so each horizontal gust reads as lift. This one takes the change of speed from
the aircraft's acceleration along its nose, which a gust does not touch.
"""

import math
import statistics
from collections import deque
from operator import mul
from typing import NamedTuple

from ardusoar_py.estimation.motor import MotorModel
from ardusoar_py.model.air import Lift
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.sample import Sample

READING_S = 0.8
TURN_DRAG = 0.1  # sideslip and control drag, as a share of sink, times the sine of the bank
SLIP_MEMORY_S = 120.0
ROUGHNESS_READINGS = 250
LEAST_NOISE, FIRST_NOISE = 0.05, 0.15
MOTOR_DOUBT = 0.15  # m/s
SURGE = 8.0  # m/s for a change of full throttle
TURN_DOUBT = 0.05  # of airspeed, times the tangent of the bank
TURN_NOISE, MOTOR_NOISE = 0.25, 0.4  # shares of those doubts which change from one reading to the next


class Reading(NamedTuple):
    time: float
    north: float
    east: float
    alt: float
    lift: float
    noise: float  # of its change since the last reading
    doubt: float  # error that the motor or a turn may have put in it


def turning_sink(straight_polar_sink: float, bank: float) -> float:
    return straight_polar_sink * (1 + TURN_DRAG * abs(math.sin(bank)))


class UpdraftMeter:
    def __init__(self) -> None:
        self.noise = FIRST_NOISE  # turbulence, as the scatter from one reading to the next
        self._motor = MotorModel()
        self._before: Sample | None = None
        self._slip_products, self._slip_squares = 0.0, 30.0
        self._rows: list[tuple[float, ...]] = []
        self._spans: list[float] = []
        self._last = (0.0, 0.0)
        self._throttle = self._surge = 0.0
        self._roughness: deque[float] = deque([FIRST_NOISE] * 10, maxlen=ROUGHNESS_READINGS)

    def update(self, sample: Sample, lift: Lift, sink_scale: float) -> Reading | None:
        before, self._before = self._before, sample
        if before is None:
            return None
        netto = self._energy_rate(before, sample, lift) + turning_sink(lift.sink * sink_scale, sample.roll)
        throttle = (before.throttle + sample.throttle) / 2
        self._rows.append((lift.time, lift.north, lift.east, lift.alt, netto, throttle, sample.true_airspeed))
        self._spans.append(lift.span)
        if (span := sum(self._spans)) < READING_S - 0.05:
            return None
        means = [sum(map(mul, column, self._spans)) / span for column in zip(*self._rows, strict=True)]
        time, north, east, alt, netto, throttle, airspeed = means
        self._rows, self._spans = [], []
        # Thrust does not follow the throttle at once, and the polar is least sure in a hard turn.
        self._surge = max(SURGE * abs(throttle - self._throttle), self._surge / 2)
        self._throttle, doubt = throttle, self._surge
        if throttle > 0.01:
            netto, unlearned = self._motor.air_motion(netto, throttle, airspeed, self._surge)
            doubt += MOTOR_DOUBT + unlearned
        elif abs(sample.roll) < 0.2 and doubt < 0.1:
            self._feel_turbulence(netto)
        self._last = (self._last[1], netto)
        turning = TURN_DOUBT * airspeed * abs(math.tan(min(abs(sample.roll), 1.3)))
        noise = math.hypot(self.noise, max(self._surge, MOTOR_NOISE * doubt), TURN_NOISE * turning)
        return Reading(time, north, east, alt, netto, noise, doubt + turning)

    def _energy_rate(self, before: Sample, after: Sample, lift: Lift) -> float:
        span = after.time - before.time
        if span > 1.0:  # too coarse for accelerations, as in an IGC file
            return lift.energy_rate
        nose = math.cos(before.heading) + math.cos(after.heading), math.sin(before.heading) + math.sin(after.heading)
        north, east = after.v_north - before.v_north, after.v_east - before.v_east
        scale = (before.true_airspeed + after.true_airspeed) / (2 * G * span)
        size = max(math.hypot(*nose), 0.1)
        pitch = (before.pitch + after.pitch) / 2
        ahead = (north * nose[0] + east * nose[1]) / size * math.cos(pitch) + (after.climb - before.climb) * math.sin(
            pitch
        )
        sideways = (east * nose[0] - north * nose[1]) / size * scale
        inertial = (before.climb + after.climb) / 2 + ahead * scale
        # The nose points a little off the path in a turn. The airspeed variometer, right on average, shows how far.
        keep = 1 - span / SLIP_MEMORY_S
        self._slip_products = self._slip_products * keep + (lift.energy_rate - inertial) * abs(sideways) * span
        self._slip_squares = max(30.0, self._slip_squares * keep + sideways * sideways * span)
        return inertial + abs(sideways) * self._slip_products / self._slip_squares

    def _feel_turbulence(self, netto: float) -> None:
        """A median of changes is little moved by thermals, and not at all by a wrong polar."""
        self._roughness.append(1.2 * abs(netto - self._last[0]))
        self.noise = max(LEAST_NOISE, statistics.median(self._roughness))
