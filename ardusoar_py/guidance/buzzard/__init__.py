"""Buzzard, our own strategy: weigh many guesses at each thermal, and fly the circle that they expect most from."""

import math
from collections import deque
from dataclasses import replace
from typing import ClassVar

import numpy as np

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.thermal.cloud import Cloud
from ardusoar_py.estimation.updraft import Reading, UpdraftMeter
from ardusoar_py.guidance.buzzard.centring import Centring
from ardusoar_py.guidance.buzzard.memory import Memory
from ardusoar_py.guidance.buzzard.search import Searcher
from ardusoar_py.guidance.buzzard.thresholds import Thresholds
from ardusoar_py.guidance.buzzard.turns import Turns
from ardusoar_py.guidance.strategy import Situation, Strategy
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.geo import Point, bearing, wrap
from ardusoar_py.model.orders import Cruise, Leave, Orbit, Search
from ardusoar_py.settings.layers import Settings

HISTORY, LEAST_HISTORY = 28, 8  # readings, of 0.8 s
LONGEST_GAP_S = 15.0
RECENT = 6  # readings, one of which must stand out
STILL_AHEAD = 12.0  # metres; a core farther ahead than this is best reached by flying on
FARTHEST_CORE = 120.0
WIND_S = 20.0
STAY_MARGIN = 0.15  # m/s; a thermal in hand has no cost of finding and centring
MOVE_MARGIN = 0.3  # m/s by which a fresh guess must beat the bar to keep us circling
RETURN_HEIGHT = 100.0  # above the floor, where a remembered thermal is likely to be wanted
SEARCH_RADIUS, ARRIVED, SEARCH_S = 30.0, 70.0, 18.0


