"""The referee's own geometry, so that a fault in the flight code's cannot hide itself.

A place is a complex number: metres north of the field, plus metres east as the imaginary part.
"""

import math
from collections.abc import Sequence

import numpy as np

from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.model.mission import Item

EARTH_RADIUS = 6378137.0

_KEEP_IN = (mav.MAV_CMD_NAV_FENCE_POLYGON_VERTEX_INCLUSION, mav.MAV_CMD_NAV_FENCE_CIRCLE_INCLUSION)
_CIRCLES = (mav.MAV_CMD_NAV_FENCE_CIRCLE_INCLUSION, mav.MAV_CMD_NAV_FENCE_CIRCLE_EXCLUSION)


def place_of(item: Item, field_lat: float, field_lon: float) -> complex:
    north = math.radians(item.lat - field_lat)
    east = math.radians(math.remainder(item.lon - field_lon, 360)) * math.cos(math.radians(field_lat))
    return EARTH_RADIUS * complex(north, east)


def distance_from_line(place: complex, start: complex, end: complex) -> float:
    """To the nearest point between the two ends."""
    share = 0.0 if start == end else min(max(((place - start) / (end - start)).real, 0.0), 1.0)
    return abs(place - start - share * (end - start))


class Zones:
    """The polygons and circles of a list of fence items."""

    def __init__(self, items: Sequence[Item], field_lat: float, field_lon: float) -> None:
        self._circles: list[tuple[int, complex, float]] = []
        self._polygons: list[tuple[int, np.ndarray, np.ndarray]] = []
        corners: list[complex] = []
        for item in items:
            side = 1 if item.command in _KEEP_IN else -1
            place = place_of(item, field_lat, field_lon)
            if item.command in _CIRCLES:
                self._circles.append((side, place, item.param1))
            elif item.command != mav.MAV_CMD_NAV_FENCE_RETURN_POINT:
                corners.append(place)
                if len(corners) == item.param1:
                    self._polygons.append((side, np.array(corners), np.roll(corners, -1)))
                    corners = []

    def clearance(self, place: complex) -> float:
        """Metres to the nearest boundary, negative on its wrong side."""
        circles = [side * (radius - abs(place - centre)) for side, centre, radius in self._circles]
        polygons = [side * _depth_inside(place, starts, ends) for side, starts, ends in self._polygons]
        return min(circles + polygons, default=math.inf)


def _depth_inside(place: complex, starts: np.ndarray, ends: np.ndarray) -> float:
    edges = ends - starts
    shares = np.clip(((place - starts) / edges).real, 0.0, 1.0)
    distance = float(np.abs(place - starts - shares * edges).min())
    # Seen from inside, the edges go once right round.
    swept = np.angle((ends - place) * (starts - place).conjugate()).sum()
    return distance if abs(swept) > math.pi else -distance
