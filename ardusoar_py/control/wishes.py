"""A strategy's wishes, granted as far as the limits allow."""

from dataclasses import replace

from ardusoar_py.control.climb import Climb, is_far
from ardusoar_py.control.escape import Escape
from ardusoar_py.control.guard import GuardedStrategy
from ardusoar_py.control.interrupted import Leg
from ardusoar_py.control.limits import Limit, heights
from ardusoar_py.control.limits.envelope import flyable, flyable_speed, slowest_glide
from ardusoar_py.control.limits.rules import Plan, Use, first_broken
from ardusoar_py.control.limits.traffic import Traffic
from ardusoar_py.control.line_up import lined_up
from ardusoar_py.control.rejoin import CeilingMarks, has_rejoined, way_back
from ardusoar_py.control.rest import Bar, Rest
from ardusoar_py.control.search import SearchLoss
from ardusoar_py.control.states import Machine, Trigger
from ardusoar_py.control.way_home import glide_home
from ardusoar_py.control.wing import Wing
from ardusoar_py.guidance.headroom import escape_speed
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.events import ON_THE_SLOPE, Event, Kind, Notify, State
from ardusoar_py.model.geo import offset
from ardusoar_py.model.orders import AIM, AIM_RADIUS, Cruise, Leave, Orbit, Search, StopMotor
from ardusoar_py.settings.layers import Settings

LONGEST_LINE_UP_S = 20.0
LONGEST_SEARCH_S = 90.0
LONGEST_WAY_BACK_S = 180.0
AFTER_SEARCH_S = 5.0
AFTER_GLIDE_HOME_S = 2.0
SEARCH_OVER = "search over"
AFTER_SINK_S = 20.0  # The mission has this long to carry us out of the sink.
LONGEST_RECOVERY_S = 6.0
RECOVERY_SPEED = 1.15  # This multiplies the slowest speed.


