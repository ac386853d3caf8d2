"""The shapes and lives of simulated thermals."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ardusoar_py.model.geo import Point

Shape = Callable[[float, float], float]  # It gives the lift as a share of the strength, at offsets measured in radii.


def gaussian(x: float, y: float) -> float:
    return math.exp(-(x * x + y * y))


def gedeon(x: float, y: float) -> float:
    """A core inside a ring of sink that returns all the air it lifts."""
    square = x * x + y * y
    return (1 - square) * math.exp(-square)


def four_cell(x: float, y: float) -> float:
    """A wide, flat thermal that shows four of Gedeon's cells, each a third of a radius, along any diameter."""
    out = 3 * math.hypot(x, y)
    inner, outer = gedeon(out - 2 / 3, 0) + gedeon(out + 2 / 3, 0), gedeon(out - 2, 0) + gedeon(out + 2, 0)
    return 4 / 3 * inner + 13 / 11 * outer  # These weights bring the middle of each cell to 1.


class ThermalCore(NamedTuple):
    x: float
    y: float
    share: float  # This is a share of the thermal's strength.
    radius: float


@dataclass(frozen=True, slots=True)
class MultiCore:
    """A Gaussian with half-sine cores laid on it."""

    cores: tuple[ThermalCore, ...]

    def __call__(self, x: float, y: float) -> float:
        lift = gaussian(x, y)
        for core in self.cores:
            out = math.hypot(x - core.x, y - core.y)
            if out < core.radius:
                lift += core.share * math.cos(math.pi / 2 * out / core.radius)
        return lift


@dataclass(frozen=True, slots=True)
class Updraft:
    north: float  # It stands here when it is born, at `base` height.
    east: float
    strength: float
    radius: float
    shape: Shape = gaussian
    drift: Point = (0.0, 0.0)  # This is in m/s.
    lean: Point = (0.0, 0.0)  # It moves this many metres sideways for each metre above `base`.
    base: float = 100.0
    born: float = 0.0
    life: float = math.inf
    stretch: float = 1.0  # The long axis is stretched by this, and the short one shrinks to keep the area.
    angle: float = 0.0

    def centre(self, time: float, alt: float) -> Point:
        age = time - self.born
        height = alt - self.base
        return (
            self.north + self.drift[0] * age + self.lean[0] * height,
            self.east + self.drift[1] * age + self.lean[1] * height,
        )

    def vigour(self, time: float) -> float:
        """From 0 to 1: it grows for a fifth of its life, and dies over the last third."""
        if self.life == math.inf:
            return 1.0
        age = (time - self.born) / self.life
        share = max(0.0, min(1.0, 5 * age, 3 * (1 - age)))
        return share * share * (3 - 2 * share)

    def lift(self, time: float, north: float, east: float, alt: float) -> float:
        centre = self.centre(time, alt)
        x, y = (north - centre[0]) / self.radius, (east - centre[1]) / self.radius
        if x * x + y * y > 12 * self.stretch**2:
            return 0.0
        if self.stretch != 1 or self.angle:
            cos, sin = math.cos(self.angle), math.sin(self.angle)
            x, y = (x * cos + y * sin) / self.stretch, (y * cos - x * sin) * self.stretch
        return self.strength * self.vigour(time) * self.shape(x, y)


def draw_multi_core(draw: random.Random, radius: float = 100.0) -> Updraft:
    """A thermal near the origin, from Bird and Langelaan's Table 1. That table leaves out the Gaussian's radius."""

    def normal(mean: float, sigma: float, low: float, high: float) -> float:
        return min(max(draw.gauss(mean, sigma), low), high)

    north, east = normal(0, 3, -10, 10), normal(0, 3, -10, 10)
    strength = normal(2, 1, -1.33, 5.33)
    cores = tuple(
        ThermalCore(
            x=(normal(0, 27, -53, 53) - north) / radius,
            y=(normal(0, 27, -53, 53) - east) / radius,
            share=normal(0.5, 0.25, -0.333, 1.333) / strength,
            radius=normal(30, 20, 0, 97) / radius,
        )
        for _ in range(draw.randint(0, 5))
    )
    return Updraft(north, east, strength, radius, MultiCore(cores))
