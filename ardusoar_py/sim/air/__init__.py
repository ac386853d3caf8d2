"""Skies. Each depends on seed, place and time alone, so that every aircraft under one seed meets the same air."""

from collections.abc import Callable
from typing import Protocol

from ardusoar_py.model.geo import Point
from ardusoar_py.model.sample import Vector
from ardusoar_py.sim.air.convection import ConvectiveSky
from ardusoar_py.sim.air.sky import Sky


class Air(Protocol):
    def wind(self, alt: float) -> Point:
        """The mean wind at this height."""

    def air(self, time: float, north: float, east: float, alt: float) -> Vector:
        """The velocity of the air: north, east and up."""


CONVECTIVE = "convective"
DRAWN = "drawn"

STRENGTHS = {"weak": 0.65, "fair": 1.0, "strong": 1.35}  # These are shares of the average day's lift.

# Each makes a day from a seed. It may be given `winds`, the least and the most, and a `strength`.
SKIES: dict[str, Callable[..., Air]] = {CONVECTIVE: ConvectiveSky.of_the_day, DRAWN: Sky.of_the_day}