class Wishes:
    def __init__(
        self, settings: Settings, strategy: GuardedStrategy, wing: Wing, machine: Machine, rest: Rest, notify: Notify
    ) -> None:
        self._settings = settings
        self._strategy = strategy
        self._wing = wing
        self._machine = machine
        self._rest = rest
        self._notify = notify
        self.traffic = Traffic()
        self._climb: Climb | None = None
        self._way_back: Climb | None = None
        self._ceiling_marks = CeilingMarks()
        self._escape: Escape | None = None
        self._search_loss: SearchLoss | None = None

    def look_for_lift(self, now: Situation, leg: Leg, can_stop_motor: bool) -> None:
        machine = self._machine
        wish = self._strategy.cruise(now)
        machine.fire(Trigger.GLIDE_ON, self._speed_to_fly(now, leg, wish))
        if heights.must_duck(now, self._settings):
            if not (self._may(Bar.EVERYTHING) and self._duck(now)):
                machine.fire(Trigger.GLIDE_ON, Cruise(escape_speed(self._settings)))
            return
        if isinstance(wish, Orbit) and self._may(Bar.CIRCLES):
            if self._enter(now, leg, wish):
                return
            may_stop = can_stop_motor and now.sample.motor_on and not self._wing.needs_motor
            if may_stop and self._refusal(self._flyable(now, wish), now, leg) is Limit.MOTOR:
                machine.fire(Trigger.MOTOR_IN_LIFT, StopMotor())
        if leg.homeward and self._may(Bar.EVERYTHING):
            self._search(Trigger.SEARCH, now, leg, glide_home(now, leg))
        elif isinstance(wish, Search) and self._may(Bar.SEARCHES) and self._search(Trigger.SEARCH, now, leg, wish):
            text = "Making for the slope" if wish.beat else "Turning aside to search for lift"
            self._notify(Event(machine.time, Kind.INFO, text))

    def obstacle(self, now: Situation, leg: Leg) -> str | None:
        """The limit that would refuse the tightest circle, here and now."""
        return self._refusal(self._flyable(now, Orbit(*now.sample.position, 0.0)), now, leg)

    def steer(self, now: Situation, leg: Leg) -> None:
        flown = self._machine.order
        assert isinstance(flown, Orbit)
        if self._wing.stalled or self._machine.reason is Limit.STALL:
            self._recover(now, leg)
        elif self._machine.state is State.DUCKING:
            self._keep_ducking(now, leg)
        elif self._machine.state is State.SEARCHING:
            self._keep_searching(now, leg, flown)
        elif self._machine.state is State.REJOINING:
            self._keep_rejoining(now, leg, flown)
        else:
            self._keep_circling(now, leg, flown)

    def end_climb(self, reason: str) -> bool:
        """False if there was none."""
        climb = self._climb
        self._climb = None
        self.traffic.leave()
        if climb:
            self._notify(climb.exit_event(Kind.EXIT, self._machine.time, reason))
            self._strategy.end(reason)
        return climb is not None

    def _may(self, bar: Bar) -> bool:
        return not self._rest.forbids(self._machine.time, bar)

    def _speed_to_fly(self, now: Situation, leg: Leg, wish: Orbit | Cruise | Search) -> Cruise:
        """With none, the autopilot flies its own. We ask for more where that is too slow for now."""
        asked = wish.airspeed if isinstance(wish, Cruise) else None
        own = max(self._settings["SOAR_CRSE_ARSPD"], 0.0) or self._settings["AIRSPEED_CRUISE"]
        if not asked and own < now.slowest and not now.sample.motor_on:
            asked = now.slowest
        slowest = slowest_glide(now, self._settings)
        return Cruise(flyable_speed(asked, self._settings, slowest) if asked and not leg.by_hand else None)

    def _flyable(self, now: Situation, wish: Orbit) -> Orbit:
        return self.traffic.turned(now, flyable(wish, self._settings, now.sample.amsl, now.slowest))

    def _limit(self, use: Use, orbit: Orbit, now: Situation, leg: Leg, beat: bool = False) -> str | None:
        search = self._search_loss if self._machine.state is State.SEARCHING else None
        climb = self._way_back if use is Use.REJOIN else self._climb
        return first_broken(Plan(use, orbit, now, leg, self._settings, self.traffic, self._wing, climb, search, beat))

    def _refusal(self, orbit: Orbit, now: Situation, leg: Leg) -> str | None:
        """Why this circle may not begin."""
        turn_ahead = self._limit(Use.BY_HAND, orbit, now, leg) if leg.by_hand else None
        return turn_ahead or self._limit(Use.ENTRY, orbit, now, leg)

    def _search(self, trigger: Trigger, now: Situation, leg: Leg, wish: Search) -> bool:
        airspeed = wish.towards.airspeed and max(wish.towards.airspeed, slowest_glide(now, self._settings))
        aim = self._flyable(now, replace(wish.towards, airspeed=airspeed))
        if self._limit(Use.SEARCH, aim, now, leg, wish.beat):
            return False
        reason = ON_THE_SLOPE if wish.beat else ""
        if trigger is Trigger.STEER and reason != self._machine.reason:
            trigger = Trigger.BEAT
        self._machine.fire(trigger, aim, reason)
        if trigger is Trigger.SEARCH:
            self._search_loss = SearchLoss(now)
        return True

    def _keep_searching(self, now: Situation, leg: Leg, flown: Orbit) -> None:
        machine = self._machine
        assert self._search_loss is not None
        self._search_loss.follow(now)
        wish = self._strategy.cruise(now)
        beating = machine.reason == ON_THE_SLOPE
        if isinstance(wish, Orbit) and not self._may(Bar.CIRCLES):
            wish = Search(flown, beat=beating)  # It is too soon after the last circle, so we hold the course.
        elif isinstance(wish, Orbit) and self._enter(now, leg, wish):
            return
        if leg.homeward:
            wish = glide_home(now, leg)
        has_line = not (leg.holding or leg.homeward or beating)
        if has_line and machine.time - machine.since > LONGEST_SEARCH_S:
            self._end_search(LONGEST_SEARCH_S)
        elif not (isinstance(wish, Search) and self._search(Trigger.STEER, now, leg, wish)):
            self._end_search(AFTER_SINK_S if self._search_loss.sinking(now) else AFTER_SEARCH_S)
            if leg.homeward:  # At the edge of a limit, the glide home would begin and end at every step.
                self._rest.begin(machine.time, AFTER_GLIDE_HOME_S, Bar.EVERYTHING)

    def _end_search(self, rest_s: float) -> None:
        self._rest.begin(self._machine.time, rest_s, Bar.SEARCHES)
        self._machine.fire(Trigger.END, reason=SEARCH_OVER)

    def _enter(self, now: Situation, leg: Leg, wish: Orbit) -> bool:
        orbit = self._flyable(now, wish)
        if self._refusal(orbit, now, leg):
            return False
        self._climb = Climb(now.sample, self._way_back if self._machine.state is State.REJOINING else None)
        self._machine.fire(Trigger.LIFT, orbit)
        self.traffic.follow(now, orbit)
        self._notify(self._climb.entry_event(Kind.ENTER, now, orbit))
        self._strategy.begin(now, orbit)
        return True

    def _keep_circling(self, now: Situation, leg: Leg, flown: Orbit) -> None:
        machine = self._machine
        assert self._climb is not None
        self._climb.follow(now, flown)
        wish = self._strategy.circle(now)
        if isinstance(wish, Search):
            if self._move_on(now, leg, wish):
                return
            wish = Leave(wish.reason, line_up=False)
        orbit = flown if isinstance(wish, Leave) else self._flyable(now, wish)
        if leg.by_hand and (ahead := self._limit(Use.BY_HAND, orbit, now, leg)):
            wish = Leave(ahead)
            orbit = flown
        limit = self._limit(Use.CIRCLE, orbit, now, leg)
        reason_to_leave = wish.reason if isinstance(wish, Leave) else limit
        if limit is Limit.CEILING and heights.must_duck(now, self._settings):
            if not self._duck(now):
                machine.fire(Trigger.END, reason=limit)
        elif reason_to_leave and self._rejoin(now, leg, reason_to_leave):
            return
        elif limit and limit is not Limit.CEILING:
            machine.fire(Trigger.END, reason=machine.reason or limit)
        elif isinstance(wish, Leave) and (machine.state is State.ENTERING or not (wish.line_up or leg.by_hand)):
            machine.fire(Trigger.END, reason=machine.reason or wish.reason)
        else:
            self._go_round(now, leg, orbit, reason_to_leave)

    def _go_round(self, now: Situation, leg: Leg, orbit: Orbit, reason_to_leave: str | None) -> None:
        machine = self._machine
        self.traffic.follow(now, orbit)
        if reason_to_leave and machine.state is State.CIRCLING:
            machine.fire(Trigger.DONE, orbit, reason_to_leave)
        else:
            machine.fire(Trigger.STEER, orbit)
        waited = machine.time - machine.since > LONGEST_LINE_UP_S
        if machine.state is State.LEAVING and (waited or lined_up(now.sample, leg, orbit)):
            machine.fire(Trigger.END, reason=machine.reason)

    def _move_on(self, now: Situation, leg: Leg, wish: Search) -> bool:
        """From a circle straight into a search."""
        machine = self._machine
        if leg.homeward:
            wish = glide_home(now, leg)
        may_search = machine.state is State.CIRCLING and self._may(Bar.SEARCHES)
        if not (may_search and self._search(Trigger.SEARCH, now, leg, wish)):
            return False
        self.end_climb(wish.reason)
        self._rest.begin(machine.time, self._settings["SOAR_MIN_CRSE_S"], Bar.CIRCLES)
        return True

    def _recover(self, now: Situation, leg: Leg) -> None:
        """Flies straight until the wing is flying again, since the mission might ask for a steep turn at once."""
        machine = self._machine
        ahead = offset(now.sample.position, now.sample.track, AIM)
        wish = Orbit(*ahead, AIM_RADIUS, airspeed=RECOVERY_SPEED * now.slowest)
        straight = flyable(wish, self._settings, now.sample.amsl, now.slowest)
        begun = machine.reason is Limit.STALL
        over = begun and (not self._wing.stalled or machine.time - machine.since > LONGEST_RECOVERY_S)
        if over or self._limit(Use.RECOVERY, straight, now, leg):
            machine.fire(Trigger.END, reason=Limit.STALL)
        else:
            machine.fire(Trigger.STEER if begun else Trigger.STALL, straight, Limit.STALL)

    def _duck(self, now: Situation) -> bool:
        self._escape = Escape(now, self._settings, self._escape)
        if self._escape.route is None:
            return False
        self.end_climb(Limit.CEILING)
        self._notify(Event(self._machine.time, Kind.INFO, "Lift at the ceiling: running out of it"))
        self._machine.fire(Trigger.CARRIED_UP, self._escape.route, Limit.CEILING)
        return True

    def _keep_ducking(self, now: Situation, leg: Leg) -> None:
        escape = self._escape
        assert escape is not None
        escape.follow(now)
        if escape.route and not self._limit(Use.RUN, escape.route, now, leg):
            self._machine.fire(Trigger.STEER, escape.route)
        elif not self._rejoin(now, leg, Limit.CEILING):
            self._machine.fire(Trigger.END, reason=Limit.CEILING)

    def _rejoin(self, now: Situation, leg: Leg, reason: str) -> bool:
        """Sets out for where we left a line that must be flown whole. False if we need not, or may not."""
        machine = self._machine
        flown = machine.order
        assert isinstance(flown, Orbit)
        if not leg.keeps_line or machine.state not in (State.CIRCLING, State.DUCKING) or has_rejoined(now.sample, leg):
            return False
        orbit = self._flyable(now, way_back(now.sample, leg, self._settings, flown.clockwise))
        # A way back that begins beside its circle is only more circling, so the climb's losses still count.
        self._way_back = self._climb if self._climb and not is_far(now.sample, orbit) else Climb(now.sample)
        if self._limit(Use.REJOIN, orbit, now, leg):
            return False
        if reason == Limit.CEILING and self._ceiling_marks.met_again(leg):
            return False
        machine.fire(Trigger.OFF_LINE, orbit, reason)
        self.end_climb(reason)
        self._rest.begin(machine.time, self._settings["SOAR_MIN_CRSE_S"], Bar.CIRCLES)
        return True

    def _keep_rejoining(self, now: Situation, leg: Leg, flown: Orbit) -> None:
        machine = self._machine
        assert self._way_back is not None
        self._way_back.follow(now, flown)
        wish = self._strategy.cruise(now)
        if heights.must_duck(now, self._settings) and self._duck(now):
            return
        may_climb = self._may(Bar.CIRCLES) and machine.reason != Limit.CEILING
        if isinstance(wish, Orbit) and may_climb and self._enter(now, leg, wish):
            return
        orbit = self._flyable(now, replace(flown, airspeed=None))
        late = machine.time - machine.since > LONGEST_WAY_BACK_S
        over = late or not leg.keeps_line or has_rejoined(now.sample, leg) or heights.must_duck(now, self._settings)
        if over or self._limit(Use.REJOIN, orbit, now, leg):
            machine.fire(Trigger.END, reason=machine.reason)
        else:
            machine.fire(Trigger.STEER, orbit)
