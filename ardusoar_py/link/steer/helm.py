"""Control's decisions into commands, by either kind of orbit."""

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.listen.steering import TARGET, Steering
from ardusoar_py.link.listen.streams import Streams
from ardusoar_py.link.steer.attempts import Attempts
from ardusoar_py.link.steer.guided import Guided
from ardusoar_py.link.steer.motor_speed import MotorSpeed
from ardusoar_py.link.steer.resume import Resumption
from ardusoar_py.link.steer.script import Action, ScriptLink
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import (
    IN_FLIGHT_S,
    ChangeMode,
    Choice,
    Control,
    Cruise,
    Decision,
    HandBack,
    Means,
    NextItem,
    Orbit,
    PutBack,
    StopMotor,
    Way,
)
from ardusoar_py.model.report import NEVER, Aim, Report, Sent
from ardusoar_py.settings.layers import Settings

TARGET_HZ = 20.0  # While in GUIDED it is the only sign of a fly-to.
STICKS_HZ = 10.0  # This is the rate in a climb by hand.
FRESH_S = 0.25  # A change of mode needs word of who is steering that is at most this much overdue.
GIVE_WAY_S = 2.0  # By then a ground station's order has arrived, and we have heard what came of it.
RETRY_S = 1.3  # This is longer than the round trip of a slow link, so that a retry is not sent past an answer.
STRAGGLER_S = 0.4  # A doubled return would end a new orbit, and pass for a takeover.
HOLD_ON_S = 2.0  # The motor's hold is renewed for this much of a hand-back from GUIDED.
LAST_RESORT = 10.0  # The script's own floor lies this far below ours.


