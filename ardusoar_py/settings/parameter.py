"""What we know of one parameter."""

from dataclasses import dataclass
from enum import StrEnum


class Owner(StrEnum):
    SHARED = "shared"  # read from the vehicle; a file may override it for the service
    VEHICLE = "vehicle"  # describes what the autopilot will do, so the vehicle's value always stands
    SERVICE = "service"  # ours alone


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    default: float
    low: float
    high: float
    unit: str
    meaning: str
    owner: Owner = Owner.SHARED

    def problem(self, value: float) -> str | None:
        if self.low <= value <= self.high:
            return None
        return f"{self.name} is {value:g}; set it between {self.low:g} and {self.high:g} (default {self.default:g})"


def of_vehicle(name: str, default: float, low: float, high: float, unit: str, meaning: str) -> Parameter:
    return Parameter(name, default, low, high, unit, meaning, Owner.VEHICLE)


def of_service(name: str, default: float, low: float, high: float, unit: str, meaning: str) -> Parameter:
    return Parameter(name, default, low, high, unit, meaning, Owner.SERVICE)
