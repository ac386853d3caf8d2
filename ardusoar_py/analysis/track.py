"""The airborne part of a log, as columns: ten hours of it take about 30 MB."""

import math
from array import array
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.air import Wind
from ardusoar_py.model.arrays import Array, Mask
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.sample import MOTOR_ON, Sample

LONGEST_STEP_S = 15.0


@dataclass(frozen=True)
class Track:
    time: Array
    lat: Array
    lon: Array
    north: Array  # Places are measured from the first point.
    east: Array
    alt: Array  # This is the height above home.
    amsl: Array
    airspeed: Array
    true_airspeed: Array
    roll: Array
    heading: Array
    throttle: Array
    netto: Array  # It is NaN under power.
    wind_north: Array  # It is NaN where there is no estimate.
    wind_east: Array
    mode: Array  # It is -1 where the log gives no mode.
    current: Array  # This is in amps, and is NaN where it was not measured.
    searching: Array  # It is 1 while the service steers a glide. Only our own recordings show that.
    in_hand: Array  # It is NaN without ASOAR_HOME_ALT.
    ground: Array  # This is its height above home, or NaN where that is not known.
    on_slope: Array  # It is 1 while the service flies to a slope or along it.
    standing: Array  # This is the lift that the service put down to hills.
    piece: Array  # It changes at each gap or jump. Nothing may be differenced across one.

    def __len__(self) -> int:
        return len(self.time)

    @cached_property
    def motor(self) -> Mask:
        return self.throttle > MOTOR_ON

    @cached_property
    def energy(self) -> Array:
        """The height, with the airspeed turned into height too."""
        return self.alt + self.true_airspeed**2 / (2 * G)

    @cached_property
    def span(self) -> Array:
        """The seconds that each point stands for."""
        return np.where(np.diff(self.piece, prepend=-1) == 0, np.diff(self.time, prepend=0), 0.0)

    def between(self, start: float, end: float) -> slice:
        return slice(int(np.searchsorted(self.time, start)), int(np.searchsorted(self.time, end, side="right")))

    def index_at(self, time: float) -> int:
        return min(int(np.searchsorted(self.time, time)), len(self) - 1)

    def smooth(self, values: Array, seconds: float) -> Array:
        """A centred mean, which unlike the filter used in flight does not show lift later than it was met."""
        known = np.isfinite(values)
        sums, counts = (np.concatenate([[0], np.cumsum(column)]) for column in (np.where(known, values, 0), known))
        first = np.searchsorted(self.time, self.time - seconds / 2)
        last = np.searchsorted(self.time, self.time + seconds / 2, side="right")
        return np.where(known, (sums[last] - sums[first]) / np.maximum(counts[last] - counts[first], 1), np.nan)

    def runs(self, mask: Mask) -> list[slice]:
        """Each unbroken stretch where `mask` holds."""
        label = np.where(mask, self.piece, -1)
        edges = np.flatnonzero(np.diff(label, prepend=-1, append=-1)).tolist()
        return [slice(a, b) for a, b in pairwise(edges) if mask[a]]


class Extras(NamedTuple):
    """What only our own recordings know."""

    searching: bool = False
    in_hand: float | None = None
    ground: float = math.nan
    on_slope: bool = False
    standing: float = 0.0


class TrackBuilder:
    def __init__(self) -> None:
        self._values = array("d")
        self._frame: Frame | None = None
        self._time = -math.inf
        self._piece = 0

    def cut(self) -> None:
        self._piece += 1

    def add(
        self,
        s: Sample,
        netto: float,
        wind: Wind | None,
        mode: int,
        current: float = math.nan,
        extras: Extras = Extras(),  # noqa: B008
    ) -> None:
        if s.time <= self._time:
            return
        self._piece += s.time - self._time > LONGEST_STEP_S
        self._time = s.time
        self._frame = self._frame or Frame(s.lat, s.lon)
        air = wind.vector if wind and wind.speed else (math.nan, math.nan)
        place = (s.lat, s.lon, *self._frame.to_local(s.lat, s.lon), s.alt, s.amsl)
        motion = (s.airspeed, s.true_airspeed, s.roll, s.heading, s.throttle)
        in_hand = math.nan if extras.in_hand is None else extras.in_hand
        ground = s.alt - s.agl if s.agl is not None and math.isnan(extras.ground) else extras.ground
        more = (mode, current, extras.searching, in_hand, ground, extras.on_slope, extras.standing, self._piece)
        self._values.extend((s.time, *place, *motion, netto, *air, *more))

    def shift_of(self, sample: Sample) -> complex:
        """From the frame that the sample came in, to the track's."""
        place = self._frame.to_local(sample.lat, sample.lon) if self._frame else sample.position
        return complex(*place) - complex(*sample.position)

    def build(self) -> Track:
        return Track(*np.array(self._values).reshape(-1, len(fields(Track))).T.copy())


def netto_of(now: Situation | None) -> float:
    return now.lift.netto if now and now.gliding_s else math.nan