class Helm:
    def __init__(
        self,
        outbox: Outbox,
        arrivals: Arrivals,
        settings: Settings,
        streams: Streams,
        steering: Steering,
        script: ScriptLink,
    ) -> None:
        self._outbox = outbox
        self._arrivals = arrivals
        self._streams = streams
        self._steering = steering
        self._script = script
        self._guided = Guided(outbox, arrivals, settings)
        self._entering = Attempts(4, RETRY_S)
        self._leaving = Attempts(10, RETRY_S)
        self._resumption = Resumption(outbox, arrivals, settings)
        self._motor_speed = MotorSpeed(outbox)
        self._moved_at = self._returned_at = self._in_doubt_at = NEVER
        self._station_steered_at = self._ours_at = NEVER
        self._interrupted = int(Mode.AUTO)
        self._item = 0  # Our entry left this item.
        self._blocked = False  # The firmware has barred our entry.

    @property
    def busy(self) -> bool:
        """Whether the mission's item or airspeed has yet to be put back, or a change of mode may be on its way."""
        return self._resumption.busy or self._motor_speed.busy or self._arrivals.time - self._in_doubt_at < IN_FLIGHT_S

    def report(self) -> Sent:
        time = self._arrivals.time
        refused = (self._blocked or self._entering.spent(time)) and self._steering.mode == self._interrupted
        return Sent(self._moved_at, self._returned_at, refused, self._leaving.spent(time))

    def hear_ack(self, message: Message) -> None:
        self._guided.hear_ack(message)
        self._resumption.hear_ack(message)
        self._motor_speed.hear_ack(message)

    def hear_blocked(self) -> None:
        """A blocked DO_REPOSITION still overwrites AUTO's target, which then counts as reached."""
        if (
            self._entering.made
            and self._steering.mode == self._interrupted
            and self._arrivals.time - self._moved_at < IN_FLIGHT_S
        ):
            self._blocked = True
            self._resumption.go_back_to(self._item)

    def give_way(self) -> None:
        """A ground station's order is passing through us. One of ours behind it would undo it unseen."""
        self._station_steered_at = self._arrivals.time

    @property
    def _giving_way(self) -> bool:
        return self._arrivals.time - self._station_steered_at < GIVE_WAY_S

    @property
    def _fresh_s(self) -> float:
        return self._streams.interval_s + FRESH_S

    def move_if_due(self) -> None:
        """On the heels of a target message, and only if nothing has changed since control decided."""
        steering = self._steering
        if self._guided.wants_move and not (steering.news or self._giving_way):
            seen = steering.now()
            if seen.aim is Aim.MARKED and self._guided.move_if_due(seen):
                self._moved_at = seen.time

    def try_again(self) -> None:
        self._leaving.reset()

    def follow(self, decision: Decision, report: Report) -> None:
        order = decision.order
        self._prepare(decision, report)
        if isinstance(order, Orbit):
            self._orbit(order, decision, report)
            return
        self._entering.reset()
        self._blocked = False
        if isinstance(order, HandBack):
            self._hand_back(order, decision, report)
            return
        if isinstance(order, PutBack):
            self._returned_at = NEVER
            self._put_back(order.choice, change_mode=True)
        if not isinstance(order, ChangeMode):
            self._leaving.reset()
        elif self._may_try(report):
            self._set_mode(order.mode)
            self._returned_at = report.time if decision.control is Control.MISSION else NEVER
        self._resumption.maintain(report)
        if report.script.present and not report.link.senior_copy:
            self._tend_script(decision, report)

    def _prepare(self, decision: Decision, report: Report) -> None:
        """What every order has in common."""
        order = decision.order
        in_guided = report.seen.mode == Mode.GUIDED and decision.control is not Control.OTHER
        wants_guided = isinstance(order, Orbit) and decision.way is Way.GUIDED
        self._streams.set_rate(TARGET, TARGET_HZ if in_guided or wants_guided else None)
        self._interrupted = decision.resume.mode
        by_hand = self._interrupted != Mode.AUTO and isinstance(order, Orbit)
        self._streams.set_rate("RC_CHANNELS", STICKS_HZ if by_hand else None)
        self._script.describe(self._interrupted, decision.climbing)
        self._resumption.move_on(order.index if isinstance(order, NextItem) else None)
        self._guided.cancel_move()
        self._resumption.keep_airspeed(decision)
        self._motor_speed.follow(decision, report.time)
        if decision.crossed:
            self._in_doubt_at = max(self._in_doubt_at, self._returned_at)

    def _tend_script(self, decision: Decision, report: Report) -> None:
        """We want no orbit, so the script must hold none."""
        seen = report.seen
        if seen.script_holds and (seen.mode == Mode.LOITER or seen.aim is Aim.MARKED):
            self._script.send(Action.LET_GO if decision.control is Control.OTHER else Action.HELLO)
        elif isinstance(decision.order, StopMotor):
            self._script.send(Action.STOP_MOTOR)
        elif decision.way is Way.LOITER or report.script.guards:
            self._script.cruise(decision.order.airspeed if isinstance(decision.order, Cruise) else None)

    def _orbit(self, orbit: Orbit, decision: Decision, report: Report) -> None:
        frame = report.place.frame
        time = report.time
        by_script = decision.way is Way.LOITER
        assert frame is not None
        if report.script.guards and not by_script:
            self._script.send(Action.GUARD)
        if decision.control is Control.MISSION:
            clear = self._arrivals.age("HEARTBEAT") <= self._fresh_s and time - self._returned_at > STRAGGLER_S
            if clear and not self._giving_way and self._entering.take(time):
                self._in_doubt_at = time
                self._item = self._item if self._entering.made > 1 else decision.resume.item
                if by_script:
                    self._script.orbit(Action.BEGIN, orbit, frame, decision.floor - LAST_RESORT)
                else:
                    self._guided.begin(orbit, frame, decision)
                    self._moved_at = time
            elif not by_script and self._entering.made:
                self._guided.hold_motor()
        elif by_script:
            self._script.orbit(Action.STEER, orbit, frame, decision.floor - LAST_RESORT)
        elif decision.control is Control.OURS:
            self._ours_at = time
            self._guided.steer(orbit, frame, decision)
        elif time - self._moved_at < IN_FLIGHT_S or time - self._ours_at < 2 * report.link.late_s:
            self._guided.hold_motor()

    def _hand_back(self, order: HandBack, decision: Decision, report: Report) -> None:
        # If the motor started in a slow hand-back, the change of mode would stop it with the nose high.
        lately_ours = report.time - self._ours_at < HOLD_ON_S + report.link.late_s
        if lately_ours and not order.choice and report.seen.aim is Aim.MARKED and decision.alt > decision.floor:
            self._guided.hold_motor()
        match order.means:
            case Means.BLIND:
                self._script.send(Action.HAND_BACK)
            case Means.SCRIPT:
                self._leaving.take(report.time)
                self._script.send(Action.HAND_BACK)
            case Means.PUT_BACK if order.choice and self._may_try(report):
                self._put_back(order.choice, change_mode=False)
            case Means.CIRCLE | Means.RESUME if self._may_try(report):
                self._set_mode(Mode.CIRCLE if order.means is Means.CIRCLE else decision.resume.mode)
                self._returned_at = report.time
                self._resumption.begin(decision.resume)

    def _may_try(self, report: Report) -> bool:
        """Counts the try, if so."""
        return self._word_is_fresh(report) and not self._giving_way and self._leaving.take(report.time)

    def _word_is_fresh(self, report: Report) -> bool:
        age = self._arrivals.age
        # A fence action re-targets GUIDED, and only a later target message can show whether it did.
        stale = age(TARGET) > self._fresh_s or (report.fence.breached and age(TARGET) >= age("FENCE_STATUS"))
        return age("HEARTBEAT") <= self._fresh_s and not (stale and report.seen.mode == Mode.GUIDED)

    def _put_back(self, choice: Choice, change_mode: bool) -> None:
        if choice.target:
            self._guided.restore(choice.target, change_mode)
        else:
            self._set_mode(choice.mode)

    def _set_mode(self, mode: int) -> None:
        self._outbox.command(mav.MAV_CMD_DO_SET_MODE, mav.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED, mode)
