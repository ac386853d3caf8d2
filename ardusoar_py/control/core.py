"""From what the autopilot reports to what it should be told. It knows nothing of MAVLink."""

from ardusoar_py.control.briefing import Briefing
from ardusoar_py.control.conditions import Facts
from ardusoar_py.control.controller import Controller
from ardusoar_py.control.follower import LegFollower
from ardusoar_py.control.guard import Deadline, GuardedStrategy
from ardusoar_py.control.instruments import Instruments
from ardusoar_py.control.no_pitot import NoPitot
from ardusoar_py.control.observer import Observer
from ardusoar_py.control.ownership import Ownership
from ardusoar_py.control.soaring_switch import switch_wanted
from ardusoar_py.control.states import CLIMBING, ON_MISSION
from ardusoar_py.control.wing import Wing
from ardusoar_py.estimation.learning.learner import Learner
from ardusoar_py.estimation.site import Site
from ardusoar_py.guidance.strategy import Situation, Strategy
from ardusoar_py.model.events import Notify, Snapshot, State
from ardusoar_py.model.orders import Control, Decision, Orbit, Way
from ardusoar_py.model.report import NEVER, Report
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

WINCH_CLIMB = 3.0  # This is in m/s.


class Core:
    def __init__(
        self,
        settings: Settings,
        strategy: type[Strategy],
        notify: Notify,
        *,
        wind: str,
        orbit: str = "auto",
        observe: bool = False,
        deadline: Deadline | None = None,
    ) -> None:
        self._settings = settings
        self._notify = notify
        self._wind = wind
        self._observe = observe
        self._deadline = deadline
        self._briefing = Briefing(settings, orbit, observe, notify)
        self._wing = Wing(settings, notify)  # What these three have learned outlasts a reboot in flight.
        self.learner = Learner(settings, notify)
        self.site = Site()
        self.snapshot = Snapshot(0.0, State.STANDBY, "waiting for the autopilot")
        self._start_afresh(strategy)

    def _start_afresh(self, strategy: type[Strategy]) -> None:
        settings = self._settings
        self.strategy = GuardedStrategy(strategy, settings, self._notify, self._deadline)
        self.instruments = Instruments(settings, self._wind, self._notify, self.learner, self.site)
        self._no_pitot = NoPitot(settings)
        self.now: Situation | None = None  # The strategy saw this at the last step.
        self._controller = Controller(settings, self.strategy, self._wing, self._notify)
        self.traffic = self._controller.traffic
        self._observer = Observer(settings, self.strategy, self._notify)
        self._ownership = Ownership(settings)
        self._legs = LegFollower(settings)
        self._sample: Sample | None = None
        self._motor_speed: float | None = None
        self._upset_time = NEVER
        self._released = False  # The winch or the tow has let go.

    @property
    def control(self) -> Control:
        return self._ownership.control

    @property
    def steering(self) -> bool:
        """Whether an orbit of ours has been asked for, and is not yet known to be over."""
        return self._controller.state not in ON_MISSION

    @property
    def needs(self) -> tuple[str, ...]:
        """The optional fields that each Sample should carry."""
        return (*self.strategy.kind.needs, *self.instruments.wind_estimator.needs)

    def step(self, report: Report, sample: Sample | None, pause: str | None = None) -> Decision | None:
        """There is no decision while we only observe, or while another copy may yet prove to be in charge."""
        interrupted = self._legs.interrupted_mode(report, self.control)
        control = self._ownership.judge(report, interrupted, self._controller.way)
        self._legs.follow(report, control, self._controller.way_home.turned_back)
        self.now = self._read(report, sample) if sample else None
        decision = None
        if self._observe:
            self._briefing.no_go(report, self.strategy.kind, settled=False)
            if self.now:
                self._observer.step(self.now)
        elif report.link.listened:
            decision = self._decide(report, pause)
        self.snapshot = self._take_snapshot(report, sample)
        return decision

    def break_off(self, reason: str) -> None:
        """Closes the account of any climb, and forgets the flight."""
        self._controller.abandon(reason)
        self._observer.end(reason)
        self._start_afresh(self.strategy.kind)

    def _read(self, report: Report, sample: Sample) -> Situation | None:
        self._sample = sample
        in_flight = self._is_in_flight(report, sample)
        upset = report.place.upset
        if upset.time != self._upset_time or not in_flight:
            self._upset_time = upset.time
            self._observer.end(upset.what if in_flight else "landed")
            self.instruments.forget()
            self.strategy.forget()
        if not in_flight:
            if not report.aircraft.armed:
                self._wing.stalls = 0
                self._no_pitot = NoPitot(self._settings)
                self.learner.end_flight()
            return None
        circling = self._controller.state in CLIMBING
        sample = self._no_pitot.with_doubt(sample, report, circling)
        self._wing.airspeed_unsure = self._no_pitot.unsure
        self._wing.watch(sample, soaring=self._controller.state is not State.STANDBY)
        now = self.instruments.read(sample, report, self._legs.leg, self._wing.slowest)
        if now:
            self._wing.feel(now.updraft, now.lift.span)
            self.strategy.observe(now)
        return now

    def _is_in_flight(self, report: Report, sample: Sample) -> bool:
        """A winch or a tow does not count, since it reads as the best lift of the day."""
        airborne = report.aircraft.armed and report.aircraft.flying
        soarable = self.control is not Control.OTHER and not self._legs.leg.barred and sample.climb < WINCH_CLIMB
        self._released = airborne and (self._released or soarable or self._observe)
        return self._released if self._settings.motorless else airborne

    def _decide(self, report: Report, pause: str | None) -> Decision:
        controller = self._controller
        overtaken = self._ownership.overtaken
        leg = self._legs.leg
        settled = not self.steering and not self.control.maybe_ours
        no_go = self._briefing.no_go(report, self.strategy.kind, settled)
        way = self._briefing.way_by_hand if leg.by_hand else self._briefing.way
        facts = Facts(
            report,
            self._settings,
            control=self.control,
            leg=leg,
            way=controller.way or way,
            pause=pause,
            no_go=no_go,
            no_go_cure=self._briefing.cure,
            displaced=overtaken.displaced,
            undone=overtaken.undone,
            wind_unknown=self._no_pitot.wind_unknown(report),
        )
        order = controller.step(facts, self.now)
        sample = self._sample
        if controller.state is not State.CRUISE:
            self._motor_speed = None
        elif self.now:
            self._motor_speed = self._no_pitot.motor_speed(self.now, leg.resume.airspeed)
        airspace = self.instruments.airspace
        # With nobody to end it, GUIDED would go on circling at the floor that it was given.
        may_be_left = controller.way is Way.GUIDED
        return Decision(
            order,
            control=self.control,
            way=controller.way or way,
            resume=leg.resume,
            floor=airspace.floor_round(order) if isinstance(order, Orbit) and may_be_left else airspace.floor,
            alt=sample.alt if sample else 0.0,
            home_amsl=sample.amsl - sample.alt if sample else 0.0,
            slowest=self._wing.slowest,
            switch=switch_wanted(facts, order),
            climbing=controller.state in CLIMBING,
            crossed=overtaken.displaced is not None,
            motor_speed=self._motor_speed,
        )

    def _take_snapshot(self, report: Report, sample: Sample | None) -> Snapshot:
        crew = self._observer if self._observe else self._controller
        last = self.snapshot
        unread = 0.0 if sample else last.netto
        return Snapshot(
            report.time,
            crew.state,
            crew.reason,
            sample or last.sample,
            netto=self.now.updraft if self.now else unread,
            wind=(self.now or sample or last).wind,
            thermal=self.strategy.thermal,
            orbit=crew.orbit,
            in_hand=self.instruments.airspace.in_hand,
            mode=report.seen.mode,
            battery=report.battery,
            home=report.place.home,
            picture=self.strategy.picture,
            motor_left_s=self.instruments.airspace.charge.motor_s(self.learner.known),
            ground=self.site.ground.heights if self.site.ground else None,
        )
