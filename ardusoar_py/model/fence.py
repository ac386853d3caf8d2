"""A geofence in local metres."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ardusoar_py.model.geo import Frame, Point, distance_to_segment
from ardusoar_py.model.mission import Item

# These are bits of FENCE_TYPE.
FENCE_CEILING = 1
FENCE_CIRCLE = 2
FENCE_ZONES = 4
FENCE_FLOOR = 8
ANY_INCLUSION = 2  # This is a bit of FENCE_OPTIONS.
# These are values of FENCE_ALT_MAX_TP and FENCE_ALT_MIN_TP.
ABOVE_SEA = 0
ABOVE_HOME = 1
ABOVE_ORIGIN = 2
ABOVE_TERRAIN = 3
INCLUDE_POLYGON = 5001
EXCLUDE_POLYGON = 5002
INCLUDE_CIRCLE = 5003
EXCLUDE_CIRCLE = 5004


@dataclass(frozen=True, slots=True)
class Circle:
    centre: Point
    radius: float
    keep_out: bool = False

    def clearance(self, point: Point) -> float:
        inside = self.radius - math.dist(point, self.centre)
        return -inside if self.keep_out else inside

    def path_clearance(self, start: Point, end: Point) -> float:
        if self.keep_out:
            return distance_to_segment(self.centre, start, end) - self.radius
        return min(self.clearance(start), self.clearance(end))


@dataclass(frozen=True, slots=True)
class Polygon:
    corners: tuple[Point, ...]
    keep_out: bool = False

    def _edges(self) -> Iterator[tuple[Point, Point]]:
        return zip(self.corners, self.corners[1:] + self.corners[:1], strict=True)

    def clearance(self, point: Point) -> float:
        inside = False
        for a, b in self._edges():
            if (a[1] > point[1]) != (b[1] > point[1]):
                inside ^= point[0] < a[0] + (point[1] - a[1]) * (b[0] - a[0]) / (b[1] - a[1])
        distance = min(distance_to_segment(point, a, b) for a, b in self._edges())
        return distance if inside != self.keep_out else -distance

    def path_clearance(self, start: Point, end: Point) -> float:
        for a, b in self._edges():
            if _side(a, b, start) != _side(a, b, end) and _side(start, end, a) != _side(start, end, b):
                return -1.0
        corners = min(distance_to_segment(corner, start, end) for corner in self.corners)
        return min(corners, self.clearance(start), self.clearance(end))


def _side(a: Point, b: Point, point: Point) -> bool:
    return (b[0] - a[0]) * (point[1] - a[1]) > (b[1] - a[1]) * (point[0] - a[0])


@dataclass(frozen=True, slots=True)
class Fence:
    """Clearances are metres to the nearest boundary, negative on its wrong side."""

    zones: tuple[Circle | Polygon, ...] = ()
    round_home: Circle | None = None
    any_inclusion: bool = False  # With this, to be inside one inclusion zone is enough.

    def __bool__(self) -> bool:
        return bool(self.zones or self.round_home)

    def clearance(self, point: Point) -> float:
        return self._least(lambda zone: zone.clearance(point))

    def path_clearance(self, start: Point, end: Point) -> float:
        return self._least(lambda zone: zone.path_clearance(start, end))

    def _least(self, measure: Callable[[Circle | Polygon], float]) -> float:
        inside = [measure(zone) for zone in self.zones if not zone.keep_out]
        outside = [measure(zone) for zone in self.zones if zone.keep_out]
        included = (max if self.any_inclusion else min)(inside, default=math.inf)
        return min(included, *outside, measure(self.round_home) if self.round_home else math.inf)


def zones_from(items: Sequence[Item], frame: Frame) -> tuple[Circle | Polygon, ...]:
    """The zones in a list of MAVLink fence items."""
    zones: list[Circle | Polygon] = []
    corners: list[Point] = []
    for item in items:
        point = frame.to_local(item.lat, item.lon)
        if item.command in (INCLUDE_CIRCLE, EXCLUDE_CIRCLE):
            zones.append(Circle(point, item.param1, item.command == EXCLUDE_CIRCLE))
        elif item.command in (INCLUDE_POLYGON, EXCLUDE_POLYGON):
            corners.append(point)
            if len(corners) >= max(item.param1, 3):
                zones.append(Polygon(tuple(corners), item.command == EXCLUDE_POLYGON))
                corners = []
    return tuple(zones)


def fence_of(kinds: int, items: Sequence[Item], frame: Frame | None, round_home: Circle | None, options: int) -> Fence:
    """`kinds` are the bits of FENCE_TYPE that are in force, and `options` is FENCE_OPTIONS."""
    zones = zones_from(items, frame) if kinds & FENCE_ZONES and frame else ()
    return Fence(zones, round_home if kinds & FENCE_CIRCLE else None, any_inclusion=bool(options & ANY_INCLUSION))
