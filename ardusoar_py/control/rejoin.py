"""The way back to where we left a line that must be flown whole.

AUTO heads straight for its waypoint from wherever it resumes. So we go round a circle that touches the line, and hand
back as the aircraft comes to point along it.
"""

import math

from ardusoar_py.control.interrupted import Leg
from ardusoar_py.guidance.turning import tightest_radius
from ardusoar_py.model.geo import Point, bearing, offset, wrap
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

ON_LINE = 15.0  # We are on the line within this many metres to either side.
MAY_SKIP = 15.0  # We may miss this many metres of the line.
EARLY = 25.0  # The circle touches the line this many metres before the place that we left.
ALONG_IT = math.radians(30)
WIDER = 1.3  # The turn is this much wider than the tightest circle, so that the autopilot can hold it in a wind.
SAME_PLACE = 150.0  # This is in metres along the line.


class CeilingMarks:
    """Lift that stands on the line would send us from the ceiling and back for ever. So each place gets one return."""

    def __init__(self) -> None:
        self._last: Point | None = None

    def met_again(self, leg: Leg) -> bool:
        if self._last and math.dist(self._last, leg.left_at) < SAME_PLACE:
            return True
        self._last = leg.left_at
        return False


def _from_the_line(sample: Sample, leg: Leg) -> tuple[float, float]:
    """The metres past the place that we left, and to the right of the line."""
    distance = math.dist(leg.left_at, sample.position)
    angle = bearing(leg.left_at, sample.position) - leg.direction
    return distance * math.cos(angle), distance * math.sin(angle)


def has_rejoined(sample: Sample, leg: Leg) -> bool:
    past, right = _from_the_line(sample, leg)
    return past < MAY_SKIP and abs(right) < ON_LINE and abs(wrap(sample.track - leg.direction)) < ALONG_IT


def way_back(sample: Sample, leg: Leg, settings: Settings, clockwise: bool) -> Orbit:
    """From near the line we keep turning the same way. From farther off, the circle is on our own side of it."""
    radius = WIDER * tightest_radius(settings["AIRSPEED_CRUISE"], settings, sample.amsl)
    _, right = _from_the_line(sample, leg)
    if abs(right) > 2 * radius:
        clockwise = right > 0
    touch = offset(leg.left_at, leg.direction, -EARLY)
    side = math.pi / 2 if clockwise else -math.pi / 2
    return Orbit(*offset(touch, leg.direction + side, radius), radius, clockwise)
