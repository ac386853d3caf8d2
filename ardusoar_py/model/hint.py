"""A thermal as another aircraft reports it."""

from dataclasses import dataclass

from ardusoar_py.model.air import Thermal
from ardusoar_py.model.geo import Point


@dataclass(frozen=True, slots=True)
class Hint(Thermal):
    alt: float = 0.0  # This is the finder's height above our home.
    lean: Point = (0.0, 0.0)  # The thermal moves this many metres sideways for each metre up.

    def at_height(self, alt: float) -> Thermal:
        north, east = self.north + self.lean[0] * (alt - self.alt), self.east + self.lean[1] * (alt - self.alt)
        return Thermal(north, east, self.strength, self.radius, self.time, self.drift)
