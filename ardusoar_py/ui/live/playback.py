"""A replay's viewer that fills the live page, at a pace."""

from collections.abc import Callable

from ardusoar_py.control.limits.airspace import Airspace
from ardusoar_py.model.events import Event, Snapshot
from ardusoar_py.model.polar import Polar
from ardusoar_py.ui.live.feed import Feed


class Playback:
    def __init__(self, feed: Feed, pace: Callable[[float], None]) -> None:
        self._feed, self._pace = feed, pace

    def event(self, event: Event) -> None:
        self._feed.event(event)

    def step(self, time: float, snapshot: Snapshot, polar: Polar, airspace: Airspace) -> None:
        self._feed.step(snapshot, polar, airspace)
        self._pace(time)
