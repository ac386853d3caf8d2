"""One autopilot from one boot to the next. It reports facts and carries out orders, and decides nothing."""

from collections.abc import Callable

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.listen.clock import VehicleClock
from ardusoar_py.link.listen.copies import Copies
from ardusoar_py.link.listen.failsafes import FailsafeSigns
from ardusoar_py.link.listen.items import ItemList
from ardusoar_py.link.listen.order import FrameOrder
from ardusoar_py.link.listen.parameters import Parameters
from ardusoar_py.link.listen.progress import MissionProgress
from ardusoar_py.link.listen.sampler import Sampler
from ardusoar_py.link.listen.station_orders import command_in, steers
from ardusoar_py.link.listen.status import Status
from ardusoar_py.link.listen.steering import TARGET, Steering
from ardusoar_py.link.listen.streams import Streams
from ardusoar_py.link.listen.switches import Switches
from ardusoar_py.link.listen.terrain import TerrainSurvey
from ardusoar_py.link.radio.meter import Meter
from ardusoar_py.link.radio.ration import Ration
from ardusoar_py.link.radio.streams import RadioStreams
from ardusoar_py.link.steer.helm import Helm
from ardusoar_py.link.steer.script import ScriptLink
from ardusoar_py.link.steer.switch import SwitchSetter
from ardusoar_py.link.wire.mavlink import COMPONENT, Message, Outbox, mav
from ardusoar_py.model.fence import ABOVE_ORIGIN, FENCE_ZONES
from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.glide_cone import Havens
from ardusoar_py.model.orders import Decision, Orbit
from ardusoar_py.model.report import NEVER, Geofence, LinkHealth, Mission, Place, Report
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

LONGEST_TEXT = 50
UNMEASURED_S = 0.5  # A radio is taken to have this delay until a ping comes back.
ASK_S = 0.5  # Once all has been read, nothing needs asking for more often.
_TIMED = {"GLOBAL_POSITION_INT", "ATTITUDE", TARGET, "RC_CHANNELS"}


