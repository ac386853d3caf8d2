"""A fast run out of lift at the ceiling."""

import cmath
import math
from dataclasses import replace

from ardusoar_py.control.limits.envelope import flyable
from ardusoar_py.guidance.headroom import REACTION_S, THERMAL_WIDTH, escape_speed, headroom, rising
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.geo import bearing, distance_to_segment, offset, wrap
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.polar import bank_for
from ardusoar_py.settings.layers import Settings

LONGEST_S = 120.0
ROOM_TO_SPARE = 40.0
ON_A_SLOPE = 0.4  # m/s of standing lift
# How far to run, and whether to end in a steep turn. The later ones are for limits that leave little room.
RUNS = ((1.5 * THERMAL_WIDTH, False), (0.9 * THERMAL_WIDTH, False), (0.9 * THERMAL_WIDTH, True))
SHORT_RUNS = ((0.45 * THERMAL_WIDTH, True), (0.2 * THERMAL_WIDTH, True))


class Escape:
    """`route` is None when the mission is the better way out, or when the escape is over."""

    def __init__(self, now: Situation, settings: Settings) -> None:
        self._settings = settings
        self._began = now.sample.time
        self._core = now.sample.position
        self._strongest = now.updraft
        waypoint = now.room.waypoint
        wanted = bearing(self._core, waypoint) if waypoint else now.sample.track
        if now.standing and now.standing_here > ON_A_SLOPE:  # The other way out is over the crest, and into the lee.
            wanted = cmath.phase(now.standing.downhill(complex(*self._core)))
        self.route = self._plan(now, wanted)

    def follow(self, now: Situation) -> None:
        assert self.route is not None
        here = now.sample.position
        settings = self._settings
        elapsed = now.sample.time - self._began
        if now.updraft > self._strongest:
            self._core = here
            self._strongest = now.updraft
        in_lift = rising(now, settings) > 0
        from_core = math.dist(here, self._core)
        if distance_to_segment(self._core, here, now.room.waypoint or here) > from_core - 10:
            safe = not in_lift or headroom(now, settings) > ROOM_TO_SPARE
        else:  # the mission leads back into the lift, so first lose the height to cross it
            safe = headroom(replace(now, updraft=self._strongest), settings) > ROOM_TO_SPARE
        if elapsed > LONGEST_S or (safe and elapsed > REACTION_S):
            self.route = None
        elif now.room.objection(self.route, fleeing=True):  # The limits move with us, and another way may be open.
            self.route = self._plan(now, now.sample.track)
        elif in_lift and math.dist(here, self.route.centre) < 1.5 * self.route.radius:
            farther = self._plan(now, bearing(self._core, here), math.dist(self._core, self.route.centre) + 20)
            self.route = farther or (self.route if self._outsinks(now, self.route) else None)

    def _plan(self, now: Situation, wanted: float, from_core: float = 0.0) -> Orbit | None:
        """As nearly in the wanted direction as the limits allow."""
        sample = now.sample
        settings = self._settings
        for distance, steep in RUNS + SHORT_RUNS:
            for eighth in (0, 1, -1, 2, -2, 3, -3, 4):
                direction = wanted + eighth * math.tau / 8
                turn_right = wrap(direction - sample.track) > 0
                centre = offset(sample.position, direction, distance)
                wish = Orbit(*centre, 0.0, turn_right, escape_speed(settings), steep)
                route = flyable(wish, settings, sample.amsl, now.slowest)
                helps = (distance, steep) in RUNS or self._outsinks(now, route)
                if helps and math.dist(centre, self._core) > from_core and not now.room.objection(route, fleeing=True):
                    return route
        return None

    def _outsinks(self, now: Situation, route: Orbit) -> bool:
        """Whether flying round this circle would lose height even in the lift that is here."""
        airspeed = route.airspeed or now.sample.airspeed
        return now.aircraft.polar.sink(airspeed, bank_for(airspeed, route.radius)) > now.updraft
