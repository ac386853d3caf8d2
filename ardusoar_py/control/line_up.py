"""When to leave a circle, so that the interrupted flight resumes with no second turn."""

import math

from ardusoar_py.control.interrupted import Leg
from ardusoar_py.model.geo import wrap
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.sample import Sample

LINED_UP = math.radians(25)
ROLL_OUT_S = 0.95  # The turn goes on for this long, from our order until CRUISE has locked its course.
WINDOW = math.radians(20)  # This is wide enough for two steps, in case one is lost.


def lined_up(sample: Sample, leg: Leg, orbit: Orbit) -> bool:
    if leg.course is None:
        heading = leg.exit_heading(sample.position)
        return heading is None or abs(wrap(heading - sample.track)) < LINED_UP
    to_turn = wrap(leg.course - sample.track) * (1 if orbit.clockwise else -1)
    lead = ROLL_OUT_S * math.hypot(sample.rates[1], sample.rates[2])
    return -WINDOW < to_turn - lead < WINDOW / 5
