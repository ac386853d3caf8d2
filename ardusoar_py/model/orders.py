"""What a strategy asks of control, and what control asks of the link."""

from dataclasses import dataclass

from ardusoar_py.model.geo import Point

STEEPER = 15.0  # degrees


@dataclass(frozen=True, slots=True)
class Orbit:
    """Circle here with the motor off. A distant centre is flown to first."""

    north: float
    east: float
    radius: float
    clockwise: bool = True
    airspeed: float | None = None  # indicated; None is AIRSPEED_CRUISE
    steep: bool = False  # may bank up to STEEPER past SOAR_THML_BANK, for a narrow core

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


@dataclass(frozen=True, slots=True)
class Leave:
    """Stop circling, once the aircraft points at its waypoint if `line_up`."""

    reason: str
    line_up: bool = True


@dataclass(frozen=True, slots=True)
class HandBack:
    """End our orbit now."""


@dataclass(frozen=True, slots=True)
class UseMotor:
    """Fly the mission under power, because the firmware's own floor is too close to the ground here."""


Order = Orbit | Cruise | HandBack | UseMotor | None
