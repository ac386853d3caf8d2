"""The aircraft at one instant."""

import math
from dataclasses import dataclass
from enum import StrEnum

from ardusoar_py.model.air import Wind
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.geo import Point

Vector = tuple[float, float, float]

MOTOR_ON = 0.02  # This is a share of full throttle.


class AirspeedSource(StrEnum):
    SENSOR = "sensor"
    ESTIMATE = "estimate"  # The estimate is the ground speed less the wind.


@dataclass(frozen=True, slots=True)
class Sample:
    time: float  # This is on the vehicle's clock.
    north: float
    east: float
    alt: float  # This is the height above home.
    v_north: float  # The velocity is over the ground.
    v_east: float
    climb: float
    airspeed: float  # This is indicated airspeed.
    true_airspeed: float
    roll: float = 0.0  # It is positive with the right wing down.
    pitch: float = 0.0
    heading: float = 0.0
    throttle: float = 0.0  # It runs from 0 to 1.
    lat: float = 0.0  # This is in degrees.
    lon: float = 0.0
    amsl: float = 0.0
    wind: Wind | None = None  # This is the autopilot's own estimate.
    agl: float | None = None  # This is the height above the terrain, where the vehicle knows it.
    rates: Vector = (0.0, 0.0, 0.0)  # They are about the body's axes: forward, right and down.
    # This is the specific force in body axes. It is streamed when something `needs` "accel".
    accel: Vector | None = None
    rpm: float | None = None  # It is streamed when something `needs` "rpm".
    vario: float | None = None  # This is a flight recorder's own total-energy variometer.
    airspeed_source: AirspeedSource = AirspeedSource.SENSOR
    airspeed_error: float = 0.0  # An estimate seems to be too high by this many m/s.
    airspeed_doubt: float = 0.0  # Unlike a sensor, an estimate may be out by this many m/s more.

    @property
    def position(self) -> Point:
        return self.north, self.east

    @property
    def track(self) -> float:
        return math.atan2(self.v_east, self.v_north)

    @property
    def energy_height(self) -> float:
        """The height, and what the speed could add to it."""
        return self.alt + self.true_airspeed**2 / (2 * G)

    @property
    def motor_on(self) -> bool:
        return self.throttle > MOTOR_ON
