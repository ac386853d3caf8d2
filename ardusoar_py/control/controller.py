"""The state machine. Every order that moves the aircraft is decided here.

    STANDBY <-> CRUISE -> ENTERING -> CIRCLING -> LEAVING -> HANDING_BACK -> CRUISE
                 | |        ^                        |
                 | '-> SEARCHING                     |
                 '-------------> DUCKING <-----------'

A takeover goes from any state straight to STANDBY with no order. A veto or a limit goes to HANDING_BACK.
"""

import math

from ardusoar_py.control.climb import Climb
from ardusoar_py.control.conditions import with_cure
from ardusoar_py.control.escape import Escape
from ardusoar_py.control.guard import GuardedStrategy
from ardusoar_py.control.limits import heights
from ardusoar_py.control.limits.envelope import escape_speed, flyable, flyable_speed
from ardusoar_py.control.limits.high_ground import HighGround
from ardusoar_py.control.limits.traffic import Traffic
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.events import Event, Kind, Notify, State
from ardusoar_py.model.geo import bearing, wrap
from ardusoar_py.model.orders import Cruise, HandBack, Leave, Orbit, Order, Search, UseMotor
from ardusoar_py.model.vehicle import Control, Mode, Vehicle, mode_name
from ardusoar_py.settings.layers import Settings

LINED_UP = math.radians(25)
LONGEST_LINE_UP_S = 20.0
LONGEST_SEARCH_S, AFTER_SEARCH_S = 90.0, 5.0
AFTER_TAKEOVER_S = 30.0  # a pilot who took us out of a thermal does not want us straight back in it
AFTER_REFUSAL_S = 60.0
REFUSALS_ALLOWED = 3
STALL_SHARE = 0.75  # of AIRSPEED_MIN; gusts alone do not hold the airspeed this low
STALL_S = 1.5

SEARCHED = "search over"
ON_MISSION = (State.STANDBY, State.CRUISE)


