"""The stand-in's count of a hold's time or turns. Like ArduPlane's, it starts again on each entry to AUTO."""

import math

from ardusoar_py.model.geo import Point, bearing, wrap
from ardusoar_py.model.mission import LOITER_TIME, LOITER_TURNS, Item

JOINING = 20.0  # A hold is reached this many metres outside its circle.


class Hold:
    def __init__(self) -> None:
        self._reached_at: float | None = None
        self._angle = self._turned = 0.0

    def is_over(self, item: Item, time: float, here: Point, centre: Point, radius: float) -> bool:
        angle = bearing(centre, here)
        if self._reached_at is None:
            self._reached_at = time if math.dist(here, centre) < radius + JOINING else None
        else:
            self._turned += wrap(angle - self._angle)
        self._angle = angle
        if self._reached_at is None:
            return False
        if item.command == LOITER_TURNS:
            return abs(self._turned) > item.param1 * math.tau
        return item.command == LOITER_TIME and time - self._reached_at > item.param1
