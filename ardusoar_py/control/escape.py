"""A fast run out of lift at the ceiling."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ardusoar_py.control.fast_turn import downwind_radius, ways_to
from ardusoar_py.control.limits.envelope import flyable
from ardusoar_py.guidance.headroom import REACTION_S, THERMAL_WIDTH, escape_speed, headroom, rising
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.geo import Point, bearing, distance_to_segment, offset, wrap
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.polar import bank_for
from ardusoar_py.settings.layers import Settings

LONGEST_S = 120.0
LONGEST_WAIT_S = 8.0  # A run that is over waits this long for a heading from which the mission can turn safely.
SAME_LIFT_S = 10.0  # A run that begins this soon after the last is from the same thermal.
LEEWAY = 8.0  # A new route needs this many metres to spare, or the next gust would break it off.
ROOM_TO_SPARE = 40.0
ROUND_A_CIRCLE = 0.7  # A fast circle is wide, so it meets only this share of the lift at a core.
ON_A_SLOPE = 0.4  # This many m/s of standing lift show a slope.
# How far to run, and whether to end in a steep turn. The later ones are for limits that leave little room.
RUNS = ((1.5 * THERMAL_WIDTH, False), (0.9 * THERMAL_WIDTH, False), (0.9 * THERMAL_WIDTH, True))
SHORT_RUNS = ((0.45 * THERMAL_WIDTH, True), (0.2 * THERMAL_WIDTH, True))


class Escape:
    """`route` is None when the mission is the better way out, or when the escape is over."""

    def __init__(self, now: Situation, settings: Settings, before: "Escape | None") -> None:
        self._settings = settings
        self._began = now.sample.time
        self._time: float = now.sample.time
        self._core: Point = now.sample.position
        self._strongest: float = now.updraft
        self._safe_s = 0.0
        self.route: Orbit | None
        if before and 0 <= self._time - before._time < SAME_LIFT_S and before._strongest > now.updraft:
            self._core = before._core
            self._strongest = before._strongest
            # To cross the core again is the last resort, but a fast crossing beats the mission's slow one.
            self.route = self._plan_onward(now, 0.0) or self._spiral(now) or self._plan(now, self._best_way_out(now))
        else:
            self.route = self._plan(now, self._best_way_out(now)) or self._spiral(now)

    def follow(self, now: Situation) -> None:
        assert self.route is not None
        here = now.sample.position
        settings = self._settings
        self._time = now.sample.time
        elapsed = self._time - self._began
        if now.updraft > self._strongest:
            self._core = here
            self._strongest = now.updraft
        in_lift = rising(now, settings) > 0
        from_core = math.dist(here, self._core)
        band = now.room.ceiling - now.room.floor
        spare = min(ROOM_TO_SPARE, band / 4)
        if distance_to_segment(self._core, here, now.room.waypoint or here) > from_core - 10:
            safe = not in_lift or headroom(now, settings) > spare
        else:  # The mission leads back into the lift, so we first lose the height to cross it.
            is_low = not in_lift and now.sample.energy_height < now.room.floor + band / 2
            safe = is_low or headroom(replace(now, updraft=self._strongest), settings) > spare
        self._safe_s = self._safe_s + now.lift.span if safe and elapsed > REACTION_S else 0.0
        has_waited = elapsed > LONGEST_S or self._safe_s > LONGEST_WAIT_S
        if has_waited or (self._safe_s and self._may_hand_back(now, self.route)):
            self.route = None
        elif self._objection(now, self.route):  # The limits move with us, and another way may be open.
            self.route = self._plan(now, now.sample.track) or (self._spiral(now) if in_lift else None)
        elif in_lift and math.dist(here, self.route.centre) < 1.5 * self.route.radius:
            farther = self._plan_onward(now, math.dist(self._core, self.route.centre) + 20)
            self.route = farther or (self.route if self._helps(now, self.route) else self._spiral(now))

    def _best_way_out(self, now: Situation) -> float:
        if now.standing and now.standing_here > ON_A_SLOPE:  # The other way out is over the crest, and into the lee.
            return cmath.phase(now.standing.downhill(complex(*self._core)))
        return bearing(self._core, now.room.waypoint) if now.room.waypoint else now.sample.track

    def _plan(self, now: Situation, wanted: float) -> Orbit | None:
        return next((route for route in self._runs(now, wanted) if self._is_open(now, route)), None)

    def _plan_onward(self, now: Situation, from_core: float) -> Orbit | None:
        """It ends farther than that from the core, and does not lead back through it."""
        here = now.sample.position
        for route in self._runs(now, bearing(self._core, here)):
            is_onward = math.dist(route.centre, self._core) > from_core and not self._leads_back(here, route.centre)
            if is_onward and self._is_open(now, route):
                return route
        return None

    def _runs(self, now: Situation, wanted: float) -> Iterator[Orbit]:
        """The longest come first, and of those the nearest to the wanted direction."""
        sample = now.sample
        settings = self._settings
        for distance, steep in RUNS + SHORT_RUNS:
            for eighth in (0, 1, -1, 2, -2, 3, -3, 4):
                direction = wanted + eighth * math.tau / 8
                turn_right = wrap(direction - sample.track) > 0
                centre = offset(sample.position, direction, distance)
                wish = Orbit(*centre, 0.0, turn_right, escape_speed(settings), steep)
                route = flyable(wish, settings, sample.amsl, now.slowest)
                if (distance, steep) in RUNS or self._helps(now, route):
                    yield route

    def _leads_back(self, here: Point, centre: Point) -> bool:
        return distance_to_segment(self._core, here, centre) < min(math.dist(self._core, here), THERMAL_WIDTH) / 2

    def _spiral(self, now: Situation) -> Orbit | None:
        """With no room to run, a fast, steep circle may still fit beside the aircraft, or round its hold."""
        sample = now.sample
        wish = Orbit(*sample.position, 0.0, True, escape_speed(self._settings), True)
        circle = flyable(wish, self._settings, sample.amsl, now.slowest)
        if not self._helps(now, circle):
            return None
        sides = (1, -1) if sample.roll >= 0 else (-1, 1)
        centres = [offset(sample.position, sample.track + side * math.pi / 2, circle.radius) for side in sides]
        centres += [now.room.waypoint] if now.room.holding and now.room.waypoint else []
        for centre in centres:
            turn_right = wrap(bearing(sample.position, centre) - sample.track) > 0
            route = replace(circle, north=centre[0], east=centre[1], clockwise=turn_right)
            if self._is_open(now, route):
                return route
        return None

    def _helps(self, now: Situation, route: Orbit) -> bool:
        """Whether to fly round this circle beats a hand-back. A hold would go round in the same lift, and slowly."""
        airspeed = route.airspeed or now.sample.airspeed
        sink = now.aircraft.polar.sink(airspeed, bank_for(airspeed, route.radius))
        return now.room.holding or sink > ROUND_A_CIRCLE * now.updraft

    def _is_open(self, now: Situation, route: Orbit) -> bool:
        """Most routes fail on their circle alone, which is far quicker to try than the way there."""
        return not self._objection(now, route, leeway=LEEWAY) and self._may_turn_for(now, route, route)

    def _may_hand_back(self, now: Situation, route: Orbit) -> bool:
        """The mission would make its first turn at the speed of the run."""
        north, east = now.room.waypoint or route.centre
        return self._may_turn_for(now, route, replace(route, north=north, east=east))

    def _may_turn_for(self, now: Situation, route: Orbit, aim: Orbit) -> bool:
        return not any(self._objection(now, route, way) for way in ways_to(aim, now))

    def _objection(self, now: Situation, route: Orbit, way: Sequence[Point] = (), leeway: float = 0.0) -> str | None:
        as_flown = replace(route, radius=downwind_radius(route, now, self._settings) + leeway)
        return now.room.objection(as_flown, fleeing=True, way=way)
