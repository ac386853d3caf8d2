"""What a strategy asks of control, and what control asks of the link."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from ardusoar_py.model.geo import Point
from ardusoar_py.model.modes import Mode, Switch
from ardusoar_py.model.report import Target

STEEPER = 15.0  # This is in degrees.
AIM = 120.0  # A glide steers for a circle this many metres off, which is far enough to be flown straight at.
AIM_RADIUS = 30.0
LEAVING_S = 6.0  # The wind carries us for this long before a hand-back has turned us away.
IN_FLIGHT_S = 3.0  # This is the longest that a command is taken to be on its way.


@dataclass(frozen=True, slots=True)
class Orbit:
    """Circle here with the motor off. A distant centre is flown to first."""

    north: float
    east: float
    radius: float
    clockwise: bool = True
    airspeed: float | None = None  # This is indicated airspeed. None stands for AIRSPEED_CRUISE.
    steep: bool = False  # For a narrow core, the bank may go up to STEEPER past SOAR_THML_BANK.

    @property
    def centre(self) -> Point:
        return self.north, self.east


@dataclass(frozen=True, slots=True)
class Cruise:
    """Fly the mission. An airspeed reaches the aircraft only with the script on board."""

    airspeed: float | None = None


@dataclass(frozen=True, slots=True)
class Search:
    """Leave the mission's line to look for lift: glide towards this orbit, which is never reached."""

    towards: Orbit
    reason: str = "better air nearby"  # This says why a circle is left.
    beat: bool = False  # It is to or along a slope, so it may last as long as the lift does.


@dataclass(frozen=True, slots=True)
class Leave:
    """Stop circling, once the aircraft points at its waypoint if `line_up`."""

    reason: str
    line_up: bool = True


class Choice(NamedTuple):
    """Someone else's mode, with its target if it is GUIDED."""

    mode: int
    target: Target | None


class Means(StrEnum):
    """The ways to give the aircraft back."""

    BLIND = "ask the script, which checks for itself"
    WAIT = "send nothing"
    PUT_BACK = "put that choice back"
    SCRIPT = "ask the script"
    CIRCLE = "ask for CIRCLE, as the firmware would have"
    RESUME = "ask for the mode and item that we interrupted"


@dataclass(frozen=True, slots=True)
class HandBack:
    """End our orbit now."""

    means: Means
    choice: Choice | None = None  # This choice is to be put back.


@dataclass(frozen=True, slots=True)
class PutBack:
    """Undo a return of ours that has landed on top of this choice."""

    choice: Choice


@dataclass(frozen=True, slots=True)
class ChangeMode:
    mode: int


@dataclass(frozen=True, slots=True)
class NextItem:
    """Go on with the mission from this item."""

    index: int


@dataclass(frozen=True, slots=True)
class UseMotor:
    """Fly the mission under power, because the firmware's own floor is too close to the ground here."""


@dataclass(frozen=True, slots=True)
class StopMotor:
    """Have the firmware end its motor run early, in its own way, which lowers the nose."""


Order = Orbit | Cruise | HandBack | PutBack | ChangeMode | NextItem | UseMotor | StopMotor | None


class Control(StrEnum):
    """Whose aircraft it is."""

    MISSION = "the mission's"  # In CRUISE or FBWB, this is the pilot's.
    OURS = "ours"
    OTHER = "someone else's"
    UNSURE = "not known yet"

    @property
    def maybe_ours(self) -> bool:
        return self in (Control.OURS, Control.UNSURE)


class Way(StrEnum):
    """The two kinds of orbit."""

    LOITER = "loiter"  # This is flown through the script.
    GUIDED = "guided"

    @property
    def mode(self) -> Mode:
        return Mode[self.name]


ORBITS = ("auto", *map(str, Way))  # `--orbit` takes these.


class Resume(NamedTuple):
    """How to give back the flight that we interrupted."""

    mode: int
    item: int = 0
    airspeed: float | None = None  # This is the mission's airspeed, which a change of mode forgets.


class Decision(NamedTuple):
    """All that control tells the link at one step."""

    order: Order
    control: Control
    way: Way | None
    resume: Resume
    floor: float  # This is a height above home.
    alt: float
    home_amsl: float
    slowest: float  # This is the airspeed that we keep above in level flight.
    switch: Switch | None  # The soaring switch is to be put here.
    climbing: bool  # The orbit is a circle in lift, and no glide.
    crossed: bool  # A command of ours may still land on top of someone's choice.
    motor_speed: float | None = None  # This motor run takes this speed, where the mission's own is too slow.
