"""What we know of one parameter."""

import math
from dataclasses import dataclass
from enum import StrEnum


class Owner(StrEnum):
    SHARED = "shared"  # It is read from the vehicle, and a file may override it for the service.
    VEHICLE = "vehicle"  # It describes what the autopilot will do, so the vehicle's value always stands.
    SERVICE = "service"  # It is ours alone.


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    default: float
    low: float
    high: float
    unit: str
    meaning: str
    owner: Owner = Owner.SHARED

    @property
    def tolerant(self) -> bool:
        """The firmware takes any value for these, and the nearest one in range does as well for us."""
        return self.name.startswith("SOAR_") and not self.name.startswith("SOAR_POLAR_")

    def in_force(self, value: float) -> float:
        return max(value, self.low) if self.name == "SOAR_VSPEED" else min(max(value, self.low), self.high)

    def doubt(self, value: float) -> str | None:
        """What to say of a value that is unusual, but no problem."""
        if not self.tolerant or self.low <= value <= self.high:
            return None
        if self.in_force(value) == value:
            return f"{self.name} is {value:g}, which turns thermalling off. Set it to {self.default:g} to soar"
        return f"{self.name} is {value:g}, which we take as {self.in_force(value):g}"

    def problem(self, value: float) -> str | None:
        if self.low <= value <= self.high or (self.tolerant and math.isfinite(value)):
            return None
        return f"{self.name} is {value:g}; set it between {self.low:g} and {self.high:g} (default {self.default:g})"


def of_vehicle(name: str, default: float, low: float, high: float, unit: str, meaning: str) -> Parameter:
    return Parameter(name, default, low, high, unit, meaning, Owner.VEHICLE)


def of_service(name: str, default: float, low: float, high: float, unit: str, meaning: str) -> Parameter:
    return Parameter(name, default, low, high, unit, meaning, Owner.SERVICE)
