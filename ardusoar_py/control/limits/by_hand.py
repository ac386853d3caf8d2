"""A climb from CRUISE or FBWB ends on the pilot's heading, so each limit is seen one turn ahead."""

import math

from ardusoar_py.control.climb import Climb
from ardusoar_py.control.limits import Limit, heights
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.geo import wrap
from ardusoar_py.model.orders import Orbit

NEARBY = 90.0  # metres outside the circle; to fly to one any farther off would be to change the pilot's course
ROLL_OUT_S = 0.95  # of turning, from our order until CRUISE has locked its course
WINDOW = math.radians(20)  # wide enough for two steps, in case one is lost


def limit_ahead(now: Situation, orbit: Orbit, climb: Climb | None, gap: float = 0.0) -> str | None:
    if math.dist(now.sample.position, orbit.centre) > orbit.radius + NEARBY:
        return Limit.COURSE
    if heights.near_floor(now, gap + heights.WHOLE_TURN_S * max(0.0, now.lift.sink - now.netto)):
        return Limit.FLOOR
    if climb and climb.sinking(now, heights.WHOLE_TURN_S):
        return Limit.SINKING
    north, east = (speed * heights.WHOLE_TURN_S for speed in now.wind.vector)
    return now.room.objection(Orbit(orbit.north + north, orbit.east + east, orbit.radius + heights.ENTRY_GAP + gap))


def rolls_out_on(course: float, now: Situation, orbit: Orbit) -> bool:
    sample = now.sample
    to_turn = wrap(course - sample.track) * (1 if orbit.clockwise else -1)
    lead = ROLL_OUT_S * math.hypot(sample.rates[1], sample.rates[2])
    return -WINDOW < to_turn - lead < WINDOW / 5
