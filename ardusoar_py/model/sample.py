"""The aircraft at one instant."""

import math
from dataclasses import dataclass
from enum import StrEnum

from ardusoar_py.model.air import Wind
from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.geo import Point

Vector = tuple[float, float, float]

MOTOR_ON = 0.02  # throttle


class AirspeedSource(StrEnum):
    SENSOR = "sensor"
    ESTIMATE = "estimate"  # the ground speed less the wind


@dataclass(frozen=True, slots=True)
class Sample:
    time: float  # the vehicle's clock
    north: float
    east: float
    alt: float  # above home
    v_north: float  # over the ground
    v_east: float
    climb: float
    airspeed: float  # indicated
    true_airspeed: float
    roll: float = 0.0  # positive right wing down
    pitch: float = 0.0
    heading: float = 0.0
    throttle: float = 0.0  # 0 to 1
    lat: float = 0.0  # degrees
    lon: float = 0.0
    amsl: float = 0.0
    wind: Wind | None = None  # the autopilot's own estimate
    agl: float | None = None  # above the terrain, where the vehicle knows it
    rates: Vector = (0.0, 0.0, 0.0)  # body axes: forward, right, down
    accel: Vector | None = None  # specific force in body axes; streamed when something `needs` "accel"
    rpm: float | None = None  # streamed when something `needs` "rpm"
    vario: float | None = None  # a flight recorder's own total-energy variometer
    airspeed_source: AirspeedSource = AirspeedSource.SENSOR
    airspeed_error: float = 0.0  # m/s, by which an estimate seems to be too high
    airspeed_doubt: float = 0.0  # m/s, by which it may be further out, unlike a sensor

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
