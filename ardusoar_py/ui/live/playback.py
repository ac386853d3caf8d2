"""A log that has been replayed, shown once more on the live page."""

from collections.abc import Callable, Iterator

from ardusoar_py.analysis.flight import Flight
from ardusoar_py.companion import Companion
from ardusoar_py.guidance import find_strategy
from ardusoar_py.link.mavlink import COMPONENT
from ardusoar_py.logs.decisions import read_decisions
from ardusoar_py.logs.formats import open_log
from ardusoar_py.logs.telemetry import TelemetryLog
from ardusoar_py.model.events import Snapshot
from ardusoar_py.pilot.guard import GuardedStrategy
from ardusoar_py.pilot.instruments import Instruments
from ardusoar_py.pilot.observer import Observer
from ardusoar_py.settings.layers import Settings
from ardusoar_py.ui.live.feed import Feed


def play(flight: Flight, feed: Feed, pace: Callable[[float], None], wind: str, system: int | None) -> None:
    """From take-off to landing."""
    for time in _as_flown(flight, feed) if flight.reproduced else _as_observed(flight, feed, wind, system):
        if time > flight.track.time[-1]:
            break
        if time >= flight.track.time[0]:
            pace(time)


def _as_flown(flight: Flight, feed: Feed) -> Iterator[float]:
    decisions = read_decisions(flight.log.path)
    assert decisions is not None
    companion = Companion(decisions.options, lambda message: None)
    companion.on_event.append(feed.event)
    log = TelemetryLog(flight.log.path, Settings(), lambda share: None, decisions.options.system)
    shown = companion.snapshot
    for wall, message in log.messages(lambda number, component: True):
        if message.get_srcComponent() != COMPONENT:
            companion.hear(message, wall)
        companion.tick(wall)
        if (now := companion.snapshot) is not shown and now.sample:
            if now.time < shown.time:
                log.reboot(wall, now.time)
            shown = now
            feed.step(now, companion.settings.polar, companion.instruments.airspace)
            yield log.place(now.sample, wall).time


def _as_observed(flight: Flight, feed: Feed, wind: str, system: int | None) -> Iterator[float]:
    settings, kind = Settings(flight.log.settings.overrides), find_strategy(flight.strategy)
    log = open_log(flight.log.path, settings, lambda share: None, system)
    strategy, instruments = GuardedStrategy(kind, settings, feed.event, None), Instruments(settings, wind, feed.event)
    observer, breaks = Observer(settings, strategy, feed.event), 0
    log.needs = (*kind.needs, *instruments.wind_estimator.needs)
    for sample in log.samples():
        if log.breaks != breaks:
            breaks = log.breaks
            observer.end("a break in the log")
            instruments.forget()
            strategy.forget()
        if sample.time >= flight.track.time[0] and (now := instruments.read(sample)):
            strategy.observe(now)
            observer.step(now)
            seen = Snapshot(
                sample.time, observer.state, "", sample, now.netto, now.wind, strategy.thermal, observer.orbit
            )
            feed.step(seen, settings.polar, instruments.airspace)
            yield sample.time
