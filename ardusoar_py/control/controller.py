"""One step of control: the conditions are applied to the state, and only then is the strategy asked."""

from ardusoar_py.control.conditions import (
    HANDS_OFF_S,
    IN_ORBIT,
    NO_RTL,
    ON_THE_MISSION,
    TAKEN_BACK,
    Condition,
    Effect,
    Facts,
    Met,
    first_met,
)
from ardusoar_py.control.guard import GuardedStrategy
from ardusoar_py.control.hand_back import Return
from ardusoar_py.control.last_word import LastWord
from ardusoar_py.control.limits import Limit
from ardusoar_py.control.limits.high_ground import HighGround
from ardusoar_py.control.rest import Bar, Rest
from ardusoar_py.control.states import ON_MISSION, STEERING, IllegalTrigger, Machine, Trigger
from ardusoar_py.control.way_home import WayHome
from ardusoar_py.control.why_not import WhyNot
from ardusoar_py.control.wing import Wing
from ardusoar_py.control.wishes import SEARCH_OVER, Wishes
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.events import Event, Kind, Notify, State
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import ChangeMode, Control, Cruise, Orbit, Order, PutBack, UseMotor, Way
from ardusoar_py.settings.layers import Settings


class Controller:
    def __init__(self, settings: Settings, strategy: GuardedStrategy, wing: Wing, notify: Notify) -> None:
        self._settings = settings
        self._strategy = strategy
        self._notify = notify
        self._machine = Machine()
        self._rest = Rest()
        self._wishes = Wishes(settings, strategy, wing, self._machine, self._rest, notify)
        self._high_ground = HighGround(settings, notify)
        self._return = Return()
        self._why_not = WhyNot(notify)
        self.way_home = WayHome(settings, notify)
        self.traffic = self._wishes.traffic
        self.way: Way | None = None  # The orbit that we are asking for keeps this kind to its end.
        self.orbit: Orbit | None = None  # This is the last orbit that we asked for, until it is over.
        self._ended_by: Condition | None = None  # Its rest counts from when it stops holding.
        self._last_word: LastWord | None = None
        self._refusals = 0
        self._changes = 0  # This is the count of changes of mode, as it stood when we last let the mission be.

    @property
    def state(self) -> State:
        return self._machine.state

    @property
    def reason(self) -> str:
        return self._machine.reason

    def step(self, facts: Facts, now: Situation | None) -> Order:
        """`now` is None on a step that brought no new sample."""
        machine = self._machine
        machine.time = facts.report.time
        try:
            self._fire_triggers(facts, now)
        except IllegalTrigger as fault:
            self._warn(f"Control fault: {fault}. Handing back; please report this.", "Control fault: handing back")
            self._rest.begin(machine.time, HANDS_OFF_S, Bar.EVERYTHING)
            machine.fire(Trigger.FAULT, reason="control fault")
        if facts.undone:
            machine.fire(Trigger.OVERTOOK, PutBack(facts.undone))
        elif machine.state is State.HANDING_BACK:
            machine.fire(Trigger.RETURN, self._return.order(facts))
        if isinstance(machine.order, Orbit):
            self.orbit = machine.order
        self.way = facts.way if machine.state in STEERING else None
        return machine.order

    def abandon(self, reason: str) -> None:
        """Closes the account of a climb whose end we will never see."""
        self._wishes.end_climb(reason)

    def _fire_triggers(self, facts: Facts, now: Situation | None) -> None:
        machine = self._machine
        if now:
            may_turn = machine.state in (State.CRUISE, State.SEARCHING, State.REJOINING) and not facts.leg.by_hand
            self.way_home.update(now, may_turn)
        if facts.control is Control.OTHER:
            self.way_home.let_go()
        if machine.state not in ON_MISSION:
            self._in_orbit(self._with_our_own(facts))
        if self._awaits_last_word(facts):
            return
        if machine.state in STEERING:
            if self.way_home.spent:
                machine.fire(Trigger.END, reason=Limit.GLIDE)
            elif now:
                self._wishes.steer(now, facts.leg)
        elif machine.state in ON_MISSION and facts.control is Control.OURS:
            # A restart, a link cut or a late command has left it with nobody flying it.
            machine.fire(Trigger.FOUND, reason="ending an orbit left by us")
            self._warn("Found an orbit of ours, and am ending it")
        elif machine.state in ON_MISSION and not facts.undone:
            self._on_mission(self._with_our_own(facts), now)

    def _with_our_own(self, facts: Facts) -> Facts:
        report = facts.report
        return facts._replace(
            strategy_fault=self._strategy.veto(report.time),
            refusals=self._refusals,
            resumed=facts.control is Control.MISSION and report.seen.changes != self._changes,
            since=self._machine.since,
        )

    def _in_orbit(self, facts: Facts) -> None:
        machine = self._machine
        if facts.control is Control.OURS and machine.state in STEERING:
            self._refusals = 0
        if facts.control is Control.OURS and machine.state is State.ENTERING:
            machine.fire(Trigger.CONFIRMED, machine.order)
        if facts.control is Control.MISSION and machine.state is State.HANDING_BACK:
            self._finish(Trigger.BACK, machine.reason)
            return
        met = first_met(IN_ORBIT, facts)
        if met is None:
            return
        if met.condition is TAKEN_BACK and facts.report.script.present:
            self._last_word = LastWord(met, facts)
            self.orbit = None
            machine.fire(Trigger.LET_GO)
            return
        self._rest.begin(machine.time, met.condition.rest_s, Bar.EVERYTHING)
        if met.condition.effect is Effect.LET_GO:
            self._refusals += facts.report.sent.entry_refused
            self._finish(Trigger.LET_GO, met.reason)
            if met.condition.cure:
                self._warn(met.condition.cure, met.condition.cure)
            return
        self._ended_by = met.condition
        if machine.state in STEERING:
            machine.fire(Trigger.END, reason=met.reason)

    def _awaits_last_word(self, facts: Facts) -> bool:
        """The account of the orbit stays open until we know who ended it."""
        if self._last_word and (met := self._last_word.reason(facts)):
            self._last_word = None
            self._rest.begin(self._machine.time, met.condition.rest_s, Bar.EVERYTHING)
            self._close_account(met.reason)
        return self._last_word is not None

    def _close_account(self, reason: str) -> None:
        climbed = self._wishes.end_climb(reason)
        if not climbed and reason != self._machine.reason:
            self._warn(f"Let go: {reason}")

    def _finish(self, trigger: Trigger, reason: str) -> None:
        """Our orbit is over. SOAR_MIN_CRSE_S follows each hand-back, except from a search that ran its course."""
        machine = self._machine
        self._close_account(reason)
        if trigger is Trigger.BACK and reason != SEARCH_OVER:
            self._rest.begin(machine.time, self._settings["SOAR_MIN_CRSE_S"], Bar.CIRCLES)
        self.orbit = None
        machine.fire(trigger, reason=reason)

    def _on_mission(self, facts: Facts, now: Situation | None) -> None:
        machine = self._machine
        self._changes = facts.report.seen.changes
        met = first_met(ON_THE_MISSION, facts)
        allowed = self._stand_by_or_not(facts, met)
        self._why_not.watch(facts, now, met, self._wishes.obstacle)
        if now:
            self._high_ground.update(now, may_start=allowed)
        self._high_ground.needs_motor &= facts.report.aircraft.armed

        if pilots_mode := self._return.after_circle(facts):
            machine.fire(Trigger.RADIO_BACK, pilots_mode)
        elif self._calls_rtl(facts):
            machine.fire(Trigger.SPENT, ChangeMode(Mode.RTL))
        elif facts.leg.overdue:
            machine.fire(Trigger.HOLD_OVER, facts.leg.overdue)
        elif self._high_ground.needs_motor:  # Losing a sensor is no reason to glide into a hill.
            machine.fire(Trigger.HIGH_GROUND, UseMotor())
        elif allowed and now:
            self._wishes.look_for_lift(now, facts.leg, can_stop_motor=facts.report.script.leases)
        elif allowed:
            machine.fire(Trigger.GLIDE_ON, Cruise())

    def _stand_by_or_not(self, facts: Facts, met: Met | None) -> bool:
        """True if we may soar."""
        machine = self._machine
        if self._ended_by:
            self._rest.begin(machine.time, self._ended_by.rest_s, Bar.EVERYTHING)
        if met is None or met.condition is not self._ended_by:
            self._ended_by = None
        if met:
            self._stand_by(met)
        elif facts.control is not Control.MISSION:
            machine.fire(Trigger.HELD, reason=machine.reason)
        elif machine.state is State.STANDBY:
            self._notify(Event(machine.time, Kind.READY, "Looking for lift"))
            machine.fire(Trigger.CLEAR)
        return machine.state is State.CRUISE

    def _stand_by(self, met: Met) -> None:
        machine = self._machine
        cure = met.condition.cure
        if (machine.state, machine.reason) != (State.STANDBY, met.reason):
            text = f"Standing by: {met.reason}" + (f". {cure}." if cure else "")
            self._notify(Event(machine.time, Kind.STANDBY, text, {"reason": met.reason}, cure))
        machine.fire(Trigger.HELD, reason=met.reason)

    def _calls_rtl(self, facts: Facts) -> bool:
        if not self.way_home.spent or facts.control is not Control.MISSION or first_met(NO_RTL, facts):
            return False
        self.way_home.say_spent(facts.report.time, "turn for home" if facts.leg.by_hand else "RTL")
        return not facts.leg.by_hand

    def _warn(self, text: str, brief: str = "") -> None:
        self._notify(Event(self._machine.time, Kind.WARNING, text, brief=brief))
