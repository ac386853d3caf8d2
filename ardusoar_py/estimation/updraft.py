"""A variometer that gusts do not fool, and that goes on reading under power.

The usual one differences the airspeed, so each horizontal gust reads as lift. This one takes the change of speed from
the aircraft's acceleration along its nose, which a gust does not touch.
"""

import math
from operator import mul
from typing import NamedTuple

from ardusoar_py.estimation.motor import MotorModel
from ardusoar_py.model.air import Lift
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.sample import Sample

READING_S = 0.8
TURN_DRAG = 0.1  # Sideslip and control drag add this share of the sink, times the sine of the bank.
# These weigh the first guess of no slip, and all that we remember, which is two minutes of circling.
FIRST_SLIP = 30.0
MOST_SLIP = 1500.0
HARD_TURN = 7.0  # This is the airspeed times the sideways g, in m/s.
LITTLE_TRUST = 0.1  # Below this a reading is shrunk too, since a surge errs the same way several times in a row.
COARSEST_S = 0.7  # Fixes a second apart, as in an IGC file, make 1.9 m/s of noise from accelerations.
NOISE = 0.25  # A reading in a glide has this many m/s of noise.
# A change of full throttle, and a radian of roll, each add this many m/s of doubt.
SURGE = 8.0
SLIP = 0.8


class Reading(NamedTuple):
    time: float
    north: float
    east: float
    lift: float
    span: float = READING_S
    trust: float = 1.0  # It is less where the motor or a roll may have put an error in the reading.
    motor: float = 0.0  # The motor gave this many m/s of height meanwhile.


def turning_sink(straight_polar_sink: float, bank: float) -> float:
    return straight_polar_sink * (1 + TURN_DRAG * abs(math.sin(bank)))


class UpdraftMeter:
    def __init__(self) -> None:
        self._motor = MotorModel()
        self._before: Sample | None = None
        # Left and right turns are kept apart, since a compass error parts them.
        self._slips = [(0.0, FIRST_SLIP), (0.0, FIRST_SLIP)]
        self._rows: list[tuple[float, ...]] = []
        self._spans: list[float] = []
        self._throttle = self._roll = self._surge = 0.0

    def update(self, sample: Sample, lift: Lift, sink: float) -> Reading | None:
        """`sink` is what the aircraft would lose in still air, at this speed and bank."""
        before = self._before
        self._before = sample
        if before is None:
            return None
        netto = self._energy_rate(before, sample, lift) + turning_sink(sink, sample.roll)
        throttle = (before.throttle + sample.throttle) / 2
        self._rows.append((lift.time, lift.north, lift.east, netto, throttle, sample.true_airspeed))
        self._spans.append(lift.span)
        if (span := sum(self._spans)) < READING_S - 0.05:
            return None
        means = [sum(map(mul, column, self._spans)) / span for column in zip(*self._rows, strict=True)]
        time, north, east, netto, throttle, airspeed = means
        self._rows = []
        self._spans = []
        # Thrust does not follow the throttle at once, and the aircraft slips as it rolls.
        self._surge = max(SURGE * abs(throttle - self._throttle), SLIP * abs(sample.roll - self._roll), self._surge / 2)
        self._throttle = throttle
        self._roll = sample.roll
        doubt = self._surge
        motor = 0.0
        if throttle > 0.01:
            air, unlearned = self._motor.air_motion(netto, throttle, airspeed, self._surge)
            motor = max(0.0, netto - air)
            netto = air
            doubt += unlearned
        trust = 1 / (1 + (doubt / NOISE) ** 2)
        return Reading(time, north, east, netto * min(1.0, trust / LITTLE_TRUST), span, trust, motor)

    def _energy_rate(self, before: Sample, after: Sample, lift: Lift) -> float:
        span = after.time - before.time
        if span > COARSEST_S:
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
        side = sideways > 0
        turning = abs(sideways)
        slip, weight = self._slips[side]
        # In a hard turn the slip is anyone's guess, and does more harm than gusts do.
        gentle = 1 / (1 + (turning / HARD_TURN) ** 4)
        weight = min(MOST_SLIP, weight + turning * turning * span * gentle)
        slip += (lift.energy_rate - inertial - slip * turning) * turning * span * gentle / weight
        self._slips[side] = slip, weight
        return gentle * (inertial + slip * turning) + (1 - gentle) * lift.energy_rate
