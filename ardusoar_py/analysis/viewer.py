"""Whoever watches a replay step by step."""

from typing import Protocol

from ardusoar_py.control.limits.airspace import Airspace
from ardusoar_py.model.events import Event, Snapshot
from ardusoar_py.model.polar import Polar


class Viewer(Protocol):
    def event(self, event: Event) -> None: ...

    def step(self, time: float, snapshot: Snapshot, polar: Polar, airspace: Airspace) -> None:
        """Each step in flight. `time` is the log's, which runs on through a reboot."""
