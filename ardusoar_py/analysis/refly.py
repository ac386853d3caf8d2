"""Our own recording, heard again by a whole Companion whose commands go nowhere."""

import math
from collections import deque
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from ardusoar_py import __version__
from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.track import Extras, TrackBuilder
from ardusoar_py.analysis.viewer import Viewer, moment_of
from ardusoar_py.companion import Companion
from ardusoar_py.control.inputs import Input
from ardusoar_py.control.instruments import LONGEST_SPAN_S, SPIN_DOWN_S
from ardusoar_py.control.limits.traffic import Neighbour
from ardusoar_py.errors import UserError
from ardusoar_py.estimation.learning.memory import Memory
from ardusoar_py.estimation.site.spots import Spot
from ardusoar_py.estimation.vario import measure_lift
from ardusoar_py.guidance import STRATEGIES
from ardusoar_py.link.wire.mavlink import COMPONENT, mav
from ardusoar_py.logs.decisions import Decisions, Timeline, Unreadable
from ardusoar_py.logs.log import Progress
from ardusoar_py.logs.telemetry import TelemetryLog
from ardusoar_py.model.events import ON_THE_SLOPE, Event, Kind, Snapshot, State
from ardusoar_py.model.grid import Grid
from ardusoar_py.model.hint import Hint
from ardusoar_py.model.orders import Control, Orbit
from ardusoar_py.model.sample import Sample
from ardusoar_py.model.terrain import Terrain
from ardusoar_py.settings.layers import Settings

DECISIONS = (Kind.ENTER, Kind.EXIT, Kind.WOULD_ENTER, Kind.WOULD_EXIT)
STOPPING = "service stopping"
TAIL_S = 3.0  # After a power cut, one file may end this much before the other.
MAP_GAP = 1500.0  # The maps of the ground that are kept lie this many metres apart.
_OURS = (mav.MAVLINK_MSG_ID_HEARTBEAT, mav.MAVLINK_MSG_ID_STATUSTEXT, mav.MAVLINK_MSG_ID_NAMED_VALUE_INT)


def refly(
    path: Path, decisions: Decisions, progress: Progress, trusted: bool, viewer: Viewer | None = None
) -> LoggedFlight:
    """Raises Unreadable unless the replay decides as the flight did."""
    options = decisions.options
    if options.strategy not in STRATEGIES and not trusted:  # A file must not choose what code we import.
        raise Unreadable(f"its strategy {options.strategy} is loaded only when --strategy names it")
    try:
        companion = Companion(options, lambda message: None)
    except UserError as error:
        raise Unreadable(f"its options cannot be used here: {str(error).rstrip('.')}") from None
    log = TelemetryLog(path, Settings(), progress, options.system)  # The companion learns parameters for itself.
    witness = _Witness(companion, log, viewer)
    inputs = deque(decisions.inputs)

    def give_inputs(_: object = None) -> None:
        while inputs and inputs[0].step <= companion.inputs.steps:
            _give(companion, inputs.popleft())

    companion.on_step.append(give_inputs)
    give_inputs()
    # Release 0.1.0 recorded no inputs, but its order to stop shows in the reason for the last exit.
    events = [event for _, event in decisions.timeline.events if not decisions.inputs]
    stop = next((event for event in events if event.data.get("reason") == STOPPING), None)
    stop_after = sum(event.kind in DECISIONS for event in takewhile(lambda event: event is not stop, events))
    for wall, message in log.messages(lambda number, component: component != COMPONENT or number in _OURS):
        witness.wall = wall
        if stop and len(witness.decided.events) >= stop_after and companion.snapshot.time >= stop.time - 0.5:
            companion.pause = STOPPING
        try:
            if message.get_srcComponent() != COMPONENT or message.get_type() == "NAMED_VALUE_INT":
                companion.hear(message, wall)
            else:  # Whenever a tick did anything, it sent a heartbeat or a text.
                companion.tick(wall)
        except UserError:
            raise Unreadable("the service refused to start") from None
    log.settings = companion.settings
    log.check()
    _compare(decisions, witness.decided)
    flight = LoggedFlight(log, options.strategy, options.wind, witness.track.build(), witness.events, reproduced=True)
    flight.grounds = list(witness.grounds.values())
    return flight


