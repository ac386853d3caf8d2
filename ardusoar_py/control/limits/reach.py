"""How far from home the height and the battery together can bring the aircraft back."""

import math

from ardusoar_py.control.interrupted import Leg
from ardusoar_py.model.geo import Point
from ardusoar_py.model.glide_cone import GlideCone
from ardusoar_py.model.known import KnownAircraft

ROOM = 40.0  # One circle's width and a poor start cost about this many metres of height.


class Reach:
    def __init__(self) -> None:
        self._cone: GlideCone | None = None
        self._left_at: Point | None = None
        self._left_alt = 0.0
        self._allowed = 0.0

    def update(
        self, glide: GlideCone | None, usable: float | None, aircraft: KnownAircraft, leg: Leg, alt: float
    ) -> None:
        """`glide` arrives home at the floor, and `usable` is the charge in amp-seconds."""
        if leg.start != self._left_at:
            self._left_at = leg.start
            self._left_alt = alt
        if glide is None or usable is None or aircraft.amps.most <= 0:
            self._cone = None
            return
        # Each amp-second wins the climb, and the sink that it makes up for.
        metres = (aircraft.climb.least + aircraft.sink.least) / aircraft.amps.most
        sink = glide.sink + metres * aircraft.idle_amps.most
        self._cone = cone = glide._replace(arrival=glide.arrival - metres * usable, sink=sink)
        # Where the mission has itself gone out of reach, a climb can only help. It must not make things worse.
        self._allowed = max(0.0, cone.needed(leg.start) - self._left_alt + ROOM)

    def is_beyond(self, here: Point, place: Point, radius: float, alt: float) -> bool:
        """Whether the far side of a circle there would be out of reach."""
        cone = self._cone
        if cone is None:
            return False
        distance = math.dist(here, place)
        if distance > radius and cone.needed(place) < cone.needed(here):
            return False  # Any glide that leads home is welcome.
        arrival = alt - max(0.0, distance - radius) * cone.sink / cone.speed
        return cone.needed(cone.far_side(place, radius)) - arrival > self._allowed
