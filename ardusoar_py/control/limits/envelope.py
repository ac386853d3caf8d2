"""The turns and speeds that we may ask for."""

import math

from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.guidance.turning import steepest_bank
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.polar import radius_for, slowest_on_circle, stall_speed
from ardusoar_py.settings.layers import Settings

LEAST_RADIUS = 10.0  # Asked for less, the autopilot sometimes reverses the turn.
GREATEST_RADIUS = 1000.0


def slowest_glide(now: Situation, settings: Settings) -> float:
    """With no pitot, a straight line hides a gust from behind. So we fly it no slower than the autopilot would."""
    return max(now.slowest, settings["AIRSPEED_CRUISE"]) if now.sample.airspeed_doubt else now.slowest


def flyable_speed(airspeed: float, settings: Settings, slowest: float = 0.0) -> float:
    return min(max(airspeed, settings["AIRSPEED_MIN"], slowest), settings["AIRSPEED_MAX"])


def flyable(orbit: Orbit, settings: Settings, amsl: float, slowest: float = 0.0) -> Orbit:
    """The nearest orbit that is within the bank limits and above `slowest` at its bank. Radii are whole metres."""
    radius = round(min(max(orbit.radius, LEAST_RADIUS), GREATEST_RADIUS))
    limits = (max(slowest, settings["AIRSPEED_MIN"]), settings["AIRSPEED_MAX"], steepest_bank(settings, orbit.steep))
    radius, airspeed = _turn(radius, orbit.airspeed or settings["AIRSPEED_CRUISE"], math.ceil(amsl / 10) * 10, *limits)
    return Orbit(orbit.north, orbit.east, radius, orbit.clockwise, airspeed, orbit.steep)


def _turn(radius: int, airspeed: float, amsl: float, slowest: float, fastest: float, bank: float) -> tuple[int, float]:
    thin_air = true_airspeed_ratio(amsl)
    airspeed = min(max(airspeed, slowest), fastest)
    steepest = min(bank, max(0.05, math.acos(min(1.0, (slowest / fastest) ** 2))))
    radius = max(radius, math.ceil(radius_for(max(airspeed, stall_speed(slowest, steepest)) * thin_air, steepest)))
    return radius, min(fastest, max(airspeed, slowest_on_circle(slowest, thin_air, radius)))
