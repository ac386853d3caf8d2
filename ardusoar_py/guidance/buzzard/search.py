"""Turning aside from the mission, when low, for air that is likelier to hold a thermal."""

import math
from collections import deque

import numpy as np

from ardusoar_py.estimation.thermal.prospects import BEARINGS, DISTANCES, MERGED, prospects
from ardusoar_py.estimation.updraft import Reading
from ardusoar_py.guidance.buzzard.thresholds import Thresholds
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.geo import Point, bearing, offset, wrap
from ardusoar_py.model.orders import Orbit
from ardusoar_py.settings.layers import Settings

TRAIL, LEAST_TRAIL = 16 * MERGED, 5 * MERGED  # readings
FINDS_PER_M = 0.7e-3  # what any glide is worth, and so what a longer one must beat
TURN_COST = 15.0  # metres of glide for each radian
BETTER_LOW, BETTER_HIGH = 0.003, 0.04  # the added chance of a thermal for which we leave the mission
DOUBTING = 4.0  # times BETTER_HIGH, on a day that has given nothing
STAY = 0.4  # of that, to go on with a search
PATIENCE_S, REGAINED_S = 200.0, 1800.0  # fruitless searching that adds BETTER_HIGH, and how long it counts
LOWEST = 25.0  # metres above the floor; a thermal found any lower could not be circled
AIM, RADIUS = 120.0, 30.0  # far enough that the autopilot flies straight at it
ROOM_S = 80.0  # of drift; a thermal that would leave the limits any sooner is not worth searching for
CIRCLING_COST = 1.5  # sinks, by which a core must beat the climb that it gives
RING = 2.5  # radii, within which the sink is that of the thermal just left


class Searcher:
    def __init__(self, settings: Settings, thresholds: Thresholds) -> None:
        self._settings, self._thresholds = settings, thresholds
        self._trail: deque[Reading] = deque(maxlen=TRAIL)
        self._left: Thermal | None = None
        self._count = 0
        self._aim: Orbit | None = None
        self._fruitless_s = 0.0

    def note(self, reading: Reading) -> None:
        left, trail = self._left, self._trail
        span = reading.time - trail[-1].time if trail else 0.0
        self._fruitless_s = self._fruitless_s * math.exp(-span / REGAINED_S) + (span if self._aim else 0.0)
        if span > 5.0:
            trail.clear()
        if left is None or math.dist((reading.north, reading.east), left.centre_at(reading.time)) > RING * left.radius:
            self._left = None
            trail.append(reading)

    def circled(self, thermal: Thermal | None, climbed: bool) -> None:
        self._trail.clear()
        self._left, self._aim = thermal, None
        if climbed:
            self._fruitless_s = 0.0

    def aim(self, now: Situation, wind: Point) -> Orbit | None:
        """Call with each reading. None when the mission's own way is as good as any."""
        spare, highest = now.sample.alt - now.room.floor, self._settings["ASOAR_SEARCH_ALT"]
        self._count += 1
        if not (now.gliding_s and now.room.waypoint and LOWEST < spare < highest and len(self._trail) >= LEAST_TRAIL):
            self._aim = None
        elif self._count % MERGED == 0:
            # A search wins as much at any height, but we are seldom low, so there it costs the mission least.
            reluctance = (spare / highest) ** 2 * (DOUBTING - (DOUBTING - 1) * self._thresholds.hope)
            better = BETTER_LOW + BETTER_HIGH * (reluctance + self._fruitless_s / PATIENCE_S)
            self._aim = self._choose(now, now.room.waypoint, wind, better * (STAY if self._aim else 1))
        return self._aim

    def _choose(self, now: Situation, waypoint: Point, wind: Point, margin: float) -> Orbit | None:
        sample, least = now.sample, self._thresholds.bar(now) + CIRCLING_COST * now.lift.sink
        speed, course = max(sample.true_airspeed, 1.0), bearing(sample.position, waypoint)
        cross = (wind[1] * math.cos(course) - wind[0] * math.sin(course)) / speed
        onward = course - math.asin(max(-1.0, min(1.0, cross)))
        headings = onward + BEARINGS
        turns = np.abs((headings - sample.heading + math.pi) % math.tau - math.pi)
        gains = (prospects(self._trail, wind, onward, least) - FINDS_PER_M * DISTANCES)[:, 1:].max(axis=1)
        gains -= FINDS_PER_M * TURN_COST * turns
        for best in np.argsort(-gains)[:6]:
            if gains[best] <= gains[0] + margin:
                break
            track = bearing((0.0, 0.0), offset(wind, headings[best], speed))
            aim = Orbit(*offset(sample.position, track, AIM), RADIUS, wrap(track - sample.track) > 0)
            later = Orbit(aim.north + wind[0] * ROOM_S, aim.east + wind[1] * ROOM_S, RADIUS)
            if not (now.room.objection(aim) or now.room.objection(later)):
                return aim
        return None
