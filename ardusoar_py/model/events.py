"""What the service tells the recorder, the terminal and the ground station."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING

from ardusoar_py.model.air import LiftMap, Thermal, Wind
from ardusoar_py.model.geo import Point
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.report import Battery
from ardusoar_py.model.sample import Sample

if TYPE_CHECKING:  # Loading numpy is slow.
    from ardusoar_py.model.grid import Grid

ON_THE_SLOPE = "on the slope"  # This is the reason for a search that is a beat, or the way to one.


class State(StrEnum):
    STANDBY = "standby"  # We are not allowed to act.
    CRUISE = "cruise"  # We are on the mission, looking for lift.
    SEARCHING = "searching"  # We are off the mission's line, gliding towards likelier air.
    ENTERING = "entering"  # An orbit is asked for, but not yet confirmed.
    CIRCLING = "circling"
    LEAVING = "leaving"  # We circle until we are lined up with the waypoint.
    DUCKING = "ducking"  # We fly fast out of lift at the ceiling.
    REJOINING = "rejoining"  # We glide back to where we left a line that must be flown whole.
    HANDING_BACK = "handing back"
    OBSERVING = "observing"


class Kind(StrEnum):
    INFO = "info"
    WARNING = "warning"
    STANDBY = "standby"  # Its data has the reason.
    READY = "ready"
    ENTER = "enter"  # Its data has lat, lon, alt and netto.
    EXIT = "exit"  # Its data has reason, start, gain, lat, lon and alt.
    WOULD_ENTER = "would_enter"  # When we only observe, these take the place of ENTER and EXIT.
    WOULD_EXIT = "would_exit"


@dataclass(frozen=True, slots=True)
class Event:
    time: float  # This is on the vehicle's clock.
    kind: Kind
    text: str
    data: Mapping[str, float | str] = field(default_factory=dict)
    brief: str = field(default="", compare=False)  # This is what the pilot must act on, short enough for the handset.


@dataclass(frozen=True, slots=True)
class Snapshot:
    """Everything worth showing after one step."""

    time: float
    state: State
    reason: str
    sample: Sample | None = None
    netto: float = 0.0  # It is smoothed over about two seconds.
    wind: Wind | None = None
    thermal: Thermal | None = None
    orbit: Orbit | None = None
    in_hand: float | None = None  # With ASOAR_HOME_ALT, we are this many metres above the glide home.
    mode: int = -1
    battery: Battery | None = field(default=None, compare=False)
    home: Point | None = None
    picture: LiftMap | None = field(default=None, compare=False, repr=False)
    motor_left_s: float | None = None  # The motor can run this long before the battery's failsafe.
    # It gives heights above home, and NaN where they are not known.
    ground: "Grid | None" = field(default=None, compare=False, repr=False)

    @property
    def ground_beneath(self) -> float:
        """Above home, or NaN."""
        sample = self.sample
        if sample and self.ground:
            return self.ground.at(complex(*sample.position))
        return sample.alt - sample.agl if sample and sample.agl is not None else math.nan


Notify = Callable[[Event], None]
