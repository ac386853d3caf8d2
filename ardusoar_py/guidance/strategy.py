"""What a strategy sees, and what it must answer."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Protocol

from ardusoar_py.model.air import Lift, LiftMap, Thermal, Wind
from ardusoar_py.model.geo import Point
from ardusoar_py.model.glide_cone import GlideCone
from ardusoar_py.model.known import KnownAircraft
from ardusoar_py.model.orders import Cruise, Leave, Orbit, Search
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

if TYPE_CHECKING:  # Loading numpy is slow, and a strategy of your own may not need it.
    from ardusoar_py.model.arrays import Array, Places


class Room(Protocol):
    """The limits, for planning. Control enforces them whatever a strategy does."""

    @property
    def floor(self) -> float:
        """Above home."""

    @property
    def ceiling(self) -> float:
        """Above home."""

    @property
    def waypoint(self) -> Point | None:
        """Where the mission is going."""

    @property
    def course(self) -> float | None:
        """The pilot's, while they steer."""

    @property
    def holding(self) -> bool:
        """Whether the mission only circles its waypoint, so that there is no line to keep."""

    @property
    def keeps_line(self) -> bool:
        """Whether each climb ends with a glide back to where we left the line, as on a survey."""

    @property
    def cone(self) -> GlideCone | None:
        """With ASOAR_HOME_ALT."""

    def objection(self, orbit: Orbit, *, fleeing: bool = False, way: Sequence[Point] = ()) -> str | None:
        """The limit on place that this orbit would break, if any. Only control flees, from the ceiling."""

    def clearance(self, places: "Places") -> "Array":
        """Roughly how far inside the limits on place each is. `objection` has the last word."""

    def lowest(self, places: "Places") -> "Array":
        """Roughly how low an orbit may be at each, for the ground there and on the ways out."""


class StandingLift(Protocol):
    """Lift that does not drift: that of the wind over hills, and what was there each time that we came by."""

    def lift(self, places: "Places", alts: "Array | float") -> "Array":
        """It is negative in a lee."""

    def lowest(self, places: "Places") -> "Array":
        """With no terrain, the height below which such lift may hide a hill."""

    def downhill(self, place: complex) -> complex:
        """The way to turn, with a length of 1."""


@dataclass(frozen=True, slots=True)
class Situation:
    sample: Sample
    lift: Lift  # There are about five readings a second.
    wind: Wind
    room: Room
    netto: float  # It is smoothed over about two seconds, and is zero under power.
    gliding_s: float  # The motor last ran this long ago.
    aircraft: KnownAircraft
    # `lift` and `netto` go by the owner's polar, as the published methods do. These go by the learned one.
    updraft: float = 0.0  # This takes the place of `netto`.
    sink: float = 0.0  # This takes the place of `lift.sink`.
    strongest: float = 0.0  # This is the strongest updraft of late, which the next patch of lift may hold too.
    slowest: float = 0.0  # This is the least airspeed that control allows in level flight, with today's gusts.
    delay_s: float = 0.0  # A radio adds this long before an answer arrives.
    late_s: float = 0.0  # With a fade, it adds this long.
    standing: StandingLift | None = None  # It is None where there is none to speak of.
    standing_here: float = 0.0  # The standing lift gives this much at the aircraft.


class Strategy(ABC):
    """Decides where to circle. A new one is made after any break in position, height or time."""

    needs: ClassVar[tuple[str, ...]] = ()  # These are the optional fields of Sample to stream: "accel" and "rpm".
    sets_cruise_speed: ClassVar[bool] = False  # With this, the user is told when the speed cannot reach the aircraft.
    flies_loiter_radius: ClassVar[bool] = False  # With this, `check` advises on WP_LOITER_RAD only where it counts.

    def __init__(self, settings: Settings) -> None:
        self.settings = settings  # Their values change in flight.
        self.thermal: Thermal | None = None  # This is the present estimate, for display.

    def lift_map(self) -> LiftMap | None:
        """For display. It may be read from another thread, so it must never change."""
        return None

    def observe(self, now: Situation) -> None:  # noqa: B027
        """Called first on every step in flight, whoever is steering."""

    @abstractmethod
    def cruise(self, now: Situation) -> Orbit | Cruise | Search:
        """Called on the mission, and in a search. An Orbit asks to circle; `begin` follows only if control agrees."""

    def begin(self, now: Situation, orbit: Orbit) -> None:  # noqa: B027
        """Control has agreed to circle."""

    @abstractmethod
    def circle(self, now: Situation) -> Orbit | Leave | Search:
        """Called on every step between `begin` and `end`. A Search leaves without going back to the mission."""

    def end(self, reason: str) -> None:
        """Circling is over, at the strategy's wish or not."""
        self.thermal = None

    def hint(self, thermal: Thermal, alt: float) -> None:  # noqa: B027
        """Another aircraft reports this thermal at this height. It may be wrong."""
