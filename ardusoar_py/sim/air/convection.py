"""A convective day: the pattern of cells at the day's size and strength, blown over ground that heats unevenly."""

import math
import random
from bisect import bisect
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ardusoar_py.model.arrays import Array
from ardusoar_py.model.geo import Point, offset
from ardusoar_py.model.sample import Vector
from ardusoar_py.sim.air.cells import CELL, FRAME, LEVELS, RISE, SIDE, Cells, random_spectrum
from ardusoar_py.sim.air.sky import sheared
from ardusoar_py.sim.air.turbulence import Turbulence

USUAL_WINDS = (1.0, 4.0)
VIGOURS = (1.2, 2.5)
GUSTS = 0.18  # This share of the vigour is in eddies too small for the pattern.
LONGEST_GUST = 80.0  # This is in metres.
GUST_LAYER = 40.0  # Gusts fade out below this height.
# The ground's patches are this many depths wide, and differ by this share.
FIELDS = 1.5
HOT_GROUND = 0.25

_HEIGHTS = [level.height for level in LEVELS]


@dataclass(frozen=True)
class Day:
    wind: Point = (0.0, 0.0)  # This is north and east.
    shear: float = 0.0  # This is the exponent of the power law.
    vigour: float = 1.8  # This is Deardorff's velocity scale, in m/s.
    depth: float = 1000.0  # The ground stirs a layer this deep.
    carried: float = 0.85  # The pattern moves at this share of the wind.

    @staticmethod
    def drawn(seed: int, winds: tuple[float, float] = USUAL_WINDS, strength: float | None = None) -> "Day":
        draw = random.Random(f"day {seed}")
        direction = draw.uniform(0, math.tau)
        speed = draw.uniform(*winds)
        vigour = draw.uniform(*VIGOURS)
        if strength:
            vigour = strength * sum(VIGOURS) / 2
        return Day(
            wind=offset((0.0, 0.0), direction, speed),
            shear=draw.uniform(0.03, 0.15),
            vigour=vigour,
            depth=(600 + 250 * vigour) * draw.uniform(0.85, 1.15),
            carried=draw.uniform(0.75, 1.05),
        )


class ConvectiveSky:
    def __init__(self, day: Day, seed: int) -> None:
        self.day = day
        draw = np.random.default_rng([seed, 2])
        self._cells = Cells(draw)
        self._ground: list[list[float]] = np.tanh(np.fft.irfft2(random_spectrum(draw, FIELDS))).tolist()
        self._gusts = Turbulence(seed, GUSTS * day.vigour, LONGEST_GUST)
        self._corners = lru_cache(maxsize=256)(self._find_corners)

    @staticmethod
    def of_the_day(
        seed: int, winds: tuple[float, float] = USUAL_WINDS, strength: float | None = None
    ) -> "ConvectiveSky":
        return ConvectiveSky(Day.drawn(seed, winds, strength), seed)

    def wind(self, alt: float) -> Point:
        return sheared(self.day.wind, self.day.shear, alt)

    def air(self, time: float, north: float, east: float, alt: float) -> Vector:
        day = self.day
        alt = max(alt, 0.0)
        (wind_north, wind_east) = day.wind
        vigour = day.vigour
        cell = CELL * day.depth
        # The air here left the ground upwind, over a field that is warmer or cooler than the rest.
        risen_s = alt / (RISE * vigour)
        heat = 1 + HOT_GROUND * self._warmth((north - wind_north * risen_s) / cell, (east - wind_east * risen_s) / cell)

        north, east = north - day.carried * wind_north * time, east - day.carried * wind_east * time
        flow = self._pattern(time * vigour / day.depth / FRAME, alt / day.depth, north / cell, east / cell)
        gust = self._gusts.gust(time, north, east, alt)
        (mean_north, mean_east) = self.wind(alt)
        rough = min(1.0, alt / GUST_LAYER) * (0.75 + 0.35 * max(flow[2], 0.0))  # Lift is rougher than sink.
        return (
            mean_north + vigour * flow[0] + rough * gust[0],
            mean_east + vigour * flow[1] + rough * gust[1],
            vigour * heat * flow[2] + rough * gust[2],
        )

    def _warmth(self, rows: float, columns: float) -> float:
        (row, ahead) = divmod(rows, 1)
        (column, across) = divmod(columns, 1)
        left, right = int(column) % SIDE, int(column + 1) % SIDE
        near, far = self._ground[int(row) % SIDE], self._ground[int(row + 1) % SIDE]
        here, there = (line[left] + (line[right] - line[left]) * across for line in (near, far))
        return here + (there - here) * ahead

    def _pattern(self, frames: float, height: float, rows: float, columns: float) -> list[float]:
        level = min(bisect(_HEIGHTS, height), len(_HEIGHTS) - 1) - 1
        up = min(1.0, (height - _HEIGHTS[level]) / (_HEIGHTS[level + 1] - _HEIGHTS[level]))
        (frame, later) = divmod(frames, 1)
        (row, ahead) = divmod(rows, 1)
        (column, across) = divmod(columns, 1)
        when = ((1 - later) * (1 - up), (1 - later) * up, later * (1 - up), later * up)
        where = ((1 - ahead) * (1 - across), (1 - ahead) * across, ahead * (1 - across), ahead * across)
        corners = self._corners(int(frame), level, int(row), int(column))
        flow: list[float] = corners.dot(where).dot(when).tolist()
        return flow

    def _find_corners(self, frame: int, level: int, row: int, column: int) -> Array:
        """By component, then frame and level, then row and column."""
        rows, columns = np.array([row, row, row + 1, row + 1]) % SIDE, np.array([column, column + 1] * 2) % SIDE
        layers = [self._cells.layer(frame + later, level + up) for later in (0, 1) for up in (0, 1)]
        return np.ascontiguousarray(np.array([layer[rows, columns] for layer in layers]).transpose(2, 0, 1))