class Autopilot:
    def __init__(self, outbox: Outbox, settings: Settings, needs: tuple[str, ...], lot: int, by_radio: bool) -> None:
        self._by_radio = by_radio
        self.outbox = outbox
        self._settings = settings
        self.silent = False
        self.mavlink2 = True
        self._asked_at = NEVER
        self.clock = VehicleClock()
        self._order = FrameOrder()
        self._arrivals = arrivals = Arrivals()
        self._sampler = Sampler(arrivals, settings, by_radio)
        self._status = Status(arrivals)
        self.meter = Meter(outbox, arrivals)
        self.metered = by_radio  # On board, only `check` has a use for it.
        ration = Ration(arrivals) if by_radio else None
        self._streams = (
            RadioStreams(outbox, arrivals, needs, self.meter, ration) if ration else Streams(outbox, arrivals, needs)
        )
        self.parameters = Parameters(outbox, arrivals, settings, ration)
        self.survey = TerrainSurvey(outbox, arrivals, ration)
        self._failsafes = FailsafeSigns(arrivals, settings, by_radio)
        self._progress = MissionProgress(arrivals)
        self._mission = ItemList(outbox, mav.MAV_MISSION_TYPE_MISSION, by_radio)
        self._fence = ItemList(outbox, mav.MAV_MISSION_TYPE_FENCE, by_radio)
        self._rally = ItemList(outbox, mav.MAV_MISSION_TYPE_RALLY, by_radio)
        self._steering = Steering(arrivals, self._mission)
        self.copies = Copies(outbox, arrivals, lot)
        self._switches = Switches(arrivals, settings, self.parameters)
        self._switch_setter = SwitchSetter(outbox, self._switches)
        self._orbit_mode: int | None = None  # This is the mode of the orbit that we are asking for.
        self.script = ScriptLink(outbox, arrivals, self.parameters, self._steering)
        self._helm = Helm(outbox, arrivals, settings, self._streams, self._steering, self.script)
        self._lists = {mav.MAV_MISSION_TYPE_MISSION: self._mission, mav.MAV_MISSION_TYPE_FENCE: self._fence}
        self._lists[mav.MAV_MISSION_TYPE_RALLY] = self._rally
        self._handlers: dict[str, Callable[[Message], None]] = {
            **self._status.handlers,
            "HEARTBEAT": self._hear_heartbeat,
            "MISSION_CURRENT": self._hear_item,
            "PARAM_VALUE": self.parameters.hear,
            "SYS_STATUS": self._hear_status,
            "RC_CHANNELS": lambda message: self._switches.hear_radio(message, self._failsafes.radio_silent),
            "STATUSTEXT": self._hear_text,
            "COMMAND_ACK": self._hear_ack,
            "COMMAND_LONG": self.script.hear_report,
            TARGET: self._hear_target,
            "MISSION_COUNT": self._hear_list,
            "MISSION_ITEM_INT": self._hear_list,
            "MISSION_ACK": self._hear_list,
        }

    @property
    def time(self) -> float:
        return self._arrivals.time

    @property
    def timed(self) -> bool:
        """Until a stream has given the time, the vehicle's clock is a guess."""
        return self._arrivals.at("ATTITUDE") >= 0

    def heard_at(self, kind: str) -> float:
        return self._arrivals.at(kind)

    @property
    def busy(self) -> bool:
        """Whether something of ours is still on its way, or has yet to be put back."""
        return self._switches.held_low or self._helm.busy

    def hear(self, kind: str, message: Message) -> Sample | None:
        if not self._order.is_next(message):
            return None
        if kind in _TIMED:
            if not self.clock.stamp(message.time_boot_ms):
                return None
        elif kind == "HEARTBEAT":
            self.clock.heartbeat()
        self._arrivals.time = self.clock.time
        if self.metered:
            self.meter.hear(kind, message)
        if kind == "TERRAIN_REPORT" and self.survey.hear(message):
            return None
        if kind in self._streams.counts:
            self._streams.counts[kind] += 1
        handler = self._handlers.get(kind)
        if handler is None:
            return self._sampler.hear(kind, message)
        self._arrivals.note(kind)
        handler(message)
        return None

    def hear_other(self, kind: str, message: Message) -> None:
        """A message that the autopilot has passed on from someone else, or that we are passing on to it."""
        source = (message.get_srcSystem(), message.get_srcComponent())
        if kind == "NAMED_VALUE_INT" and source == (self.outbox.target[0], COMPONENT):
            self.copies.hear(message)
        elif kind == "HEARTBEAT" and not (self._by_radio and source[1] == COMPONENT):  # A router may echo our own.
            self._failsafes.hear_station(source[0])
        elif kind == "RADIO_STATUS":
            self.meter.hear_radio(message)
        elif isinstance(self._streams, RadioStreams):
            if steers(message):
                self._helm.give_way()
            elif command_in(message) == mav.MAV_CMD_SET_MESSAGE_INTERVAL and 0 <= message.param1 < 1 << 24:
                self._streams.leave_to_station(int(message.param1))

    def report(self) -> Report:
        """Once a step: what has come and gone since the last is reported only once."""
        status = self._status
        sampler = self._sampler
        steering = self._steering
        settings = self._settings
        frame = sampler.frame
        upset = max(sampler.upset, status.upset)
        fence_on = status.fence_on
        home = frame.to_local(*status.home) if frame and status.home else None
        havens = self._havens(frame, home) if frame and home and self._needs_havens else None
        fenced = bool(fence_on or settings["FENCE_ENABLE"] or settings["FENCE_AUTOENABLE"])
        zoned = fenced and int(settings["FENCE_TYPE"]) & FENCE_ZONES
        return Report(
            self.time,
            steering.now(),
            steering.take_news(),
            LinkHealth(
                silent=self.silent,
                mavlink2=self.mavlink2,
                missing=self._streams.missing(),
                slow=sampler.slow,
                senior_copy=self.copies.senior,
                listened=self.copies.listened,
                watched=self._by_radio or self._failsafes.is_station(self.outbox.target[0]),
                by_radio=self._by_radio,
                delay_s=self._radios_delay() if self._by_radio else 0.0,
                rival_station=self._failsafes.rival_station,
            ),
            status.aircraft(self.parameters.read),
            status.sensors(sampler.airspeed_frozen, sampler.pitot_washed, settings.flies_by_estimate),
            Place(
                frame,
                sampler.here,
                home,
                upset,
                status.origin_amsl,
                sampler.terrain_known,
                sampler.track,
                havens,
                terrain=self.survey.terrain,
                surveying=self.survey.pending,
            ),
            self._failsafes.report(),
            self._switches.report(),
            Mission(self._mission.items, self._progress.now),
            Geofence(fenced, status.breached, self._fence.items if zoned else (), fence_on),
            self.script.report(),
            self._helm.report(),
            status.battery,
        )

    def carry_out(self, decision: Decision, report: Report) -> None:
        self._sampler.motor_held = decision.control.maybe_ours
        self._orbit_mode = decision.way.mode if decision.way and isinstance(decision.order, Orbit) else None
        self._helm.follow(decision, report)
        if not (report.link.senior_copy or self.silent):
            self._switch_setter.follow(decision.switch, report.time)

    def announce(self, text: str, severity: int, needs_action: bool) -> None:
        """Our own STATUSTEXT reaches only a ground station. The script's reaches the handset and the OSD too."""
        if self.copies.senior:
            return
        words = text.encode("ascii", "replace")[:LONGEST_TEXT]
        if not (needs_action and self.mavlink2 and not self.silent and self.script.say(words)):
            self.outbox.send(mav.MAVLink_statustext_message(severity, words))

    def keep_asking(self, report: Report) -> None:
        """Requests only: nothing here can move the aircraft."""
        settings = self._settings
        fenced = report.fence.enabled
        if self.metered and self.timed:
            self.meter.ping()
        if self.clock.crawls and self.timed and not report.link.by_radio:  # Over a radio, that is only a lost frame.
            self._streams.fetch_a_sample()
        self._mission.maintain(report)
        if fenced and int(settings["FENCE_TYPE"]) & FENCE_ZONES and self.mavlink2:
            self._fence.maintain(report)
        if self._needs_havens and settings.is_given("RALLY_LIMIT_KM") and self.mavlink2:
            self._rally.maintain(report)
        self.survey.maintain(report)
        read_all = self.parameters.read and None not in (report.mission.items, report.fence.items)
        if read_all and self.time - self._asked_at < ASK_S:
            return
        self._asked_at = self.time
        by_origin = fenced and ABOVE_ORIGIN in (settings["FENCE_ALT_MAX_TP"], settings["FENCE_ALT_MIN_TP"])
        self._streams.maintain(report, needs_origin=by_origin)
        self.parameters.maintain(report.aircraft.firmware)

    def _radios_delay(self) -> float:
        """On average, news also waits half an interval to be sent."""
        measured = self.meter.delay_s
        return (UNMEASURED_S if measured is None else measured) + self._streams.interval_s / 2

    @property
    def _needs_havens(self) -> bool:
        return bool(self._settings["ASOAR_HOME_ALT"] or self.survey.terrain)

    def _havens(self, frame: Frame, home: Point) -> Havens:
        items = self._rally.items or ()
        rallies = tuple(frame.to_local(item.lat, item.lon) for item in items)
        reach = 1000 * self._settings["RALLY_LIMIT_KM"]
        return Havens(home, rallies, bool(self._settings["RALLY_INCL_HOME"]), reach, tuple(item.alt for item in items))

    def _hear_heartbeat(self, message: Message) -> None:
        frame = message.get_msgbuf()
        self.mavlink2 = not frame or frame[0] != 0xFE
        # Our orbit shows the throttle that it wants from the very next sample, ahead of any decision.
        self._sampler.motor_held |= message.custom_mode == self._orbit_mode
        self._status.hear_heartbeat(message)
        self._failsafes.hear_heartbeat(message)
        self._steering.hear_heartbeat(message, self.silent)
        if self.silent:  # Commands that went unanswered are worth more tries.
            self.silent = False
            self._helm.try_again()
            self._switch_setter.try_again()

    def _hear_item(self, message: Message) -> None:
        self._progress.hear_item(message, on_the_ground=not self._status.armed)

    def _hear_status(self, message: Message) -> None:
        self._status.hear_status(message)
        self._failsafes.hear_status(message, self._status.firmware)

    def _hear_target(self, message: Message) -> None:
        self._steering.hear_target(message)
        self._helm.move_if_due()

    def _hear_text(self, message: Message) -> None:
        for listener in (self._switches, self.script, self._failsafes, self._progress):
            listener.hear_text(message.text)
        if "denied, GCS entry" in message.text:  # FLTMODE_GCSBLOCK has changed, and we missed the news.
            self.parameters.ask("FLTMODE_GCSBLOCK")
            self._helm.hear_blocked()

    def _hear_ack(self, message: Message) -> None:
        if message.target_component in (0, COMPONENT):  # A router shows us the ground station's too.
            for listener in (self._steering, self._helm, self.script, self._switches):
                listener.hear_ack(message)

    def _hear_list(self, message: Message) -> None:
        if items := self._lists.get(message.mission_type):
            known = self._mission.items
            items.hear(message)
            if known and self._mission.items is None and self._status.armed:  # A new mission has been uploaded.
                self._progress.forget_jumps()
