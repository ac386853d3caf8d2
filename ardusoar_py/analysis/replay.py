"""A log through the same core that flies the aircraft."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ardusoar_py.analysis.climbs import announced_spells, find_climbs, spells_of
from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.launch import find_launch
from ardusoar_py.analysis.refly import refly
from ardusoar_py.analysis.track import TrackBuilder, netto_of
from ardusoar_py.analysis.viewer import Moment, Viewer
from ardusoar_py.companion import Options
from ardusoar_py.control.core import Core
from ardusoar_py.errors import UserError
from ardusoar_py.estimation.wind import DEFAULT_WIND, WIND_ESTIMATORS
from ardusoar_py.files.textfile import shown
from ardusoar_py.guidance import DEFAULT_STRATEGY, STRATEGIES, find_strategy
from ardusoar_py.guidance.strategy import Situation, Strategy
from ardusoar_py.logs.decisions import Unreadable, read_decisions
from ardusoar_py.logs.formats import open_log
from ardusoar_py.logs.igc import IgcLog
from ardusoar_py.logs.log import Log, Progress
from ardusoar_py.logs.repairs import Inspection
from ardusoar_py.logs.telemetry import TelemetryLog
from ardusoar_py.model.events import Event, Kind
from ardusoar_py.model.orders import Cruise, Leave
from ardusoar_py.model.report import Aircraft, Place, Report, Sighting, Upset
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PARAMETERS

TAKE_OFF_SPEED = 5.0
TAKE_OFF_HEIGHT = 20.0
STILL_SPEED = 1.5
HOVER_SPEED = 0.4
STILL_S = 8.0
LEAST_FLIGHT_S = 10.0
LEAST_HEIGHT = 8.0
LIFT_LINGERS_S = 5.0  # A strategy feels a launch for this long after it is over.
SOME = 0.02  # This share of a flight must be a glide for its lift to matter.
MOST_POINTS = 1_000_000  # This is enough for 55 hours.


def replay(
    path: Path,
    strategy: str | None = None,
    wind: str | None = None,
    parameters: Mapping[str, float] | None = None,
    system: int | None = None,
    progress: Progress = lambda share: None,
) -> LoggedFlight:
    """Our own recording is flown again as it was. What the arguments do not change is taken from it."""
    log = open_log(path, Settings(parameters), progress, system)
    flight = decisions = None
    flown = Options()
    try:
        if isinstance(log, TelemetryLog) and (decisions := read_decisions(path)):
            flown = decisions.options
            log = _under_options(log, flown, progress, system)
            unchanged = strategy in (None, flown.strategy) and wind in (None, flown.wind) and not parameters
            if unchanged and system in (None, flown.system):
                flight = refly(path, decisions, progress, trusted=strategy is not None)
    except Unreadable as trouble:
        log.note(f"This is read as any other log, because {trouble}.")
    strategy = strategy or (flown.strategy if flown.strategy in STRATEGIES else DEFAULT_STRATEGY)
    wind = wind or (flown.wind if flown.wind in WIND_ESTIMATORS else DEFAULT_WIND)
    flight = flight or _observe(log, strategy, wind)
    if decisions and isinstance(flight.log, TelemetryLog) and system in (None, flown.system):
        boots = flight.log.boots
        recorded = decisions.timeline.events
        flight.told = [replace(event, time=event.time + boots[min(n, len(boots) - 1)]) for n, event in recorded]
        flight.plain_motor_s = decisions.plain_motor_s
    _conclude(flight)
    if flight.log.epoch is None:
        flight.log.note("The log has no date, so its times are counted from 1970-01-01.")
    if not flight.log.settings.is_given("SOAR_POLAR_CD0") and np.isfinite(flight.track.netto).mean() > SOME:
        flight.log.note("The log has no polar, so lift is measured against the default. Give yours with --params.")
    return flight


def measure(path: Path, parameters: Mapping[str, float], system: int | None, progress: Progress) -> LoggedFlight:
    """The track and its climbs alone, with no time spent on a strategy."""
    return _conclude(_observe(open_log(path, Settings(parameters), progress, system), None, DEFAULT_WIND))


def show(flight: LoggedFlight, viewer: Viewer) -> None:
    """The same replay once more, step by step."""
    log = flight.log
    if flight.reproduced and (decisions := read_decisions(log.path)):
        refly(log.path, decisions, lambda share: None, trusted=True, viewer=viewer)
    else:
        again = open_log(log.path, Settings(log.settings.overrides), lambda share: None, log.system)
        again.repairs = log.repairs
        _observe(again, flight.strategy, flight.wind, viewer)


def _under_options(log: Log, flown: Options, progress: Progress, system: int | None) -> Log:
    """The same log, with the settings that the service flew with under the user's."""
    usable = {n: v for n, v in flown.parameters.items() if n in PARAMETERS and not PARAMETERS[n].problem(v)}
    settings = Settings(usable | log.settings.overrides)
    return TelemetryLog(log.path, settings, progress, flown.system if system is None else system)


