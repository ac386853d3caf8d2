"""One step of control: the conditions are applied to the state, and only then is the strategy asked."""

from ardusoar_py.control.conditions import (
    IN_ORBIT,
    NO_RTL,
    ON_THE_MISSION,
    Condition,
    Effect,
    Facts,
    Holding,
    first_holding,
)
from ardusoar_py.control.guard import GuardedStrategy
from ardusoar_py.control.limits import Limit
from ardusoar_py.control.limits.high_ground import HighGround
from ardusoar_py.control.radio_gap import RadioGap
from ardusoar_py.control.states import CLIMBING, ON_MISSION, STEERING, Machine, Trigger
from ardusoar_py.control.way_home import WayHome
from ardusoar_py.control.wishes import Wishes
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.events import Event, Kind, Notify, State
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import ChangeMode, Control, Cruise, Orbit, Order, UseMotor, Way
from ardusoar_py.settings.layers import Settings


class Controller:
    def __init__(self, settings: Settings, strategy: GuardedStrategy, notify: Notify) -> None:
        self._strategy, self._notify = strategy, notify
        self._machine = Machine()
        self._wishes = Wishes(settings, strategy, self._machine, notify)
        self._high_ground = HighGround(settings, notify)
        self.way_home, self._radio_gap = WayHome(settings, notify), RadioGap()
        self.traffic = self._wishes.traffic
        self.way: Way | None = None  # of the orbit that we are asking for; it keeps that kind to its end
        self._ended_by: Condition | None = None  # its rest counts from when it stops holding
        self._refusals = 0
        self._changes = 0  # of mode, as they stood when we last let the mission be

    @property
    def state(self) -> State:
        return self._machine.state

    @property
    def reason(self) -> str:
        return self._machine.reason

    @property
    def orbit(self) -> Orbit | None:
        return self._wishes.orbit

    @property
    def climbing(self) -> bool:
        return self._machine.state in CLIMBING

    def step(self, facts: Facts, now: Situation | None) -> Order:
        """`now` is None on a step that brought no new sample."""
        machine, report = self._machine, facts.report
        machine.time = report.time
        if now:
            self._wishes.watch_airspeed(now)
            self.way_home.update(
                now, may_turn=machine.state in (State.CRUISE, State.SEARCHING) and not facts.leg.by_hand
            )
        if facts.control is Control.OTHER:
            self.way_home.let_go()
        if machine.state not in ON_MISSION:
            self._in_orbit(self._with_our_own(facts))
        if machine.state in ON_MISSION:
            if facts.control is not Control.OURS:
                order = self._on_mission(self._with_our_own(facts), now)
                self.way = facts.way if isinstance(order, Orbit) else None
                return order
            # A restart, a link cut or a late command has left it with nobody flying it.
            machine.fire(Trigger.FOUND, "ending an orbit left by us")
            self._notify(Event(report.time, Kind.WARNING, "Found an orbit of ours, and am ending it"))
        if self.way_home.spent:
            machine.fire(Trigger.END, Limit.GLIDE)
        if now and machine.state in STEERING:
            self._wishes.steer(now, facts.leg)
        if machine.state is State.HANDING_BACK:
            self.way = None
            return self._radio_gap.hand_back(facts)
        return self.orbit

    def abandon(self, reason: str) -> None:
        """Close the account of a climb whose end we will never see."""
        self._wishes.end_climb(reason)

    def _with_our_own(self, facts: Facts) -> Facts:
        report = facts.report
        resumed = facts.control is Control.MISSION and report.seen.changes != self._changes
        fault = self._strategy.veto(report.time)
        return Facts(*facts[:7], fault, self._refusals, resumed, self._machine.since)

    def _in_orbit(self, facts: Facts) -> None:
        machine = self._machine
        if facts.control is Control.OURS and machine.state in STEERING:
            self._refusals = 0
            machine.fire(Trigger.CONFIRMED)
        if facts.control is Control.MISSION and machine.state is State.HANDING_BACK:
            self._wishes.finish(machine.reason)
            machine.fire(Trigger.BACK, machine.reason)
        elif holding := first_holding(IN_ORBIT, facts):
            condition, reason = holding
            if condition.effect is Effect.LET_GO:
                self._refusals += facts.report.sent.entry_refused
                self._wishes.finish(reason, condition.rest_s)
                machine.fire(Trigger.LET_GO, reason)
            else:
                self._wishes.keep_off(condition.rest_s or 0.0)
                self._ended_by = condition
                machine.fire(Trigger.END, reason)

    def _on_mission(self, facts: Facts, now: Situation | None) -> Order:
        machine, report = self._machine, facts.report
        self._changes = report.seen.changes
        holding = first_holding(ON_THE_MISSION, facts)
        allowed = holding is None and facts.control is Control.MISSION
        if self._ended_by:
            self._wishes.keep_off(self._ended_by.rest_s or 0.0)
            self._ended_by = self._ended_by if holding and holding.condition is self._ended_by else None
        if holding:
            self._stand_by(holding)
        elif not allowed:
            machine.fire(Trigger.HELD, machine.reason)
        elif machine.state is State.STANDBY:
            self._notify(Event(report.time, Kind.READY, "Looking for lift"))
            machine.fire(Trigger.CLEAR)
        if order := self._radio_gap.afterwards(facts) or self._go_home(facts) or facts.leg.overdue:
            return order
        if now:
            self._high_ground.update(now, may_start=allowed)
        self._high_ground.needs_motor &= report.aircraft.armed
        if self._high_ground.needs_motor:  # whatever else holds: losing a sensor is no reason to glide into a hill
            return UseMotor()
        if not allowed:
            return None
        return self._wishes.look_for_lift(now, facts.leg) if now else Cruise()

    def _go_home(self, facts: Facts) -> ChangeMode | None:
        if not self.way_home.spent or facts.control is not Control.MISSION or first_holding(NO_RTL, facts):
            return None
        self.way_home.say_spent(facts.report.time, "turn for home" if facts.leg.by_hand else "RTL")
        return None if facts.leg.by_hand else ChangeMode(Mode.RTL)

    def _stand_by(self, holding: Holding) -> None:
        machine, (condition, reason) = self._machine, holding
        if (machine.state, machine.reason) != (State.STANDBY, reason):
            text = f"Standing by: {reason}" + (f". {condition.cure}." if condition.cure else "")
            self._notify(Event(machine.time, Kind.STANDBY, text, {"reason": reason}, condition.cure))
        machine.fire(Trigger.HELD, reason)
