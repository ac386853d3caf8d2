"""The stand-in's lateral guidance: the L1 law, and the bank that stall prevention allows."""

import math

from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.geo import Point, bearing, wrap
from ardusoar_py.sim.aircraft.glider import Glider

DAMPING = 0.75
ALWAYS_ALLOWED = math.radians(25)


def _pursue(glider: Glider, direction: float, period: float) -> float:
    """Sideways acceleration that swings the ground track on to `direction`."""
    speed = max(math.hypot(glider.v_north, glider.v_east), 1.0)
    error = wrap(direction - math.atan2(glider.v_east, glider.v_north))
    if abs(error) > 0.9 * math.pi and glider.roll:  # With the aim dead astern, we keep turning the way we are.
        error = math.copysign(error, glider.roll)
    return 4 * math.pi * DAMPING * speed / period * math.sin(max(-math.pi / 2, min(math.pi / 2, error)))


def follow_leg(glider: Glider, start: Point, end: Point, period: float) -> float:
    course = bearing(start, end)
    right_of_leg = (glider.east - start[1]) * math.cos(course) - (glider.north - start[0]) * math.sin(course)
    look_ahead = DAMPING * period / math.pi * max(math.hypot(glider.v_north, glider.v_east), 1.0)
    return _pursue(glider, course - math.asin(max(-0.707, min(0.707, right_of_leg / look_ahead))), period)


def follow_circle(glider: Glider, centre: Point, radius: float, turn: int, period: float) -> float:
    """`turn` is 1 for clockwise and -1 against."""
    north, east = glider.north - centre[0], glider.east - centre[1]
    distance = max(math.hypot(north, east), 0.1)
    outward = (north * glider.v_north + east * glider.v_east) / distance
    around = turn * (north * glider.v_east - east * glider.v_north) / distance
    frequency = math.tau / period
    correction = frequency * (frequency * (distance - radius) + 2 * DAMPING * outward)
    if outward > 0 and around < 0:
        correction = max(correction, 0.0)
    circling = correction + around * around / max(distance, radius / 2)
    if distance > radius:
        circling = min(circling, turn * _pursue(glider, math.atan2(-east, -north), period))
    return turn * circling


def bank_and_load(acceleration: float, airspeed: float, slowest: float, roll_limit: float) -> tuple[float, float]:
    """The bank that is allowed, and the load of the bank that is wanted."""
    wanted = max(-roll_limit, min(roll_limit, math.atan(acceleration / G)))
    allowed = max(ALWAYS_ALLOWED, math.acos(min(1.0, (slowest / max(airspeed, 0.1)) ** 2)))
    return max(-allowed, min(allowed, wanted)), 1 / max(math.cos(wanted), 0.1)
