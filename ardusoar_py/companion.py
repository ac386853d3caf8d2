"""The whole service with no I/O: messages in, messages and events out.

The same object flies the aircraft, flies the simulator and replays a recording.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import astuple, dataclass, field, replace

from ardusoar_py.control.briefing import Briefing
from ardusoar_py.control.conditions import Facts, left_out
from ardusoar_py.control.controller import Controller
from ardusoar_py.control.follower import LegFollower
from ardusoar_py.control.guard import Deadline, GuardedStrategy
from ardusoar_py.control.inputs import Inputs
from ardusoar_py.control.instruments import Instruments
from ardusoar_py.control.limits.traffic import Neighbour
from ardusoar_py.control.observer import Observer
from ardusoar_py.control.ownership import Ownership
from ardusoar_py.control.states import ON_MISSION
from ardusoar_py.errors import UserError
from ardusoar_py.estimation.wind import DEFAULT_WIND
from ardusoar_py.guidance import DEFAULT_STRATEGY, find_strategy
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.link.autopilot import Autopilot
from ardusoar_py.link.wire.mavlink import Message, Outbox, Send, mav
from ardusoar_py.link.wire.plane_finder import PlaneFinder
from ardusoar_py.model.events import Event, Kind, Notify, Snapshot, State
from ardusoar_py.model.hint import Hint
from ardusoar_py.model.orders import ORBITS, Control, Decision, UseMotor, Way
from ardusoar_py.model.report import Report
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

SILENCE_S = 2.5  # by the wall
STEP_S = 0.15  # faster samples are skipped, so that the rate of telemetry does not change the flying
WINCH_CLIMB = 3.0  # m/s
IDLE_STEP_S = 0.5  # how long to wait for a sample before stepping without one

_MAYBE_OURS = (Control.OURS, Control.UNSURE)
_SEVERITY = {Kind.ENTER: 6, Kind.EXIT: 6, Kind.WOULD_ENTER: 6, Kind.WARNING: 4}


@dataclass(frozen=True)
class Options:
    strategy: str = DEFAULT_STRATEGY
    orbit: str = "auto"
    wind: str = DEFAULT_WIND
    observe: bool = False
    parameters: Mapping[str, float] = field(default_factory=dict)  # laid over the vehicle's
    system: int | None = None  # the vehicle's MAVLink id; None takes the first plane heard


class Companion:
    """Feed it with `hear`, and call `tick` a few times a second. Either may raise UserError while starting up."""

    def __init__(self, options: Options, send: Send, deadline: Deadline | None = None, lot: int = 0) -> None:
        if options.orbit not in ORBITS:
            raise UserError(f"there is no orbit {options.orbit!r}. Choose one of: {', '.join(ORBITS)}.")
        self.options, self._send, self._deadline, self._lot = options, send, deadline, lot
        self.on_event: list[Notify] = []
        self.on_step: list[Callable[[Snapshot], None]] = []
        self.settings = Settings(options.parameters)
        self.inputs = Inputs(self.settings)
        self.snapshot = Snapshot(0.0, State.STANDBY, "waiting for the autopilot")
        self.pause: str | None = None  # any reason here hands back and stands by
        self.autopilot: Autopilot | None = None
        self.source: tuple[int, int] | None = None
        self._finder = PlaneFinder(options.system)
        self._strategy_kind = find_strategy(options.strategy)
        self._next_strategy: str | None = None
        self._briefing = Briefing(self.settings, options.orbit, options.observe, self._tell)
        self._heard_wall = self._beat_wall = -1e9
        self._sample_time: float
        self._start_afresh()

    @property
    def control(self) -> Control:
        return self._ownership.control

    @property
    def holding(self) -> bool:
        """Whether stopping now would leave something of ours on the aircraft."""
        if self.autopilot is None or self.options.observe:
            return False
        return self._controller.state not in ON_MISSION or self.autopilot.busy

    def change_strategy(self, name: str) -> None:
        """Takes effect once no orbit is being flown."""
        find_strategy(name)
        self._next_strategy = name
        self.inputs.note("strategy", name)

    def hear_hint(self, hint: Hint) -> None:
        self.inputs.note("hint", *astuple(hint))
        self.strategy.hint(hint, hint.alt)

    def hear_neighbour(self, name: str, neighbour: Neighbour | None) -> None:
        if neighbour or self.traffic.knows(name):
            self.inputs.note("neighbour", name, *(astuple(neighbour) if neighbour else ()))
            self.traffic.hear(name, neighbour)

    def hear(self, message: Message, wall: float) -> None:
        kind, source = message.get_type(), (message.get_srcSystem(), message.get_srcComponent())
        if self.source is None and kind == "HEARTBEAT" and self._finder.is_our_plane(message, wall):
            self.source = source
            self._start_afresh()
            self._say(Kind.INFO, f"Connected to ArduPlane, system {source[0]}")
        autopilot = self.autopilot
        if autopilot is None:
            return
        if source != self.source:
            autopilot.hear_other(kind, message)
            return
        self._heard_wall, was_silent = wall, autopilot.silent
        sample = autopilot.hear(kind, message)
        if autopilot.clock.rebooted:
            self._reboot(autopilot.time)
        elif sample and sample.time - self._sample_time >= STEP_S:
            self._sample_time = sample.time
            self._step(autopilot, sample)
        elif kind == "HEARTBEAT":
            way = self._controller.way  # its mode shows the throttle that it wants, from the very next sample
            autopilot.sampler.motor_held |= way is not None and message.custom_mode == way.mode
            if was_silent and not autopilot.silent:
                self._say(Kind.INFO, "The link is back")
            if autopilot.time - self.report.time >= IDLE_STEP_S or was_silent:
                self._step(autopilot, None)

    def tick(self, wall: float) -> None:
        if wall - self._beat_wall >= 1.0:
            self._beat_wall = wall
            kind, state = mav.MAV_TYPE_ONBOARD_CONTROLLER, mav.MAV_STATE_ACTIVE
            self._send(mav.MAVLink_heartbeat_message(kind, mav.MAV_AUTOPILOT_INVALID, 0, 0, state, 3))
        autopilot = self.autopilot
        if autopilot and not autopilot.silent and wall - self._heard_wall > SILENCE_S:
            autopilot.silent = True
            self._say(Kind.WARNING, "The autopilot has gone silent")
            self._step(autopilot, None)

    def _start_afresh(self) -> None:
        settings, options = self.settings, self.options
        self.strategy = GuardedStrategy(self._strategy_kind, settings, self._tell, self._deadline)
        self.instruments = Instruments(settings, options.wind, self._tell)
        self._controller = Controller(settings, self.strategy, self._tell)
        self.traffic = self._controller.traffic
        self._observer = Observer(settings, self.strategy, self._tell)
        self._ownership, self._legs = Ownership(settings), LegFollower(settings)
        self.report = Report(time=-1e9)  # the last step's
        self._sample_time = self._upset_time = -1e9
        self._alt = self._home_amsl = 0.0
        self._asked_for_cruise_speed = self._released = False
        if self.source:
            needs = (*self._strategy_kind.needs, *self.instruments.wind_estimator.needs)
            self.autopilot = Autopilot(Outbox(self._send, *self.source), settings, needs, self._lot)

    def _reboot(self, time: float) -> None:
        self._controller.abandon("autopilot rebooted")
        self._observer.end("autopilot rebooted")
        self._tell(Event(time, Kind.WARNING, "The autopilot has rebooted"))
        self._start_afresh()

    def _step(self, autopilot: Autopilot, sample: Sample | None) -> None:
        self.inputs.begin_step(self.pause)
        listening, observing = autopilot.timed and not autopilot.silent, self.options.observe
        if listening:
            autopilot.copies.maintain(announce=not observing)
        self.report = report = autopilot.report()
        interrupted = self._legs.interrupted_mode(report, self.control)
        control = self._ownership.judge(report, interrupted, self._controller.way)
        self._legs.follow(report, control, self._controller.way_home.turned_back)
        autopilot.sampler.motor_held = control in _MAYBE_OURS and not observing
        if self._next_strategy and self.snapshot.orbit is None:
            self._take_up(self._next_strategy)
        now = self._read(report, sample) if sample else None
        if observing:
            self._briefing.no_go(report, self._strategy_kind, settled=False)
            if now:
                self._observer.step(now)
        elif autopilot.copies.listened:
            autopilot.carry_out(self._decide(report, now), report)
        if not autopilot.silent:
            autopilot.keep_asking(report)
        if listening and not observing:
            autopilot.script.maintain()
        self._publish(report.time, sample, now)

    def _take_up(self, strategy: str) -> None:
        self.options, self._next_strategy = replace(self.options, strategy=strategy), None
        self.strategy.kind = self._strategy_kind = find_strategy(strategy)
        self.strategy.forget()
        self._say(Kind.INFO, f"Strategy: {strategy}")

    def _read(self, report: Report, sample: Sample) -> Situation | None:
        self._alt, self._home_amsl = sample.alt, sample.amsl - sample.alt
        in_flight, upset = report.aircraft.armed and report.aircraft.flying, report.place.upset
        # A winch or a tow reads as the best lift of the day.
        soarable = self.control is not Control.OTHER and not self._legs.leg.barred and sample.climb < WINCH_CLIMB
        self._released = in_flight and (self._released or soarable or self.options.observe)
        in_flight &= self._released or not self.settings.motorless
        if upset.time > self._upset_time or not in_flight:
            self._upset_time = upset.time
            self._observer.end(upset.what if in_flight else "landed")
            self.instruments.forget()
            self.strategy.forget()
        now = self.instruments.read(sample, report, self._legs.leg) if in_flight else None
        if now:
            self.strategy.observe(now)
        return now

    def _decide(self, report: Report, now: Situation | None) -> Decision:
        controller, ownership, leg = self._controller, self._ownership, self._legs.leg
        settled = controller.state in ON_MISSION and ownership.control not in _MAYBE_OURS
        no_go = self._briefing.no_go(report, self._strategy_kind, settled)
        way = self._briefing.way_by_hand if leg.by_hand else self._briefing.way
        unscripted = way is Way.GUIDED and not report.script.guards
        if unscripted and self._strategy_kind.sets_cruise_speed and not self._asked_for_cruise_speed:
            self._asked_for_cruise_speed = True
            self._say(Kind.INFO, "Speed to fly needs the script. Between thermals, SOAR_CRSE_ARSPD sets the airspeed.")
        facts = Facts(report, self.settings, ownership.control, leg, controller.way or way, self.pause, no_go)
        order = controller.step(facts, now)
        elsewhere = left_out(leg, self.settings) or (leg.by_hand and way is None)
        return Decision(
            order,
            ownership.control,
            controller.way or way,
            leg.resume,
            self.instruments.airspace.floor,
            self._alt,
            self._home_amsl,
            ownership.displaced,
            ownership.undone,
            claim_switch=no_go is None and not (self.pause or elsewhere),
            return_switch=elsewhere,
            free_motor=isinstance(order, UseMotor) and not self.pause,
            climbing=controller.climbing,
        )

    def _publish(self, time: float, sample: Sample | None, now: Situation | None) -> None:
        crew, last = self._observer if self.options.observe else self._controller, self.snapshot
        netto, wind = (now.netto, now.wind) if now else (0.0, sample.wind) if sample else (last.netto, last.wind)
        self.snapshot = Snapshot(
            time,
            crew.state,
            crew.reason,
            sample or last.sample,
            netto,
            wind,
            thermal=self.strategy.thermal,
            orbit=crew.orbit,
            in_hand=self.instruments.airspace.in_hand,
            mode=self.report.seen.mode,
            battery=self.autopilot.battery if self.autopilot else None,
            home=self.report.place.home,
            picture=self.strategy.picture,
        )
        for listener in self.on_step:
            with suppress(OSError):  # a full disk or a closed pipe must not break into the flying
                listener(self.snapshot)

    def _say(self, kind: Kind, text: str) -> None:
        self._tell(Event(self.autopilot.time if self.autopilot else 0.0, kind, text))

    def _tell(self, event: Event) -> None:
        if self.autopilot and (event.kind in _SEVERITY or event.brief) and not self.autopilot.copies.senior:
            text = f"Soar: {event.brief or event.text}".encode("ascii", "replace")
            self._send(mav.MAVLink_statustext_message(_SEVERITY.get(event.kind, mav.MAV_SEVERITY_WARNING), text[:50]))
        for listener in self.on_event:
            with suppress(OSError):
                listener(event)
