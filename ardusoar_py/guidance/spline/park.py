"""Park's guidance law, with the goal a fixed angle ahead rather than a fixed distance."""

import math

from ardusoar_py.guidance.spline.contour import Contour
from ardusoar_py.model.geo import Point, bearing, offset, wrap


def follow(
    contour: Contour,
    place: Point,
    velocity: Point,
    clockwise: bool,
    *,
    ahead: float,
    tightest: float,
    least_lead: float = 0.0,
    dither: float = 0.0,
) -> float:
    """Acceleration to the right, aiming `ahead` radians round the contour, or `least_lead` metres if that is more."""
    here = bearing(contour.centre, place)
    radius = max(contour.radius_at(here), tightest)
    ahead = min(max(ahead, least_lead / radius), math.pi / 2)
    there = here + (ahead if clockwise else -ahead)
    goal = offset(contour.centre, there, max(contour.radius_at(there) + dither, tightest))
    # The arc to a distant goal is so lazy that it would leave the thermal, so the law never looks that far.
    lead = min(max(math.dist(place, goal), 1.0), max(ahead * radius, tightest))
    off_track = wrap(bearing(place, goal) - bearing((0, 0), velocity))
    return 2 * (velocity[0] ** 2 + velocity[1] ** 2) / lead * math.sin(min(max(off_track, -math.pi / 2), math.pi / 2))
