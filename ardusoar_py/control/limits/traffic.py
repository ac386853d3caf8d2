"""The manners of sharing a thermal: turn the way of whoever was there first, and keep away from their height.

This is no collision avoidance. It knows only of aircraft that say they are circling.
"""

import math
from dataclasses import dataclass, replace

from ardusoar_py.control.limits import Limit
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.orders import Orbit

HEIGHT_GAP = 30.0
# This is wider, so that a little error in a report neither breaks the gap nor ends the climb at once.
JOINING_GAP = 40.0
SAME_THERMAL = 100.0  # Two orbits whose edges are this near share a thermal.
ARRIVED = 80.0  # We have arrived within this many metres of our orbit.
DEPARTED = 160.0
LOOK_AHEAD_S = 4.0  # A hand-back takes this long to have an effect.
SENIOR_S = 4.0  # A lead smaller than this could be only the delay of a report, so then both give way.
HEARD_S = 15.0
MOST = 128


@dataclass(frozen=True, slots=True)
class Neighbour:
    """Another aircraft in a thermal, in our frame and on our clock."""

    time: float
    orbit: Orbit
    amsl: float
    climb: float
    since: float  # It got there at this time.

    def amsl_at(self, time: float) -> float:
        return self.amsl + self.climb * (time - self.time)


class Traffic:
    def __init__(self) -> None:
        self.since: float | None = None  # We reached the thermal that we are in at this time.
        self._neighbours: dict[str, Neighbour] = {}
        self._clockwise = True
        self._under_way = False

    def knows(self, name: str) -> bool:
        return name in self._neighbours

    def hear(self, name: str, neighbour: Neighbour | None) -> None:
        """None says that it has left its thermal."""
        self._neighbours.pop(name, None)
        if neighbour:
            self._neighbours[name] = neighbour
            if len(self._neighbours) > MOST:
                del self._neighbours[next(iter(self._neighbours))]

    def turned(self, now: Situation, orbit: Orbit) -> Orbit:
        """The orbit in the direction that its thermal calls for. Once there, nobody reverses in company."""
        if not (company := self._neighbours and self._company(now, orbit)):
            return orbit
        first = min(company, key=lambda neighbour: neighbour.since)
        return replace(orbit, clockwise=first.orbit.clockwise if self.since is None else self._clockwise)

    def objection(self, now: Situation, orbit: Orbit) -> str | None:
        sample = now.sample
        if not self._neighbours:
            return None
        if self._under_way and _distance(now, orbit) > DEPARTED:
            return None  # It is judged as we set out, and again on the way in, when the heights are no longer a guess.
        for other in self._company(now, orbit):
            if self.since is None:
                speed = max(sample.true_airspeed, 5.0)
                distance = _distance(now, orbit)
                times = (max(0.0, distance - ARRIVED) / speed, distance / speed + LOOK_AHEAD_S)
                gap = JOINING_GAP
                climb = -now.sink
            elif self.since < other.since - SENIOR_S:
                continue
            else:
                gap = HEIGHT_GAP
                times = (0.0, LOOK_AHEAD_S)
                climb = now.updraft - now.sink
            above = [sample.amsl + climb * span - other.amsl_at(sample.time + span) for span in times]
            if other.orbit.clockwise != orbit.clockwise or (min(above) < gap and max(above) > -gap):
                return Limit.TRAFFIC
        return None

    def follow(self, now: Situation, orbit: Orbit) -> None:
        """Call with each orbit that is flown for lift."""
        self._clockwise = orbit.clockwise
        self._under_way = True
        distance = _distance(now, orbit)
        if distance > DEPARTED:
            self.since = None
        elif distance < ARRIVED and self.since is None:
            self.since = now.sample.time

    def leave(self) -> None:
        self.since = None
        self._under_way = False

    def _company(self, now: Situation, orbit: Orbit) -> list[Neighbour]:
        return [
            other
            for other in self._neighbours.values()
            if now.sample.time - other.time < HEARD_S and _edge_to_edge(orbit, other.orbit) < SAME_THERMAL
        ]


def _distance(now: Situation, orbit: Orbit) -> float:
    return max(0.0, math.dist(now.sample.position, orbit.centre) - orbit.radius)


def _edge_to_edge(one: Orbit, other: Orbit) -> float:
    return math.dist(one.centre, other.centre) - one.radius - other.radius
