"""All that a replay finds."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

import numpy as np

from ardusoar_py.analysis.climbs import FlownClimb, Spell
from ardusoar_py.analysis.launch import LOW
from ardusoar_py.analysis.outline import Outline, outline_of
from ardusoar_py.analysis.track import Track
from ardusoar_py.logs.log import Log
from ardusoar_py.model.arrays import Mask
from ardusoar_py.model.events import Event
from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.grid import Grid


@dataclass
class LoggedFlight:
    log: Log
    strategy: str
    wind: str  # This names the wind estimator.
    track: Track
    events: list[Event]  # They are the controller's if `reproduced`, and otherwise the observer's.
    climbs: list[FlownClimb] = field(default_factory=list)
    would_circle: list[Spell] = field(default_factory=list)
    reproduced: bool = False  # The log is our own recording, and the replay decided as the flight did.
    plain_motor_s: float | None = None  # It is known only where the same day has been simulated without soaring.
    # They give heights above home, wherever our service knew the ground.
    grounds: list[Grid] = field(default_factory=list)
    told: list[Event] = field(default_factory=list)  # This is what our service recorded in flight, if it flew.
    launch: slice = field(default_factory=lambda: slice(0, 0))  # These points are on a winch or a tow.

    @property
    def frame(self) -> Frame:
        """The track's own."""
        return Frame(float(self.track.lat[0]), float(self.track.lon[0]))

    @property
    def home(self) -> Point | None:
        home = self.log.plan.known_home
        return self.frame.to_local(*home) if home else None

    @property
    def outline(self) -> Outline:
        plan = self.log.plan
        settings = self.log.settings
        return outline_of(plan.mission, plan.fence, settings.fence_kinds, self.frame, self.home or (0.0, 0.0), settings)

    @property
    def beginning(self) -> str:
        """What its times count from."""
        return "take-off" if self.track.alt[0] < LOW else "the start of the log"

    @property
    def launching(self) -> Mask:
        mask = np.zeros(len(self.track), dtype=bool)
        mask[self.launch] = True
        return mask

    @property
    def gliding(self) -> Mask:
        """In free flight with the motor off, and not circling."""
        return ~(self.track.motor | self.launching | self.circling)

    @property
    def shows_motor(self) -> bool:
        """Whether it had one that the log tells of."""
        return bool(self.track.motor.any()) or (self.log.throttle_known and not self.log.settings.motorless)

    @property
    def was_soared(self) -> bool:
        return bool(self.climbs or self.track.on_slope.any())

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
