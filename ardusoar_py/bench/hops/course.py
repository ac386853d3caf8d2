"""How far a hop has got round its route, and what luck lay ahead of it."""

import cmath

from ardusoar_py.model.geo import Point
from ardusoar_py.model.wind_triangle import seconds_to_cross
from ardusoar_py.sim.air import Air

STATION = 100.0  # The luck is read at places this many metres apart.
UNSEEN = 500.0  # Lift this many metres ahead has next to nothing in common with what the aircraft has felt.
USUAL_PACE = 0.6  # We guess when a station will be reached from this share of the cruising speed.


class Course:
    """A closed route. Progress is weighed by the wind, so that a hop which ends on the upwind leg is not punished."""

    def __init__(self, corners: tuple[Point, ...], wind: Point, speed: float) -> None:
        self._corners = [complex(*corner) for corner in corners]
        self._wind = complex(*wind)
        self._speed = speed
        legs = [corner - self._corners[at - 1] for at, corner in enumerate(self._corners)]
        self._lengths = [abs(leg) for leg in legs]
        self._seconds = [seconds_to_cross(leg, self._wind, speed) for leg in legs]

    def progress(self, reached: int, here: Point) -> float:
        """In metres, once that many waypoints are reached. Over a whole lap it is the lap's true length."""
        count = len(self._corners)
        to_go = seconds_to_cross(self._corners[reached % count] - complex(*here), self._wind, self._speed)
        seconds = sum(self._seconds[leg % count] for leg in range(reached + 1)) - to_go
        return seconds * sum(self._lengths) / sum(self._seconds)

    def along(self, reached: int, here: Point) -> float:
        """In metres over the ground."""
        count = len(self._corners)
        to_go = abs(self._corners[reached % count] - complex(*here))
        return sum(self._lengths[leg % count] for leg in range(reached + 1)) - to_go

    def place(self, along: float) -> complex:
        along %= sum(self._lengths)
        for at, length in enumerate(self._lengths):
            if along <= length:
                start = self._corners[at - 1]
                return start + cmath.rect(along, cmath.phase(self._corners[at] - start))
            along -= length
        return self._corners[-1]


class Luck:
    """The lift that lay in wait along the route, read while it was still too far off for anyone to know of it.

    So its mean is zero whatever the strategy does, and it can be taken out of a score as a control variate.
    """

    def __init__(self, course: Course, sky: Air, speed: float, start: float, seconds: float) -> None:
        self._course = course
        self._sky = sky
        self._speed = speed
        self._ends_at = seconds
        self._next = start + UNSEEN
        self.height = 0.0  # A straight glide through it all would have won this many metres.

    def look_ahead(self, time: float, along: float, alt: float) -> None:
        while along + UNSEEN >= self._next:
            place = self._course.place(self._next)
            arrival = time + UNSEEN / (USUAL_PACE * self._speed)
            if arrival < self._ends_at:
                self.height += self._sky.air(arrival, place.real, place.imag, alt)[2] * STATION / self._speed
            self._next += STATION
