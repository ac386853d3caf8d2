"""Whoever watches a flight step by step."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from ardusoar_py.companion import Companion
from ardusoar_py.control.limits.airspace import Airspace
from ardusoar_py.model.events import Event, Snapshot
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings


class Moment(NamedTuple):
    snapshot: Snapshot
    report: Report
    settings: Settings
    airspace: Airspace
    heard_at: Callable[[str], float] | None = None  # It gives the time at which a kind of message last came.


def moment_of(companion: Companion) -> Moment:
    heard_at = companion.autopilot.heard_at if companion.autopilot else None
    return Moment(
        companion.snapshot, companion.report, companion.settings, companion.core.instruments.airspace, heard_at
    )


class Viewer(Protocol):
    def event(self, event: Event) -> None: ...

    def step(self, time: float, moment: Moment) -> None:
        """Each step in flight. `time` is the log's, which runs on through a reboot."""
