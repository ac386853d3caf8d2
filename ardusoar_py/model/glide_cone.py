"""The height from which the aircraft can still glide home."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ardusoar_py.model.geo import Point, bearing, ground_speed, offset

LEAST_HEADWAY = 0.1  # This is a share of the airspeed, so that a wind too strong to beat still gives a number.


class Havens(NamedTuple):
    """Home and the rally points, chosen between as RTL does."""

    home: Point
    rallies: tuple[Point, ...] = ()
    home_too: bool = False  # This is RALLY_INCL_HOME.
    reach: float = 0.0  # A rally point beyond this does not count. Zero means no limit.
    heights: tuple[float, ...] = ()  # These are the rally points' heights above home.

    def height_at(self, haven: Point, at_home: float) -> float:
        """At which RTL arrives."""
        return dict(zip(self.rallies, self.heights, strict=False)).get(haven, at_home)

    def nearest(self, place: Point) -> Point:
        near = [rally for rally in self.rallies if not 0 < self.reach < math.dist(place, rally)]
        near += [self.home] * (self.home_too or not near)
        return min(near, key=lambda haven: math.dist(place, haven))


class GlideCone(NamedTuple):
    havens: Havens
    arrival: float  # This is a height above home.
    speed: float  # This is true airspeed.
    sink: float  # This includes the margin for sinking air.
    wind: Point
    over_hills: Callable[[complex], float] | None = None  # It gives the height that the ground on the way calls for.

    def far_side(self, centre: Point, radius: float) -> Point:
        return offset(centre, bearing(self.havens.nearest(centre), centre), radius)

    def needed(self, place: Point) -> float:
        haven = self.havens.nearest(place)
        headway = max(ground_speed(self.speed, bearing(place, haven), self.wind), LEAST_HEADWAY * self.speed)
        needed = self.arrival + math.dist(place, haven) * self.sink / headway
        return max(needed, self.over_hills(complex(*place))) if self.over_hills else needed