class Controller:
    def __init__(self, settings: Settings, strategy: GuardedStrategy, notify: Notify) -> None:
        self._settings, self._strategy, self._notify = settings, strategy, notify
        self.state, self.reason = State.STANDBY, ""
        self.orbit: Orbit | None = None
        self.traffic = Traffic()
        self._climb: Climb | None = None
        self._escape: Escape | None = None
        self._time = self._since = 0.0
        self._rest_until = self._hands_off_until = self._no_search_until = -math.inf
        self._flying_speed_at = 0.0
        self._refusals = 0
        self._confirmed = False  # the autopilot has shown that this orbit is ours
        self._mode_count = 0  # as it was when we last let the mission be
        self._high_ground = HighGround(settings, notify)

    def step(self, vehicle: Vehicle, now: Situation | None, veto: str | None) -> Order:
        """`now` is None on a step that brought no new sample."""
        self._time = vehicle.time
        if now and now.sample.airspeed > STALL_SHARE * self._settings["AIRSPEED_MIN"]:
            self._flying_speed_at = self._time
        veto = veto or self._strategy.veto(self._time)
        if self.state not in ON_MISSION:
            self._watch_control(vehicle, veto)
        if self.state in ON_MISSION:
            if vehicle.control is not Control.OURS:
                return self._on_mission(vehicle, now, veto)
            # A restart, a link cut or a late command has left an orbit of ours with nobody flying it.
            self._go(State.HANDING_BACK, "ending an orbit left by us")
            self._notify(Event(self._time, Kind.WARNING, "Found an orbit of ours, and am ending it"))
        if now and self.state is not State.HANDING_BACK:
            self._fly(now)
        return HandBack() if self.state is State.HANDING_BACK else self.orbit

    def abandon(self, reason: str) -> None:
        """Close the account of a climb whose end we will never see."""
        self._end_climb(reason)

    def _watch_control(self, vehicle: Vehicle, veto: str | None) -> None:
        control = vehicle.control
        self._confirmed |= control is Control.OURS
        if vehicle.refusal:
            self._refusals += 1
            self._finish(vehicle.refusal, AFTER_REFUSAL_S)
        elif control is Control.OTHER:
            same_mode = vehicle.mode in (Mode.GUIDED, Mode.LOITER)
            self._finish(f"taken over {'in' if same_mode else 'by'} {mode_name(vehicle.mode)}", AFTER_TAKEOVER_S)
        elif control is Control.MISSION and self.state is State.HANDING_BACK:
            self._finish(self.reason)
        elif control is Control.MISSION and vehicle.script_let_go_at > self._since:
            self._finish("the script handed back")
            self._rest_until = self._hands_off_until  # a hiccup in the link has not made the thermal any worse
        elif control is Control.MISSION and vehicle.mode_count != self._mode_count:
            self._finish("taken over by AUTO", AFTER_TAKEOVER_S)
        elif veto and self.state is not State.HANDING_BACK:
            self._go(State.HANDING_BACK, veto)
        elif self.state is State.ENTERING and self._confirmed:
            self._refusals = 0
            self._go(State.CIRCLING)
        elif self.state is State.SEARCHING and self._confirmed:
            self._refusals = 0

    def _on_mission(self, vehicle: Vehicle, now: Situation | None, veto: str | None) -> Order:
        self._mode_count = vehicle.mode_count
        if self._refusals >= REFUSALS_ALLOWED:
            veto = "the autopilot keeps refusing us"
        allowed = not veto and vehicle.control is Control.MISSION
        if veto and (self.state, self.reason) != (State.STANDBY, veto):
            self._notify(Event(self._time, Kind.STANDBY, f"Standing by: {with_cure(veto)}", {"reason": veto}))
        if not allowed:
            self._go(State.STANDBY, veto or self.reason)
        elif self.state is State.STANDBY:
            self._notify(Event(self._time, Kind.READY, "Looking for lift"))
            self._go(State.CRUISE)
        if now:
            self._high_ground.update(now, may_start=allowed)
        self._high_ground.needs_motor &= vehicle.armed
        if self._high_ground.needs_motor:  # even under a veto: losing a sensor is no reason to glide into a hill
            return UseMotor()
        if not allowed:
            return None
        return self._look_for_lift(now) if now else Cruise()

    def _look_for_lift(self, now: Situation) -> Order:
        settings = self._settings
        wish = self._strategy.cruise(now)
        if heights.must_duck(now, settings):
            return (self._time >= self._hands_off_until and self._duck(now)) or Cruise(escape_speed(settings))
        if isinstance(wish, Cruise):
            return Cruise(wish.airspeed and flyable_speed(wish.airspeed, settings))
        if self._time < self._rest_until:
            return Cruise()
        if isinstance(wish, Orbit):
            return self._enter(now, wish) or Cruise()
        if self._time >= self._no_search_until and self._search(now, wish):
            self._notify(Event(self._time, Kind.INFO, "Turning aside to search for lift"))
            self._go(State.SEARCHING)
        return self.orbit or Cruise()

    def _search(self, now: Situation, wish: Search) -> bool:
        """Steers for the wish, if it is a glide within the limits and not a circle."""
        aim = flyable(wish.towards, self._settings, now.sample.amsl)
        if math.dist(now.sample.position, aim.centre) < 2 * aim.radius or self._limit(now, aim, heights.ENTRY_GAP):
            return False
        self.orbit = aim
        return True

    def _keep_searching(self, now: Situation) -> None:
        wish, too_long = self._strategy.cruise(now), self._time - self._since > LONGEST_SEARCH_S
        if isinstance(wish, Orbit) and self._enter(now, wish):
            return
        if too_long or not (isinstance(wish, Search) and self._search(now, wish)):
            self._no_search_until = self._time + (LONGEST_SEARCH_S if too_long else AFTER_SEARCH_S)
            self._go(State.HANDING_BACK, SEARCHED)

    def _enter(self, now: Situation, wish: Orbit) -> Orbit | None:
        orbit = self.traffic.turned(now, flyable(wish, self._settings, now.sample.amsl))
        if self._limit(now, orbit, heights.ENTRY_GAP):
            return None
        self.orbit, self._climb = orbit, Climb(now.sample)
        self.traffic.follow(now, orbit)
        self._go(State.ENTERING)
        self._notify(self._climb.entry_event(Kind.ENTER, now, orbit))
        self._strategy.begin(now, orbit)
        return orbit

    def _limit(self, now: Situation, orbit: Orbit, gap: float = 0.0) -> str | None:
        if heights.near_floor(now, gap):
            return "floor"
        if self._time - self._flying_speed_at > STALL_S:
            return "airspeed too low"
        if objection := now.room.objection(Orbit(orbit.north, orbit.east, orbit.radius + gap)):
            return objection
        if self.state is not State.DUCKING and (objection := self.traffic.objection(now, orbit)):
            return objection
        return "ceiling" if heights.near_ceiling(now, self._settings, 2 * gap) else None

    def _fly(self, now: Situation) -> None:
        assert self.orbit is not None
        if self.state is State.DUCKING and self._escape:
            self._keep_ducking(now, self._escape)
            return
        if self.state is State.SEARCHING:
            self._keep_searching(now)
            return
        assert self._climb is not None
        self._climb.follow(now, self.orbit)
        wish = self._strategy.circle(now)
        orbit = self.orbit if isinstance(wish, Leave) else flyable(wish, self._settings, now.sample.amsl)
        orbit = self.traffic.turned(now, orbit)
        limit = "sinking" if self._climb.sinking(now) else self._limit(now, orbit)
        if limit == "ceiling" and heights.must_duck(now, self._settings):
            if not self._duck(now):
                self._go(State.HANDING_BACK, limit)
        elif limit and limit != "ceiling":
            self._go(State.HANDING_BACK, self.reason or limit)
        elif isinstance(wish, Leave) and not (wish.line_up and self._confirmed):
            self._go(State.HANDING_BACK, self.reason or wish.reason)
        else:
            self.orbit = orbit
            self.traffic.follow(now, orbit)
            if self.state is State.CIRCLING and (reason := wish.reason if isinstance(wish, Leave) else limit):
                self._go(State.LEAVING, reason)
            if self.state is State.LEAVING and (_lined_up(now) or self._time - self._since > LONGEST_LINE_UP_S):
                self._go(State.HANDING_BACK, self.reason)

    def _duck(self, now: Situation) -> Orbit | None:
        self._escape = Escape(now, self._settings)
        if route := self._escape.route:
            self._end_climb("ceiling")
            self._notify(Event(self._time, Kind.INFO, "Lift at the ceiling: running out of it"))
            self.orbit = route
            self._go(State.DUCKING, "ceiling")
        return route

    def _keep_ducking(self, now: Situation, escape: Escape) -> None:
        escape.follow(now)
        if escape.route and self._limit(now, escape.route) in (None, "ceiling"):
            self.orbit = escape.route
        else:
            self._go(State.HANDING_BACK, "ceiling")

    def _finish(self, reason: str, rest_s: float = 0.0) -> None:
        if not self._end_climb(reason) and reason != self.reason:
            self._notify(Event(self._time, Kind.WARNING, f"Let go: {reason}"))
        self._hands_off_until = max(self._hands_off_until, self._time + rest_s)
        cruise_s = 0.0 if reason == SEARCHED else self._settings["SOAR_MIN_CRSE_S"]
        self._rest_until = max(self._hands_off_until, self._time + cruise_s)
        self.orbit, self._confirmed = None, False
        self._go(State.CRUISE, reason)

    def _end_climb(self, reason: str) -> bool:
        climb, self._climb = self._climb, None
        self.traffic.leave()
        if climb:
            self._notify(climb.exit_event(Kind.EXIT, self._time, reason))
            self._strategy.end(reason)
        return climb is not None

    def _go(self, state: State, reason: str = "") -> None:
        self.state, self.reason, self._since = state, reason, self._time


def _lined_up(now: Situation) -> bool:
    waypoint = now.room.waypoint
    return waypoint is None or abs(wrap(bearing(now.sample.position, waypoint) - now.sample.track)) < LINED_UP
