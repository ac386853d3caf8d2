"""What height decides: the speed ring, the airspeed and the orbit's radius."""

import math

from ardusoar_py.estimation.quadratic_polar import QuadraticPolar
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.settings.layers import Settings

MARGIN = 1.1  # We fly this factor above the speed of least sink, for manoeuvring.
RING_SLOPE = 0.02  # The ring gains this many m/s for each metre above the last corner.
FAR_TOO_HIGH = 1.3  # This multiplies the ceiling.
TOP_SPEED = 0.9  # This share of AIRSPEED_MAX leaves room for gusts.


def _ramp(alt: float, low: float, high: float) -> float:
    """From 0 to 1. Corners that are out of order make a step."""
    return min(max((alt - low) / max(high - low, 1e-6), 0.0), 1.0)


def speed_ring(alt: float, settings: Settings) -> float:
    """The climb expected of the next thermal: none when low, and more the higher we are."""
    first, second, third = (settings[f"ASOAR_RING_ALT{corner}"] for corner in (1, 2, 3))
    middle = settings["ASOAR_RING_MC2"]
    top = settings["ASOAR_RING_MC3"]
    ring = middle * _ramp(alt, first, second) + (top - middle) * _ramp(alt, second, third)
    return max(ring, 0.0) + RING_SLOPE * max(alt - third, 0.0)


def orbit_radius(alt: float, settings: Settings) -> float:
    low, high = settings["ASOAR_ALF_RAD1"], settings["ASOAR_ALF_RAD3"]
    return low + (high - low) * _ramp(alt, settings["ASOAR_RING_ALT1"], settings["ASOAR_RING_ALT3"])


def _slow(polar: QuadraticPolar, settings: Settings) -> float:
    return MARGIN * max(polar.min_sink_speed, settings["AIRSPEED_MIN"])


def circling(polar: QuadraticPolar, settings: Settings) -> float:
    return settings["SOAR_THML_ARSPD"] or _slow(polar, settings)


def cruising(now: Situation, netto: float, polar: QuadraticPolar, settings: Settings) -> float:
    sample = now.sample
    room = now.room
    slow = _slow(polar, settings)
    top = TOP_SPEED * settings["AIRSPEED_MAX"]
    if sample.alt < room.floor:
        return slow
    if sample.alt > max(FAR_TOO_HIGH * room.ceiling, room.ceiling):
        return top
    thin_air = max(sample.true_airspeed, 1.0) / max(sample.airspeed, 1.0)
    headwind = -now.wind.north * math.cos(sample.track) - now.wind.east * math.sin(sample.track)
    ring = speed_ring(sample.alt, settings)
    best = polar.speed_to_fly(netto / thin_air, ring / thin_air, headwind / thin_air)
    least = (slow + top) / 2 if sample.alt > room.ceiling else slow
    return min(max(best, least), top)