def _conclude(flight: LoggedFlight) -> LoggedFlight:
    _insist_on_flight(flight)
    last = float(flight.track.time[-1])
    circled = spells_of(flight.events if flight.reproduced else flight.told, Kind.ENTER, Kind.EXIT, last)
    flight.climbs = find_climbs(flight.track, circled + announced_spells(flight.track, flight.log.texts, not circled))
    track = flight.track
    flight.launch = find_launch(track, flight.climbs[0].points.start if flight.climbs else len(track))
    track.netto[flight.launch] = np.nan
    wishes = spells_of(flight.events, Kind.WOULD_ENTER, Kind.WOULD_EXIT, last)
    released = track.time[flight.launch].max(initial=-np.inf) + LIFT_LINGERS_S
    flight.would_circle = [spell for spell in wishes if spell.start > released]
    return flight


def _observe(log: Log, name: str | None, wind: str, viewer: Viewer | None = None) -> LoggedFlight:
    events: list[Event] = []

    def tell(event: Event) -> None:
        events.append(event)
        if viewer:
            viewer.event(event)

    settings = log.settings
    core = Core(settings, find_strategy(name) if name else _NoStrategy, tell, wind=wind, observe=True)
    log.needs = core.needs
    track = TrackBuilder()
    airborne = _Airborne()
    inspection = Inspection()
    before = None
    breaks = 0
    place = Place()
    for count, read in enumerate(log.samples()):
        inspection.see(read)
        sample = log.repairs.mend(read, before)
        before = read
        if count > MOST_POINTS:
            raise UserError(f"{shown(log.path)} is over {MOST_POINTS:,} samples long. Split it into flights.")
        flying = airborne.update(sample)
        if log.breaks != breaks or not flying:
            breaks = log.breaks
            place = Place(upset=Upset(sample.time, "a break in the log"))
            track.cut()
        aircraft = Aircraft(armed=flying, flying=flying)
        seen = Sighting(mode=log.mode)
        report = Report(sample.time, seen, aircraft=aircraft, place=place, battery=log.battery)
        core.step(report, sample)
        if flying:
            now = core.now
            if now and viewer:
                viewer.step(sample.time, Moment(core.snapshot, report, settings, core.instruments.airspace))
            track.add(sample, netto_of(now), now.wind if now else None, log.mode, log.battery.amps)
    core.break_off("the end of the log")
    if (repairs := inspection.repairs(check_pitot=not isinstance(log, IgcLog))) != log.repairs:
        again = open_log(log.path, Settings(settings.overrides), lambda share: None, log.system)
        again.repairs = repairs
        again.notes = [*log.notes, *repairs.notes]
        return _observe(again, name, wind)
    _doubt_pitot(log)
    for event in events:
        if event.kind is Kind.WARNING and "sink_scale" not in event.data:  # The report judges the polar better.
            log.note(event.text)
    return LoggedFlight(log, name or "", wind, track.build(), events)


def _doubt_pitot(log: Log) -> None:
    if log.repairs.dead_pitot:
        log.airspeed_sensed = False
    elif not isinstance(log, IgcLog) and not log.settings.vehicle.get("ARSPD_USE", log.airspeed_sensed is not False):
        log.note("The autopilot did not fly by an airspeed sensor, so its airspeed, and the lift, may be far out.")


class _NoStrategy(Strategy):
    def cruise(self, now: Situation) -> Cruise:
        return Cruise()

    def circle(self, now: Situation) -> Leave:
        return Leave("there is no strategy")


class _Airborne:
    """By motion alone, since old firmware and flight recorders do not say."""

    def __init__(self) -> None:
        self._moved = -math.inf

    def update(self, sample: Sample) -> bool:
        speed = math.hypot(sample.v_north, sample.v_east)
        # In a strong wind a glider can hang still over the ground.
        hovering = sample.alt > TAKE_OFF_HEIGHT and sample.airspeed > TAKE_OFF_SPEED and speed > HOVER_SPEED
        flying = sample.time - self._moved < STILL_S
        if speed > TAKE_OFF_SPEED or hovering or (flying and speed > STILL_SPEED):
            self._moved = sample.time
        return sample.time - self._moved < STILL_S


def _insist_on_flight(flight: LoggedFlight) -> None:
    if not len(flight.track):
        why = f"the aircraft never moves at {TAKE_OFF_SPEED:g} m/s"
    elif flight.airborne_s < LEAST_FLIGHT_S:
        why = f"the aircraft moves for only {flight.airborne_s:.0f} s"
    elif np.ptp(flight.track.alt) < LEAST_HEIGHT and flight.track.alt.max() < TAKE_OFF_HEIGHT:
        why = f"its height never changes by {LEAST_HEIGHT:g} m"
    else:
        return
    raise UserError(f"{shown(flight.log.path)} holds no flight: {why}. Give the log of a flight.")
