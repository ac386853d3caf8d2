"""What we believe about the air."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from ardusoar_py.model.geo import Point

if TYPE_CHECKING:  # Loading numpy is slow.
    from ardusoar_py.model.arrays import Array, Places


@dataclass(frozen=True, slots=True)
class Wind:
    """The velocity of the air: where it goes, not where it comes from."""

    north: float = 0.0
    east: float = 0.0
    source: str = "none"
    sigma: float = 5.0  # This is one standard deviation on each axis, in m/s.

    @property
    def vector(self) -> Point:
        return self.north, self.east

    @property
    def speed(self) -> float:
        return math.hypot(self.north, self.east)

    @property
    def from_degrees(self) -> float:
        return math.degrees(math.atan2(-self.east, -self.north)) % 360.0


@dataclass(frozen=True, slots=True)
class Lift:
    """One variometer reading, with the time and place that it belongs to."""

    time: float
    north: float
    east: float
    alt: float
    netto: float  # This is the air's vertical speed. It is too high while the motor runs.
    energy_rate: float  # This is the climb, with changes of airspeed taken out.
    sink: float  # This is what the polar says at this airspeed and bank.
    span: float  # The reading covers this many seconds.


@dataclass(frozen=True, slots=True)
class Thermal:
    """A bell of lift, `strength` at its core and 1/e of that at `radius`, as it stood at `time`."""

    north: float
    east: float
    strength: float
    radius: float
    time: float = 0.0
    drift: Point = (0.0, 0.0)  # This is in m/s.

    def lift_at(self, distance: float) -> float:
        return self.strength * math.exp(-((distance / self.radius) ** 2))

    def centre_at(self, time: float) -> Point:
        age = time - self.time
        return self.north + self.drift[0] * age, self.east + self.drift[1] * age


class LiftMap(Protocol):
    def lift_and_doubt(self, centres: "Places", radius: float) -> "tuple[Array, Array]":
        """The mean lift round each circle, and a doubt that runs from 0 to 1."""
