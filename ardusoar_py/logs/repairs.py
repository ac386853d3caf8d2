"""Checking a log's climb and airspeed against its own track, and putting right what is plainly wrong."""

import math
from dataclasses import replace
from enum import Enum
from typing import NamedTuple

from ardusoar_py.model.air import Wind
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.sample import Sample

WINDOW_S = 4.0
LONGEST_GAP_S = 15.0
LEAST_EVIDENCE = 100.0  # This is in square metres of height change. Less could be the barometer's noise.
MOVING = 5.0
LEAST_FLIGHT_S = 10.0
DEAD_BELOW = 2.5  # This is in m/s.


class ClimbRepair(Enum):
    SOUND = ""
    REVERSED = "The log gives climb with the wrong sign, as old ArduPlane did. It has been turned round."
    UNRELATED = "The log's rate of climb does not follow its height, so climb is worked out from the height."


DEAD_PITOT = "The airspeed sensor reads nothing, so airspeed is worked out from ground speed and wind. Check it."


class Repairs(NamedTuple):
    climb: ClimbRepair = ClimbRepair.SOUND
    dead_pitot: bool = False

    @property
    def notes(self) -> list[str]:
        return [note for note in (self.climb.value, DEAD_PITOT * self.dead_pitot) if note]

    def mend(self, sample: Sample, before: Sample | None) -> Sample:
        if self.climb is ClimbRepair.REVERSED:
            sample = replace(sample, climb=-sample.climb)
        elif self.climb is ClimbRepair.UNRELATED:
            span = sample.time - before.time if before else 0.0
            sample = replace(sample, climb=(sample.alt - before.alt) / span if before and span > 0 else 0.0)
        if self.dead_pitot:
            wind = sample.wind or Wind()
            speed = math.hypot(sample.v_north - wind.north, sample.v_east - wind.east, sample.climb)
            sample = replace(sample, airspeed=speed / true_airspeed_ratio(sample.amsl), true_airspeed=speed)
        return sample


class Inspection:
    def __init__(self) -> None:
        self._first: Sample | None = None  # This is the first sample of the window.
        self._last: Sample | None = None
        self._climbed = self._agreement = self._evidence = 0.0
        self._flown_s = self._dead_s = 0.0

    def see(self, sample: Sample) -> None:
        first = self._first
        last = self._last
        self._last = sample
        speed = math.hypot(sample.v_north, sample.v_east)
        if first is None or last is None or not 0 < sample.time - last.time < LONGEST_GAP_S or speed < MOVING:
            self._first = sample
            self._climbed = 0.0
            return
        span = sample.time - last.time
        self._climbed += (sample.climb + last.climb) / 2 * span
        self._flown_s = self._flown_s + span
        self._dead_s = self._dead_s + span * (sample.airspeed < DEAD_BELOW)
        if sample.time - first.time >= WINDOW_S:
            if abs(risen := sample.alt - first.alt) < 20 * (sample.time - first.time):  # More is a jump.
                self._agreement = self._agreement + risen * self._climbed
                self._evidence = self._evidence + risen**2
            self._first = sample
            self._climbed = 0.0

    def repairs(self, check_pitot: bool) -> Repairs:
        share = self._agreement / self._evidence if self._evidence > LEAST_EVIDENCE else 1.0
        climb = (
            ClimbRepair.UNRELATED
            if not 0.4 < abs(share) < 2.0
            else ClimbRepair.SOUND
            if share > 0
            else ClimbRepair.REVERSED
        )
        dead = self._dead_s > self._flown_s / 2
        return Repairs(climb, check_pitot and dead and self._flown_s > LEAST_FLIGHT_S)
