"""What is known of this aircraft, and how well."""

from typing import NamedTuple

from ardusoar_py.model.polar import Polar

CAUTIOUS = 1.65  # The truth is worse than this many doubts only one time in twenty.


class Figure(NamedTuple):
    value: float
    doubt: float  # This is one standard deviation.

    @property
    def most(self) -> float:
        return self.value + CAUTIOUS * self.doubt

    @property
    def least(self) -> float:
        return max(0.0, self.value - CAUTIOUS * self.doubt)


class KnownAircraft(NamedTuple):
    polar: Polar
    sink: Figure = Figure(0.0, 0.0)  # This is in m/s, at AIRSPEED_CRUISE and sea level.
    turn: Figure = Figure(0.85, 0.15)  # This is the rate of turn, as a share of a balanced turn's at the same bank.
    climb: Figure = Figure(0.0, 0.0)  # This is in m/s, on a motor run.
    amps: Figure = Figure(0.0, 0.0)  # This is the draw on a motor run.
    idle_amps: Figure = Figure(0.0, 0.0)  # This is the draw in a glide.
