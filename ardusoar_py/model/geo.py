"""Flat-earth geometry over the few kilometres that a flight covers."""

import math
from dataclasses import dataclass, field

METRES_PER_DEGREE = math.radians(6378137.0)

Point = tuple[float, float]  # A point is north and east.


def wrap(angle: float) -> float:
    """The same angle between -pi and pi."""
    return (angle + math.pi) % math.tau - math.pi


def bearing(start: Point, end: Point) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])


def offset(start: Point, direction: float, distance: float) -> Point:
    return start[0] + distance * math.cos(direction), start[1] + distance * math.sin(direction)


def nearest_on_segment(point: Point, start: Point, end: Point) -> Point:
    north, east = end[0] - start[0], end[1] - start[1]
    length2 = north * north + east * east
    if length2 < 1e-9:
        return start
    along = ((point[0] - start[0]) * north + (point[1] - start[1]) * east) / length2
    along = 0.0 if along < 0 else 1.0 if along > 1 else along
    return start[0] + along * north, start[1] + along * east


def distance_to_segment(point: Point, start: Point, end: Point) -> float:
    return math.dist(point, nearest_on_segment(point, start, end))


def ground_speed(airspeed: float, track: float, wind: Point) -> float:
    """Speed made good along `track`. Zero or less where the wind forbids that track."""
    tail = wind[0] * math.cos(track) + wind[1] * math.sin(track)
    cross = wind[1] * math.cos(track) - wind[0] * math.sin(track)
    return tail + math.sqrt(airspeed**2 - cross**2) if abs(cross) < airspeed else 0.0


def _wrap_degrees(angle: float) -> float:
    return (angle + 180.0) % 360.0 - 180.0


@dataclass(frozen=True, slots=True)
class Frame:
    """Metres north and east of an origin. Continuous across the date line."""

    lat: float
    lon: float
    _east_scale: float = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_east_scale", METRES_PER_DEGREE * max(math.cos(math.radians(self.lat)), 0.01))

    def to_local(self, lat: float, lon: float) -> Point:
        return (lat - self.lat) * METRES_PER_DEGREE, _wrap_degrees(lon - self.lon) * self._east_scale

    def to_global(self, north: float, east: float) -> tuple[float, float]:
        return self.lat + north / METRES_PER_DEGREE, _wrap_degrees(self.lon + east / self._east_scale)
