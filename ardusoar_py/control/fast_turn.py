"""The way that the aircraft will take to a fast circle. It speeds up as it turns, so it swings wide."""

import cmath
import math
from collections.abc import Iterator

from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.geo import Point, bearing, wrap
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.polar import radius_for
from ardusoar_py.settings.layers import Settings

SECONDS = 12  # By then it has turned right round.
ROLL_IN_S = 1.5  # It holds its course for this long.
REVERSAL_S = 1.0  # It takes this much longer if it is banked the other way.
BANKED = math.radians(20)
BEHIND = math.radians(135)
SPEEDING_UP = 1.1  # The autopilot gains speed at this many m/s2.


def downwind_radius(route: Orbit, now: Situation, settings: Settings) -> float:
    """On that side a fast circle may need more bank than the autopilot allows, and is then flown wider."""
    speed = (route.airspeed or 0.0) * true_airspeed_ratio(now.sample.amsl) + now.wind.speed
    return max(route.radius, radius_for(speed, math.radians(settings["ROLL_LIMIT_DEG"])))


def ways_to(route: Orbit, now: Situation) -> Iterator[list[Point]]:
    """For a circle that is well behind it, the autopilot may turn either way."""
    sample = now.sample
    yield _way_to(route, now)
    off_course = wrap(bearing(sample.position, route.centre) - sample.track)
    if abs(off_course) > BEHIND and math.dist(sample.position, route.centre) > route.radius:
        yield from (_way_to(route, now, side) for side in (1, -1))


def _way_to(route: Orbit, now: Situation, side: int = 0) -> list[Point]:
    """Its place after each second, until it is heading straight for a distant circle.

    A `side` of 1 makes it turn round to the right, and -1 to the left.
    """
    sample = now.sample
    place = complex(*sample.position)
    wind = complex(*now.wind.vector)
    through_air = complex(sample.v_north, sample.v_east) - wind
    speed = abs(through_air)
    heading = cmath.phase(through_air)
    fastest = max(speed, (route.airspeed or 0.0) * sample.true_airspeed / max(sample.airspeed, 1.0))
    pull = fastest**2 / route.radius
    way = []
    for second in range(SECONDS):
        gap = complex(*route.centre) - place
        tangent = math.asin(min(1.0, route.radius / max(abs(gap), 1.0))) * (-1 if route.clockwise else 1)
        error = wrap(cmath.phase(gap) + tangent - cmath.phase(cmath.rect(speed, heading) + wind))
        if error * side < -math.pi / 2:
            error += side * math.tau
        if second and abs(error) < 0.1 and abs(gap) > 2 * route.radius:
            break
        reversal_s = REVERSAL_S if sample.roll * error < 0 and abs(sample.roll) > BANKED else 0.0
        rolled_in = min(max(second + 1 - ROLL_IN_S - reversal_s - now.delay_s, 0.0), 1.0)
        speed = max(min(speed + SPEEDING_UP, fastest), 1.0)
        turn = rolled_in * math.copysign(min(abs(error), pull / speed), error)
        place += cmath.rect(speed, heading + turn / 2) + wind
        heading += turn
        way.append((place.real, place.imag))
    return way
