"""The controller's stand-in for `--observe` and for logs: it says what the strategy would do, and orders nothing."""

import math

from ardusoar_py.control.climb import Climb
from ardusoar_py.control.guard import GuardedStrategy
from ardusoar_py.control.limits import Limit, heights
from ardusoar_py.control.limits.envelope import flyable
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.events import Kind, Notify, State
from ardusoar_py.model.orders import Orbit
from ardusoar_py.settings.layers import Settings

FLOWN_PAST_S = 7.0  # The orbit is given up after this much flight beyond it.


class Observer:
    state = State.OBSERVING
    reason = ""

    def __init__(self, settings: Settings, strategy: GuardedStrategy, notify: Notify) -> None:
        self._settings = settings
        self._strategy = strategy
        self._notify = notify
        self.orbit: Orbit | None = None
        self._climb: Climb | None = None
        self._rest_until = -math.inf

    def step(self, now: Situation) -> None:
        sample = now.sample
        if self._climb is None:
            wish = self._strategy.cruise(now)
            if isinstance(wish, Orbit) and sample.time >= self._rest_until and not self._limit(now, wish):
                self.orbit = flyable(wish, self._settings, sample.amsl, now.slowest)
                self._climb = Climb(sample)
                self._notify(self._climb.entry_event(Kind.WOULD_ENTER, now, self.orbit))
                self._strategy.begin(now, self.orbit)
            return
        self._climb.last = sample
        answer = self._strategy.circle(now)
        if not isinstance(answer, Orbit):
            self.end(answer.reason)
        elif limit := self._limit(now, answer):
            self.end(limit)
        else:
            self.orbit = flyable(answer, self._settings, sample.amsl, now.slowest)

    def end(self, reason: str) -> None:
        if self._climb:
            time = self._climb.last.time
            self._notify(self._climb.exit_event(Kind.WOULD_EXIT, time, reason))
            self._strategy.end(reason)
            self.orbit = self._climb = None
            self._rest_until = time + self._settings["SOAR_MIN_CRSE_S"]

    def _limit(self, now: Situation, orbit: Orbit) -> str | None:
        if now.sample.motor_on:
            return "motor on"
        if math.dist(now.sample.position, orbit.centre) > orbit.radius + FLOWN_PAST_S * now.sample.true_airspeed:
            return "flown past"
        settings = self._settings  # A log that gives no heights may be of any aircraft.
        if settings.is_given("SOAR_ALT_MIN") and heights.near_floor(now):
            return Limit.FLOOR
        if settings.is_given("SOAR_ALT_MAX") and heights.near_ceiling(now, settings):
            return Limit.CEILING
        return now.room.objection(orbit)
