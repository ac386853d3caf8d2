"""Flight cut into short pieces of one kind."""

import math
from enum import Enum
from typing import NamedTuple

from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.geo import Point, wrap
from ardusoar_py.model.sample import Sample

STILL = 0.15  # More than this many m/s of standing lift would be learned as a better wing.
PIECE_S = 5.0
LONGEST_GAP_S = 1.5
STRAIGHT = 0.25  # This is in radians of bank. Real turns cost more than the polar's formula says.
NOSE_UP = 0.05  # Under power and below this many radians, the motor is only holding the height.
LOWEST = 15.0  # Below this many metres come flaps, the flare and the wind gradient.
SLOWEST = 4.0


class Doing(Enum):
    GLIDE = "a straight glide"
    LEFT = "a gliding turn to the left"
    RIGHT = "a gliding turn to the right"
    CLIMB = "a motor run"


class Piece(NamedTuple):
    doing: Doing
    sink: float  # This is the loss of energy height.
    airspeed: float  # This is indicated airspeed.
    fast_term: float  # This term of the sink is multiplied by cd0 / k.
    slow_term: float  # This term of the sink is multiplied by b x k.
    amps: float
    turn: float  # This is a share of a balanced turn's rate.


def drag_terms(airspeed: float, bank: float = 0.0, thin_air: float = 1.0) -> tuple[float, float]:
    return thin_air * airspeed**3, thin_air / (airspeed * math.cos(bank) ** 2)


def _doing(sample: Sample, gliding: bool) -> Doing | None:
    if sample.alt < LOWEST or sample.airspeed < SLOWEST or abs(sample.roll) > 1.2:
        return None
    if sample.motor_on:
        return Doing.CLIMB if sample.pitch > NOSE_UP else None
    if not gliding:
        return None
    return Doing.GLIDE if abs(sample.roll) < STRAIGHT else Doing.RIGHT if sample.roll > 0 else Doing.LEFT


class Cutter:
    def __init__(self) -> None:
        self._first: Sample | None = None
        self._rows: list[tuple[float, ...]] = []
        self._last: Sample | None = None
        self._doing: Doing | None = None

    def cut(self) -> None:
        self._last = None

    def add(self, sample: Sample, gliding: bool, wind: Point, amps: float) -> Piece | None:
        """`gliding` says that the propeller has stopped."""
        first = self._first
        last = self._last
        doing = _doing(sample, gliding)
        self._last = sample
        if not (first and last and doing and doing is self._doing and 0 < sample.time - last.time < LONGEST_GAP_S):
            self._begin(sample, doing)
            return None
        span = sample.time - last.time
        speed = max(math.hypot(sample.v_north - wind[0], sample.v_east - wind[1]), SLOWEST)
        terms = drag_terms(sample.airspeed, sample.roll, sample.true_airspeed / sample.airspeed)
        balanced = G * math.tan(sample.roll) / speed
        turned = wrap(sample.heading - last.heading) / span
        self._rows.append(tuple(span * value for value in (sample.airspeed, *terms, amps, turned, balanced)))
        seconds = sample.time - first.time
        if seconds < PIECE_S - span / 2:
            return None
        airspeed, fast, slow, amps, turned, balanced = (
            sum(column) / seconds for column in zip(*self._rows, strict=True)
        )
        self._begin(sample, doing)
        # This goes by the height itself, since the autopilot's rate of climb has a bias.
        sink = (first.energy_height - sample.energy_height) / seconds
        return Piece(doing, sink, airspeed, fast, slow, amps, turned / balanced if balanced else math.nan)

    def _begin(self, sample: Sample, doing: Doing | None) -> None:
        self._first = sample
        self._doing = doing
        self._rows = []
