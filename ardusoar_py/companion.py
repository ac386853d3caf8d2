"""The whole service with no I/O: messages in, messages and events out.

The same object flies the aircraft, flies the simulator and replays a recording.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass, field, replace

from ardusoar_py.control.core import Core
from ardusoar_py.control.guard import Deadline
from ardusoar_py.control.inputs import Inputs
from ardusoar_py.control.limits.traffic import Neighbour
from ardusoar_py.errors import UserError
from ardusoar_py.estimation.learning.memory import Memory
from ardusoar_py.estimation.site.spots import Spot
from ardusoar_py.estimation.wind import DEFAULT_WIND
from ardusoar_py.guidance import DEFAULT_STRATEGY, find_strategy
from ardusoar_py.link.autopilot import Autopilot
from ardusoar_py.link.radio.station_beat import StationBeat
from ardusoar_py.link.wire.mavlink import Message, Outbox, Send, mav
from ardusoar_py.link.wire.plane_finder import PlaneFinder
from ardusoar_py.model.events import Event, Kind, Notify, Snapshot
from ardusoar_py.model.hint import Hint
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import ORBITS
from ardusoar_py.model.report import Report
from ardusoar_py.model.sample import Sample
from ardusoar_py.model.terrain import Terrain
from ardusoar_py.settings.layers import Settings

SILENCE_S = 2.5  # This goes by the wall clock.
RADIO_SILENCE_S = 3.5  # That is a fade, with a lost frame on each side of it.
STEP_S = 0.15  # Faster samples are skipped, so that the rate of telemetry does not change the flying.
IDLE_STEP_S = 0.5  # We wait this long for a sample before stepping without one.

_SEVERITY = dict.fromkeys((Kind.ENTER, Kind.EXIT, Kind.WOULD_ENTER), mav.MAV_SEVERITY_INFO)
_SEVERITY[Kind.WARNING] = mav.MAV_SEVERITY_WARNING


@dataclass(frozen=True)
class Options:
    strategy: str = DEFAULT_STRATEGY
    orbit: str = "auto"
    wind: str = DEFAULT_WIND
    observe: bool = False
    parameters: Mapping[str, float] = field(default_factory=dict)  # These are laid over the vehicle's values.
    system: int | None = None  # This is the vehicle's MAVLink id. With None, we take the first plane heard.
    from_ground: bool = False  # We fly over a telemetry radio, as the ground station that the autopilot watches.


class Companion:
    """Feed it with `hear`, and call `tick` a few times a second. Either may raise UserError while starting up."""

    def __init__(self, options: Options, send: Send, deadline: Deadline | None = None, lot: int = 0) -> None:
        if options.orbit not in ORBITS:
            raise UserError(f"there is no orbit {options.orbit!r}. Choose one of: {', '.join(ORBITS)}.")
        self.options = options
        self._send = send
        self._lot = lot
        self.on_event: list[Notify] = []
        self.on_step: list[Callable[[Snapshot], None]] = []
        self.settings = Settings(options.parameters)
        self.inputs = Inputs(self.settings)
        self.pause: str | None = None  # Any reason here hands back and stands by.
        self.autopilot: Autopilot | None = None
        self.source: tuple[int, int] | None = None
        self.report = Report(time=-1e9)  # This is the last step's report.
        self.core = Core(
            self.settings,
            find_strategy(options.strategy),
            self._tell,
            wind=options.wind,
            orbit=options.orbit,
            observe=options.observe,
            deadline=deadline,
        )
        self._station_beat = StationBeat(send)
        self._finder = PlaneFinder(options.system)
        self._next_strategy: str | None = None
        self._tiles: Terrain | None = None
        self._heard_wall = self._beat_wall = self._sample_time = -1e9

    @property
    def snapshot(self) -> Snapshot:
        return self.core.snapshot

    @property
    def busy(self) -> bool:
        """Whether stopping now would leave something of ours on the aircraft."""
        if self.autopilot is None or self.options.observe:
            return False
        return self.core.steering or self.autopilot.busy

    @property
    def needs_failsafe(self) -> bool:
        """Whether we cannot hear an aircraft that may be in our orbit. If it still hears us, it would circle on."""
        return self.autopilot is not None and self.autopilot.silent and self.core.steering

    def recall(self, memory: Memory | None) -> None:
        """What earlier flights have shown of this aircraft. None says that it is not the one that we have flown."""
        self.inputs.note("aircraft", memory and memory.as_plain())
        self.core.learner.recall(memory)

    def recall_site(self, spots: Sequence[Spot]) -> None:
        """The lift that stood still here in earlier flights."""
        self.inputs.note("site", [spot.as_plain() for spot in spots])
        self.core.site.spots.recall(spots)

    def take_tiles(self, tiles: Terrain) -> None:
        """The ground round the aircraft, from files."""
        self.inputs.note("terrain", tiles.as_plain())
        self._tiles = tiles
        if self.autopilot:
            self.autopilot.survey.take_tiles(tiles)

    def change_strategy(self, name: str) -> None:
        """Takes effect once no orbit is being flown."""
        find_strategy(name)
        self._next_strategy = name
        self.inputs.note("strategy", name)

    def hear_hint(self, hint: Hint) -> None:
        self.inputs.note("hint", *astuple(hint))
        self.core.strategy.hint(hint, hint.alt)

    def hear_neighbour(self, name: str, neighbour: Neighbour | None) -> None:
        if neighbour or self.core.traffic.knows(name):
            self.inputs.note("neighbour", name, *(astuple(neighbour) if neighbour else ()))
            self.core.traffic.hear(name, neighbour)

    def hear(self, message: Message, wall: float) -> None:
        kind = message.get_type()
        source = (message.get_srcSystem(), message.get_srcComponent())
        if self.source is None and kind == "HEARTBEAT" and self._finder.is_our_plane(message, wall):
            self.source = source
            self._meet(source)
            self._say(Kind.INFO, f"Connected to ArduPlane, system {source[0]}")
        autopilot = self.autopilot
        if autopilot is None:
            return
        if source != self.source:
            autopilot.hear_other(kind, message)
            return
        self._heard_wall = wall
        was_silent = autopilot.silent
        sample = autopilot.hear(kind, message)
        if autopilot.clock.rebooted:
            self.core.break_off("autopilot rebooted")
            self._say(Kind.WARNING, "The autopilot has rebooted")
            self._meet(source)
        elif sample and sample.time - self._sample_time >= STEP_S:
            self._sample_time = sample.time
            self._step(autopilot, sample)
        elif kind == "HEARTBEAT":
            if was_silent and not autopilot.silent:
                self._say(Kind.INFO, "The link is back")
            # If an orbit in GUIDED waited for a clock that crawls, its hold on the motor would lapse.
            is_overdue = autopilot.clock.crawls and self.core.steering and self.report.seen.mode == Mode.GUIDED
            if autopilot.time - self.report.time >= IDLE_STEP_S or was_silent or is_overdue:
                self._step(autopilot, None)
        if self.options.from_ground:
            self._beat_as_station(wall)

    def tick(self, wall: float) -> None:
        if wall - self._beat_wall >= 1.0:
            self._beat_wall = wall
            kind = mav.MAV_TYPE_ONBOARD_CONTROLLER
            self._send(mav.MAVLink_heartbeat_message(kind, mav.MAV_AUTOPILOT_INVALID, 0, 0, mav.MAV_STATE_ACTIVE, 3))
        autopilot = self.autopilot
        patience = RADIO_SILENCE_S if self.options.from_ground else SILENCE_S
        if autopilot and not autopilot.silent and wall - self._heard_wall > patience:
            autopilot.silent = True
            self._say(Kind.WARNING, "The autopilot has gone silent")
            self._step(autopilot, None)
        if self.options.from_ground:
            self._beat_as_station(wall)

    def _beat_as_station(self, wall: float) -> None:
        autopilot = self.autopilot
        # The first beat arms the failsafe, so it waits until the autopilot has started and we can keep its time.
        if (
            autopilot
            and autopilot.timed
            and not (self.options.observe or self.needs_failsafe or autopilot.copies.senior)
        ):
            self._station_beat.maintain(self.settings.station_id, wall, autopilot.time)

    def _meet(self, source: tuple[int, int]) -> None:
        """The autopilot is new to us, or has rebooted."""
        self.report = Report(time=-1e9)
        self._sample_time = -1e9
        outbox = Outbox(self._send, *source)
        self.autopilot = Autopilot(outbox, self.settings, self.core.needs, self._lot, self.options.from_ground)
        self.autopilot.survey.take_tiles(self._tiles)

    def _step(self, autopilot: Autopilot, sample: Sample | None) -> None:
        self.inputs.begin_step(self.pause)
        listening = autopilot.timed and not autopilot.silent
        if listening:
            autopilot.copies.maintain(announce=not self.options.observe)
        self.report = autopilot.report()
        if self._next_strategy and self.snapshot.orbit is None:
            self._take_up(self._next_strategy)
        if decision := self.core.step(self.report, sample, self.pause):
            autopilot.carry_out(decision, self.report)
        if not autopilot.silent:
            autopilot.keep_asking(self.report)
        if listening and not self.options.observe:
            autopilot.script.maintain()
        for listener in self.on_step:
            with suppress(OSError):  # A full disk or a closed pipe must not break into the flying.
                listener(self.snapshot)

    def _take_up(self, strategy: str) -> None:
        self.options = replace(self.options, strategy=strategy)
        self._next_strategy = None
        self.core.strategy.kind = find_strategy(strategy)
        self.core.strategy.forget()
        self._say(Kind.INFO, f"Strategy: {strategy}")

    def _say(self, kind: Kind, text: str) -> None:
        self._tell(Event(self.autopilot.time if self.autopilot else 0.0, kind, text))

    def _tell(self, event: Event) -> None:
        if self.autopilot and (event.kind in _SEVERITY or event.brief):
            severity = _SEVERITY.get(event.kind, mav.MAV_SEVERITY_WARNING)
            self.autopilot.announce(f"Soar: {event.brief or event.text}", severity, needs_action=bool(event.brief))
        for listener in self.on_event:
            with suppress(OSError):
                listener(event)