class Buzzard(Strategy):
    sets_cruise_speed: ClassVar[bool] = True

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._random = np.random.default_rng(0)  # seeded, so that a replay decides as the flight did
        self._meter, self._turns = UpdraftMeter(), Turns(settings)
        self._thresholds, self._memory = Thresholds(settings), Memory(settings)
        self._searcher = Searcher(settings, self._thresholds)
        self._readings: deque[Reading] = deque(maxlen=HISTORY)
        self._fresh: Reading | None = None
        self._wind: Point = (0.0, 0.0)
        self._wind_s = self._floor = 0.0
        self._air = LowPass(3.0)
        self._cruise: Cruise | Search = Cruise()
        self._circling, self._clockwise = False, True
        self._centring: Centring | None = None
        self._goal: Thermal | None = None  # a remembered thermal that we are going back to
        self._searched_s = 0.0
        self._second_look = self._climbed = False
        self._leave: Leave | None = None

    def observe(self, now: Situation) -> None:
        self._turns.learn(now)
        self._floor = now.room.floor
        self._thresholds.note(now, climbing=self._circling and self._centring is not None)
        self._wind_s = min(WIND_S, self._wind_s + now.lift.span)
        (north, east), pull = self._wind, now.lift.span / self._wind_s
        self._wind = (north + (now.wind.north - north) * pull, east + (now.wind.east - east) * pull)
        self._fresh = self._meter.update(now.sample, now.lift, now.sink_scale)
        if self._fresh:
            if self._readings and self._fresh.time - self._readings[-1].time > LONGEST_GAP_S:
                self._readings.clear()
            self._readings.append(self._fresh)
            self._searcher.note(self._fresh)
        self._air.update(self._readings[-1].lift if self._readings else 0.0, now.lift.span)

    def cruise(self, now: Situation) -> Orbit | Cruise | Search:
        if self._fresh is None:
            return self._cruise
        self._goal = self.thermal = None
        airspeed = self._thresholds.speed_to_fly(now, self._air.value)
        self._cruise = Cruise(airspeed)
        self._centring = self._look(now)
        if self._centring:
            self._clockwise = _is_to_the_right(now, self._centring.centre)
            return self._centring.orbit(self._clockwise)
        if goal := self._memory.best(now, self._thresholds.bar(now)):
            self._goal, self._clockwise = goal, _is_to_the_right(now, goal.centre_at(now.sample.time))
            return Orbit(*goal.centre_at(now.sample.time), SEARCH_RADIUS, self._clockwise)
        if aim := self._searcher.aim(now, self._wind):
            self._cruise = Search(replace(aim, airspeed=airspeed))
        return self._cruise

    def begin(self, now: Situation, orbit: Orbit) -> None:
        self._circling, self._searched_s, self._second_look, self._leave = True, 0.0, False, None
        self._climbed = False
        if self._goal:  # one try each, or a thermal that has died would draw us back for ever
            self._memory.forget(orbit.centre, now.sample.time)

    def circle(self, now: Situation) -> Orbit | Leave:
        if self._centring is None:
            return self._go_back(now)
        self._centring.update(now, self._fresh, self._wind)
        self.thermal = self._centring.thermal
        if self._fresh and self._leave is None:
            self._judge(now, self._centring)
        return self._leave or self._centring.orbit(self._clockwise)

    def end(self, reason: str) -> None:
        if self._centring:
            self._memory.remember(self._centring.lower_down(self._floor + RETURN_HEIGHT), self._centring.climb)
        self._searcher.circled(self.thermal, self._climbed)
        self._circling = False
        self._centring = self._goal = self.thermal = None

    def hint(self, thermal: Thermal, alt: float) -> None:
        sink = self.settings.polar.sink(self.settings["AIRSPEED_CRUISE"], math.radians(30))
        self._memory.remember(thermal, thermal.lift_at(20.0) - sink)

    def _look(self, now: Situation, margin: float = 0.0) -> Centring | None:
        """A thermal to work, if the last readings show one worth turning for and this is the moment to turn."""
        readings, sample = self._readings, now.sample
        if len(readings) < LEAST_HISTORY:
            return None
        peak = max(readings[i].lift - 1.2 * readings[i].doubt for i in range(-min(RECENT, len(readings)), 0))
        if peak < self._thresholds.least_lift(now, self._meter.noise):
            return None
        if not self._circling and self._memory.tried(now, self._thresholds.bar(now), peak):
            return None
        cloud = Cloud(readings, sample.track, self._wind, self._random)
        centring = Centring(cloud, self._turns, now, self._wind)
        core = (centring.thermal.north, centring.thermal.east)
        distance = math.dist(sample.position, core)
        ahead = distance * math.cos(bearing(sample.position, core) - sample.track)
        if distance > FARTHEST_CORE or (ahead > STILL_AHEAD and not margin):
            return None
        good = float((centring.possible_climbs > self._thresholds.bar(now) + margin).mean())
        return centring if cloud.probability * good >= self._thresholds.sureness(now) else None

    def _judge(self, now: Situation, centring: Centring) -> None:
        tried = now.sample.time - centring.began >= self.settings["SOAR_MIN_THML_S"]
        self._climbed |= tried and centring.climb > MOVE_MARGIN
        if tried and centring.climb < self._thresholds.bar(now) - STAY_MARGIN:
            # The guesses may all have settled on the wrong place, so start afresh once before giving up.
            fresh = None if self._second_look else self._look(now, MOVE_MARGIN)
            self._second_look = True
            self._centring, self._leave = fresh or centring, None if fresh else Leave("weak lift")

    def _go_back(self, now: Situation) -> Orbit | Leave:
        assert self._goal is not None
        self.thermal = self._memory.latest(self._goal, now)
        place = self.thermal.centre_at(now.sample.time)
        if self._fresh and (found := self._look(now)):
            self._centring, self._clockwise = found, _is_to_the_right(now, found.centre)
            return found.orbit(self._clockwise)
        if self._searched_s or math.dist(now.sample.position, place) < ARRIVED:
            self._searched_s += now.lift.span
        return Leave("thermal gone") if self._searched_s > SEARCH_S else Orbit(*place, SEARCH_RADIUS, self._clockwise)


def _is_to_the_right(now: Situation, place: Point) -> bool:
    return wrap(bearing(now.sample.position, place) - now.sample.track) > 0
