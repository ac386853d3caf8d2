"""Every limit on an orbit, most telling first. One that is broken refuses a new orbit, and ends one that is flown."""

import math
from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

from ardusoar_py.control.climb import Climb
from ardusoar_py.control.interrupted import Leg
from ardusoar_py.control.limits import Limit, heights
from ardusoar_py.control.limits.traffic import Traffic
from ardusoar_py.control.search import SearchLoss
from ardusoar_py.control.wing import Wing
from ardusoar_py.guidance.headroom import REACTION_S
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.orders import Orbit
from ardusoar_py.settings.layers import Settings

TOO_FAST = 1.1  # This multiplies AIRSPEED_MAX.
TURN_BACK = 0.65  # This is a share of SOAR_MAX_DRIFT.
NEARBY = 90.0  # To fly to a circle more than this many metres off would be to change the pilot's course.


class Use(StrEnum):
    """What an orbit is for."""

    ENTRY = "a new circle"
    CIRCLE = "a circle"
    SEARCH = "a search"
    RUN = "a run from the ceiling"
    REJOIN = "the way back to a line"
    RECOVERY = "levelling the wings"
    BY_HAND = "the next turn of a climb by hand"  # It must end on the pilot's heading, so it looks a turn ahead.


class Plan(NamedTuple):
    use: Use
    orbit: Orbit
    now: Situation
    leg: Leg
    settings: Settings
    traffic: Traffic
    wing: Wing
    climb: Climb | None = None
    search: SearchLoss | None = None
    beat: bool = False  # The search is along a slope, so it can climb.

    @property
    def begins(self) -> bool:
        """Whether it would take the aircraft off a straight glide."""
        return self.use is Use.ENTRY or (self.climb is None and self.search is None)

    @property
    def gap(self) -> float:
        """Metres to spare, without which a thing is not worth starting."""
        under_way = self.use in (Use.RUN, Use.RECOVERY) or (self.climb is not None and self.use is not Use.SEARCH)
        under_way |= self.beat and self.search is not None
        return 0.0 if under_way else heights.entry_gap(self.now)


class Rule(NamedTuple):
    limit: Limit
    uses: tuple[Use, ...]
    when: str
    test: Callable[[Plan], object]  # It may return a string, which is a more exact name.


def _out_of_bounds(p: Plan) -> str | None:
    widened = Orbit(p.orbit.north, p.orbit.east, p.orbit.radius + p.gap)
    return p.now.room.objection(widened, fleeing=p.use is Use.RUN)


def _drifts_out(p: Plan) -> str | None:
    north, east = (speed * heights.WHOLE_TURN_S for speed in p.now.wind.vector)
    radius = p.orbit.radius + heights.ENTRY_GAP + p.gap
    return p.now.room.objection(Orbit(p.orbit.north + north, p.orbit.east + east, radius))


def _floor_in_a_turn(p: Plan) -> bool:
    sink = max(0.0, p.now.sink - p.now.updraft)
    return heights.near_floor(p.now, p.gap + heights.WHOLE_TURN_S * sink)


def _distance(p: Plan) -> float:
    return math.dist(p.now.sample.position, p.orbit.centre)


ENTRY, CIRCLE, SEARCH, RUN, REJOIN, RECOVERY, BY_HAND = Use
FOR_LIFT = (ENTRY, CIRCLE, SEARCH)
ALL = (*FOR_LIFT, RUN, REJOIN)

# fmt: off
RULES = (
    Rule(Limit.SINKING, (CIRCLE, REJOIN), "It would have cost 30 m by the time that we hand back",
         lambda p: p.climb and p.climb.sinking(p.now)),
    Rule(Limit.SINKING, (SEARCH,), "It would have cost 30 m more than still air, unless it is the glide home",
         lambda p: p.search and not p.leg.homeward and p.search.sinking(p.now)),
    Rule(Limit.FLOOR, (*ALL, RECOVERY), f"The floor is {REACTION_S:g} s of sink away",
         lambda p: heights.near_floor(p.now, 0.0 if p.settings.motorless else p.gap)),
    Rule(Limit.STALL, ALL, "The wing has stalled in the last 3 s", lambda p: p.wing.stalled),
    Rule(Limit.UNSURE, ALL, "With no sensor, the airspeed's doubt is over a quarter of AIRSPEED_MIN",
         lambda p: p.wing.airspeed_unsure),
    Rule(Limit.FAST, (ENTRY,), f"The airspeed is over {TOO_FAST:g} times AIRSPEED_MAX, so a turn could break a wing",
         lambda p: p.now.sample.airspeed > TOO_FAST * p.settings["AIRSPEED_MAX"]),
    Rule(Limit.PLACE, (*ALL, RECOVERY), "The fence, ground, radius, drift, way home or wind forbids it",
         _out_of_bounds),
    Rule(Limit.DRIFT, (ENTRY, CIRCLE), "On a line that must be flown whole, it would leave no room to turn back",
         lambda p: p.leg.keeps_line and 0 <= TURN_BACK * p.settings["SOAR_MAX_DRIFT"] < p.leg.drift(p.orbit.centre)),
    Rule(Limit.TRAFFIC, FOR_LIFT, "Another of the fleet is in that thermal, near our height",
         lambda p: p.traffic.objection(p.now, p.orbit)),
    Rule(Limit.APPROACH, FOR_LIFT, "From any higher, the aircraft could not glide down to its landing",
         lambda p: p.leg.gates and heights.too_high_to_land(p.now, p.leg, p.settings, p.gap)),
    Rule(Limit.COURSE, (SEARCH, RECOVERY), "The pilot has chosen the course", lambda p: p.leg.by_hand),
    Rule(Limit.LINE, (SEARCH,), "The camera is firing, or ASOAR_SEARCH_ALT is 0", lambda p: p.leg.keeps_line),
    Rule(Limit.NO_GLIDE, (SEARCH,), "Its aim is so near that it would be a circle",
         lambda p: _distance(p) < (1.5 if p.leg.holding else 2) * p.orbit.radius),
    Rule(Limit.CEILING, FOR_LIFT, "The lift still to be crossed would carry us there",
         lambda p: heights.near_ceiling(p.now, p.settings, 2 * p.gap if p.use is ENTRY else 0.0)),
    Rule(Limit.MOTOR, (ENTRY, SEARCH), "The motor is running with the nose high, so to cut it could stall the wing",
         lambda p: p.wing.nose_high),
    Rule(Limit.SLOW, (ENTRY, SEARCH), "The airspeed is under AIRSPEED_MIN, or soon will be, and the turn has not begun",
         lambda p: p.wing.slow and p.begins),
    Rule(Limit.COURSE, (BY_HAND,), f"The circle is over {NEARBY:g} m away",
         lambda p: _distance(p) > p.orbit.radius + NEARBY),
    Rule(Limit.FLOOR, (BY_HAND,), "It would end near the floor", _floor_in_a_turn),
    Rule(Limit.SINKING, (BY_HAND,), "The climb would by then have cost 30 m",
         lambda p: p.climb and p.climb.sinking(p.now, heights.WHOLE_TURN_S)),
    Rule(Limit.PLACE, (BY_HAND,), "It would drift out of bounds", _drifts_out),
)
# fmt: on

_FOR = {use: tuple(rule for rule in RULES if use in rule.uses) for use in Use}


def first_broken(plan: Plan) -> str | None:
    for rule in _FOR[plan.use]:
        if answer := rule.test(plan):
            return answer if isinstance(answer, str) else rule.limit
    return None
