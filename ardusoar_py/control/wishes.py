"""A strategy's wishes, granted as far as the limits allow."""

import math

from ardusoar_py.control.climb import Climb
from ardusoar_py.control.escape import Escape
from ardusoar_py.control.guard import GuardedStrategy
from ardusoar_py.control.interrupted import Leg
from ardusoar_py.control.limits import Limit, by_hand, heights
from ardusoar_py.control.limits.envelope import escape_speed, flyable, flyable_speed
from ardusoar_py.control.limits.traffic import Traffic
from ardusoar_py.control.states import Machine, Trigger
from ardusoar_py.control.way_home import glide_home
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.events import Event, Kind, Notify, State
from ardusoar_py.model.geo import wrap
from ardusoar_py.model.orders import Cruise, Leave, Orbit, Search
from ardusoar_py.settings.layers import Settings

LINED_UP = math.radians(25)
LONGEST_LINE_UP_S = 20.0
LONGEST_SEARCH_S, AFTER_SEARCH_S = 90.0, 5.0
STALL_SHARE = 0.75  # of AIRSPEED_MIN; gusts alone do not hold the airspeed this low
STALL_S = 1.5
TOO_FAST = 1.1  # of AIRSPEED_MAX


class Wishes:
    def __init__(self, settings: Settings, strategy: GuardedStrategy, machine: Machine, notify: Notify) -> None:
        self._settings, self._strategy, self._machine, self._notify = settings, strategy, machine, notify
        self.orbit: Orbit | None = None
        self.traffic = Traffic()
        self._climb: Climb | None = None
        self._escape: Escape | None = None
        self._rest_until = self._hands_off_until = self._no_search_until = -math.inf
        self._flying_speed_at = 0.0
        self._searched_out = False  # the orbit that is ending was a search that ran its course

    def watch_airspeed(self, now: Situation) -> None:
        if now.sample.airspeed > STALL_SHARE * self._settings["AIRSPEED_MIN"]:
            self._flying_speed_at = self._machine.time

    def look_for_lift(self, now: Situation, leg: Leg) -> Orbit | Cruise:
        settings, time = self._settings, self._machine.time
        wish = self._strategy.cruise(now)
        if heights.must_duck(now, settings):
            return (time >= self._hands_off_until and self._duck(now)) or Cruise(escape_speed(settings))
        resting = time < max(self._rest_until, self._hands_off_until)
        if isinstance(wish, Orbit) and not resting and (orbit := self._enter(now, leg, wish)):
            return orbit
        may_search = not resting and time >= self._no_search_until
        if leg.homeward and time >= self._hands_off_until:
            if self._search(now, leg, glide_home(now, leg)):
                self._machine.fire(Trigger.SEARCH)
        elif isinstance(wish, Cruise) and not leg.by_hand:
            return Cruise(wish.airspeed and flyable_speed(wish.airspeed, settings))
        elif isinstance(wish, Search) and may_search and self._search(now, leg, wish):
            self._notify(Event(time, Kind.INFO, "Turning aside to search for lift"))
            self._machine.fire(Trigger.SEARCH)
        return self.orbit or Cruise()

    def steer(self, now: Situation, leg: Leg) -> None:
        if self._machine.state is State.DUCKING:
            self._keep_ducking(now, leg)
        elif self._machine.state is State.SEARCHING:
            self._keep_searching(now, leg)
        else:
            self._keep_circling(now, leg)

    def finish(self, reason: str, rest_s: float | None = None) -> None:
        """Our orbit is over. A rest of 0 waives SOAR_MIN_CRSE_S; a longer one forbids even a run from the ceiling."""
        time = self._machine.time
        if not self.end_climb(reason) and reason != self._machine.reason:
            self._notify(Event(time, Kind.WARNING, f"Let go: {reason}"))
        self.keep_off(rest_s or 0.0)
        waived = rest_s == 0 or (rest_s is None and self._searched_out)
        if not waived:
            self._rest_until = time + self._settings["SOAR_MIN_CRSE_S"]
        self.orbit, self._searched_out = None, False

    def keep_off(self, seconds: float) -> None:
        self._hands_off_until = max(self._hands_off_until, self._machine.time + seconds)

    def end_climb(self, reason: str) -> bool:
        climb, self._climb = self._climb, None
        self.traffic.leave()
        if climb:
            self._notify(climb.exit_event(Kind.EXIT, self._machine.time, reason))
            self._strategy.end(reason)
        return climb is not None

    def _limit(self, now: Situation, leg: Leg, orbit: Orbit, gap: float = 0.0, climbing: bool = True) -> str | None:
        if heights.near_floor(now, 0.0 if self._settings.motorless else gap):
            return Limit.FLOOR
        if self._machine.time - self._flying_speed_at > STALL_S:
            return Limit.SLOW
        widened = Orbit(orbit.north, orbit.east, orbit.radius + gap) if gap else orbit
        fleeing = self._machine.state is State.DUCKING
        if objection := now.room.objection(widened, fleeing=fleeing):
            return objection
        if not fleeing:
            if objection := self.traffic.objection(now, orbit):
                return objection
            if leg.gates and heights.too_high_to_land(now, leg, self._settings, gap):
                return Limit.APPROACH
        return Limit.CEILING if heights.near_ceiling(now, self._settings, 2 * gap * climbing) else None

    def _search(self, now: Situation, leg: Leg, wish: Search) -> bool:
        """Steers for the wish, if it is a glide within the limits and not a circle."""
        aim = self.traffic.turned(now, flyable(wish.towards, self._settings, now.sample.amsl))
        too_near = math.dist(now.sample.position, aim.centre) < (1.5 if leg.holding else 2) * aim.radius
        if too_near or leg.by_hand or self._limit(now, leg, aim, heights.entry_gap(now), climbing=False):
            return False
        self.orbit = aim
        return True

    def _keep_searching(self, now: Situation, leg: Leg) -> None:
        machine = self._machine
        wish, has_line = self._strategy.cruise(now), not (leg.holding or leg.homeward)
        too_long = has_line and machine.time - machine.since > LONGEST_SEARCH_S
        if isinstance(wish, Orbit) and machine.time < self._rest_until and self.orbit:
            wish = Search(self.orbit)  # too soon after the last circle, so hold the course
        elif isinstance(wish, Orbit) and self._enter(now, leg, wish):
            return
        wish = glide_home(now, leg) if leg.homeward else wish
        if too_long or not (isinstance(wish, Search) and self._search(now, leg, wish)):
            self._no_search_until = machine.time + (LONGEST_SEARCH_S if too_long else AFTER_SEARCH_S)
            self._searched_out = True
            machine.fire(Trigger.END, "search over")

    def _enter(self, now: Situation, leg: Leg, wish: Orbit) -> Orbit | None:
        orbit = self.traffic.turned(now, flyable(wish, self._settings, now.sample.amsl))
        gap = heights.entry_gap(now)
        # With ARSPD_USE=2 nothing holds the speed down under power, and a tight turn could then break a wing.
        if now.sample.airspeed > TOO_FAST * self._settings["AIRSPEED_MAX"]:
            return None
        if self._limit(now, leg, orbit, gap) or (leg.by_hand and by_hand.limit_ahead(now, orbit, None, gap)):
            return None
        self.orbit, self._climb = orbit, Climb(now.sample)
        self.traffic.follow(now, orbit)
        self._machine.fire(Trigger.LIFT)
        self._notify(self._climb.entry_event(Kind.ENTER, now, orbit))
        self._strategy.begin(now, orbit)
        return orbit

    def _keep_circling(self, now: Situation, leg: Leg) -> None:
        machine = self._machine
        assert self._climb is not None and self.orbit is not None
        self._climb.follow(now, self.orbit)
        wish = self._strategy.circle(now)
        if isinstance(wish, Search):
            if self._move_on(now, leg, glide_home(now, leg) if leg.homeward else wish):
                return
            wish = Leave(wish.reason, line_up=False)
        orbit = self.orbit if isinstance(wish, Leave) else flyable(wish, self._settings, now.sample.amsl)
        orbit = self.traffic.turned(now, orbit)
        if leg.by_hand and (ahead := by_hand.limit_ahead(now, orbit, self._climb)):
            wish, orbit = Leave(ahead), self.orbit
        limit = Limit.SINKING if self._climb.sinking(now) else self._limit(now, leg, orbit)
        if limit is Limit.CEILING and heights.must_duck(now, self._settings):
            if not self._duck(now):
                machine.fire(Trigger.END, limit)
        elif limit and limit is not Limit.CEILING:
            machine.fire(Trigger.END, machine.reason or limit)
        elif isinstance(wish, Leave) and (machine.state is State.ENTERING or not (wish.line_up or leg.by_hand)):
            machine.fire(Trigger.END, machine.reason or wish.reason)
        else:
            self.orbit = orbit
            self.traffic.follow(now, orbit)
            if reason := wish.reason if isinstance(wish, Leave) else limit:
                machine.fire(Trigger.DONE, reason)
            waited = machine.time - machine.since > LONGEST_LINE_UP_S
            if machine.state is State.LEAVING and (waited or _lined_up(now, leg, orbit)):
                machine.fire(Trigger.END, machine.reason)

    def _move_on(self, now: Situation, leg: Leg, wish: Search) -> bool:
        """From a circle straight into a search."""
        machine = self._machine
        if (
            machine.state is not State.CIRCLING
            or machine.time < self._no_search_until
            or not self._search(now, leg, wish)
        ):
            return False
        self.end_climb(wish.reason)
        self._rest_until = machine.time + self._settings["SOAR_MIN_CRSE_S"]
        machine.fire(Trigger.SEARCH)
        return True

    def _duck(self, now: Situation) -> Orbit | None:
        self._escape = Escape(now, self._settings)
        if route := self._escape.route:
            self.end_climb(Limit.CEILING)
            self._notify(Event(self._machine.time, Kind.INFO, "Lift at the ceiling: running out of it"))
            self.orbit = route
            self._machine.fire(Trigger.CARRIED_UP, Limit.CEILING)
        return route

    def _keep_ducking(self, now: Situation, leg: Leg) -> None:
        escape = self._escape
        assert escape is not None
        escape.follow(now)
        if escape.route and self._limit(now, leg, escape.route) in (None, Limit.CEILING):
            self.orbit = escape.route
        else:
            self._machine.fire(Trigger.END, Limit.CEILING)


def _lined_up(now: Situation, leg: Leg, orbit: Orbit) -> bool:
    if leg.course is not None:
        return by_hand.rolls_out_on(leg.course, now, orbit)
    heading = leg.exit_heading(now.sample.position)
    return heading is None or abs(wrap(heading - now.sample.track)) < LINED_UP
