"""The shapes and lives of simulated thermals."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ardusoar_py.model.geo import Point

Shape = Callable[[float, float], float]  # lift as a share of the strength, at offsets measured in radii


def gaussian(x: float, y: float) -> float:
    return math.exp(-(x * x + y * y))


def gedeon(x: float, y: float) -> float:
    """A core inside a ring of sink that returns all the air it lifts."""
    square = x * x + y * y
    return (1 - square) * math.exp(-square)


@dataclass(frozen=True, slots=True)
class Updraft:
    north: float  # where it stands when born, at `base` height
    east: float
    strength: float
    radius: float
    shape: Shape = gaussian
    drift: Point = (0.0, 0.0)  # m/s
    lean: Point = (0.0, 0.0)  # metres sideways for each metre above `base`
    base: float = 100.0
    born: float = 0.0
    life: float = math.inf
    stretch: float = 1.0  # of the long axis; the short one shrinks to keep the area
    angle: float = 0.0

    def centre(self, time: float, alt: float) -> Point:
        age, height = time - self.born, alt - self.base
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
