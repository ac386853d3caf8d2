"""All that a replay finds."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

import numpy as np

from ardusoar_py.analysis.climbs import FlownClimb, Spell
from ardusoar_py.analysis.track import Track
from ardusoar_py.logs.log import Log
from ardusoar_py.model.arrays import Mask
from ardusoar_py.model.events import Event
from ardusoar_py.model.grid import Grid


@dataclass
class Flight:
    log: Log
    strategy: str
    wind: str  # the estimator
    track: Track
    events: list[Event]  # the controller's if `reproduced`, and otherwise the observer's
    climbs: list[FlownClimb] = field(default_factory=list)
    would_circle: list[Spell] = field(default_factory=list)
    reproduced: bool = False  # our own recording, and the replay decided as the flight did
    plain_motor_s: float | None = None  # where the same day has been simulated without soaring
    grounds: list[Grid] = field(default_factory=list)  # above home, wherever our service knew it

    @property
    def circling(self) -> Mask:
        mask = np.zeros(len(self.track), dtype=bool)
        for climb in self.climbs:
            mask[climb.points] = True
        return mask

    @property
    def airborne_s(self) -> float:
        return float(self.track.span.sum())

    @property
    def motor_s(self) -> float:
        return float(self.track.span[self.track.motor].sum())

    def elapsed(self, time: float) -> float:
        """Seconds since take-off."""
        return max(0.0, time - float(self.track.time[0]))

    def utc(self, time: float) -> datetime:
        """Counted from 1970 where the log has no date."""
        return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=(self.log.epoch or 0.0) + time)

    def stamp(self, time: float, timespec: str = "seconds") -> str:
        return self.utc(time).isoformat(timespec=timespec).replace("+00:00", "Z")