def _give(companion: Companion, given: Input) -> None:
    try:
        match given.what, given.values:
            case "pause", [str() | None as reason]:
                companion.pause = reason
            case "setting", [name, value]:
                companion.settings.override(name, float(value))
            case "strategy", [name] if name in STRATEGIES:
                companion.change_strategy(name)
            case "aircraft", [plain]:
                companion.recall(None if plain is None else Memory.from_plain(plain))
            case "site", [list(spots)]:
                companion.recall_site([Spot.from_plain(spot) for spot in spots])
            case "terrain", [plain]:
                companion.take_tiles(Terrain.from_plain(plain))
            case "hint", [north, east, strength, radius, time, drift, alt, lean]:
                numbers = (float(north), float(east), float(strength), float(radius), float(time))
                companion.hear_hint(Hint(*numbers, _pair(*drift), float(alt), _pair(*lean)))
            case "neighbour", [str(name)]:
                companion.hear_neighbour(name, None)
            case "neighbour", [str(name), time, [north, east, radius, clockwise, *_], amsl, climb, since]:
                orbit = Orbit(*_pair(north, east), float(radius), bool(clockwise))
                companion.hear_neighbour(name, Neighbour(float(time), orbit, *_pair(amsl, climb), float(since)))
    except (KeyError, TypeError, ValueError, OverflowError, UserError):
        raise Unreadable(f"its input at step {given.step} is damaged") from None


def _pair(first: float, second: float) -> tuple[float, float]:
    return float(first), float(second)


class _Witness:
    def __init__(self, companion: Companion, log: TelemetryLog, viewer: Viewer | None) -> None:
        self._companion = companion
        self._log = log
        self._viewer = viewer
        self.track = TrackBuilder()
        self.events: list[Event] = []  # Their times are on the log's clock.
        self.decided = Timeline()
        self.grounds: dict[tuple[int, int], Grid] = {}
        self.wall = 0.0
        self._before: Sample | None = None
        self._motor_time = self._upset_time = -math.inf
        companion.on_event.append(self._event)
        companion.on_step.append(self._step)
        if viewer:
            companion.on_event.append(viewer.event)

    def _event(self, event: Event) -> None:
        self.events.append(replace(event, time=event.time + self._log.offset))
        if event.kind in DECISIONS:
            self.decided.add(event)

    def _extras(self, snapshot: Snapshot) -> Extras:
        return Extras(
            searching=snapshot.state in (State.SEARCHING, State.DUCKING, State.REJOINING),
            in_hand=snapshot.in_hand,
            ground=snapshot.ground_beneath,
            on_slope=snapshot.state is State.SEARCHING and snapshot.reason == ON_THE_SLOPE,
            standing=self._companion.core.site.lift_here,
        )

    def _step(self, snapshot: Snapshot) -> None:
        sample = snapshot.sample
        before = self._before
        report = self._companion.report
        if sample:
            self.decided.step(snapshot.time)
        if sample is None or sample is before:
            return
        self._before = sample
        if before and sample.time < before.time:
            self._log.reboot(self.wall, sample.time)
        placed = self._log.place(sample, self.wall)
        if placed.throttle and self._companion.core.control in (Control.OURS, Control.UNSURE):
            placed = replace(placed, throttle=0.0)  # The first sample of an orbit has the throttle wished for.
        if placed.motor_on:
            self._motor_time = placed.time
        flying = report.aircraft.armed and report.aircraft.flying
        netto = math.nan
        upset_time = report.place.upset.time
        unbroken = before and 0 < sample.time - before.time < LONGEST_SPAN_S and upset_time == self._upset_time
        self._upset_time = upset_time
        if not (flying and unbroken):
            self.track.cut()
        elif before and placed.time - self._motor_time > SPIN_DOWN_S:
            netto = measure_lift(before, sample, self._companion.settings.polar).netto
        if flying:
            self.track.add(
                placed, netto, snapshot.wind, report.seen.mode, self._log.battery.amps, self._extras(snapshot)
            )
            if ground := snapshot.ground:
                corner = ground.corner + self.track.shift_of(sample)
                self.grounds[round(corner.real / MAP_GAP), round(corner.imag / MAP_GAP)] = Grid(corner, ground.values)
            if self._viewer:
                self._viewer.step(placed.time, moment_of(self._companion))


def _compare(decisions: Decisions, replayed: Timeline) -> None:
    flown = [(reboots, event) for reboots, event in decisions.timeline.events if event.kind in DECISIONS]
    again = replayed.events
    same = 0
    for (_, a), (_, b) in zip(flown, again, strict=False):
        if (a.kind, a.data.get("reason")) != (b.kind, b.data.get("reason")) or not abs(a.time - b.time) < 0.01:
            break
        same += 1
    if _covers(replayed, flown[same:]) or _covers(decisions.timeline, again[same:]):
        release = "" if decisions.release == __version__ else f", which release {decisions.release} made"
        raise Unreadable(f"the replay repeats only the first {same} of its {len(flown)} decisions{release}")


def _covers(timeline: Timeline, events: list[tuple[int, Event]]) -> bool:
    """Whether it went on for long enough to hold one of them."""
    return any((reboots, event.time) < (timeline.reboots, timeline.time - TAIL_S) for reboots, event in events)
