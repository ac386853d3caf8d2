"""Every place within reach, priced twice: to circle there now, and to glide there and see.

Places are complex numbers, north + i east, and move with the lift.
"""

import cmath
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ardusoar_py.estimation.air_map import Picture
from ardusoar_py.guidance.buzzard.prices import Prices
from ardusoar_py.guidance.buzzard.prior import Prior
from ardusoar_py.guidance.buzzard.tuning import Tuning
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.arrays import Array, Mask, Places
from ardusoar_py.model.orders import LEAVING_S
from ardusoar_py.model.wind_triangle import seconds_to_cross

ELBOW_ROOM = 60.0  # A circle and its entry need this many metres from a limit.
FLOWN_WIDER = 1.2  # A search's circle is flown this much wider than it is asked for.
SOFT_EDGE = 10.0  # A limit comes to count over this many metres.
HILLSIDE = 0.3  # This gradient turns height to spare into room to the side.
WEAKEST_CLIMB = 0.3  # We use a climb of at least this many m/s to say how soon the ceiling comes.
NEAR = 60.0  # A circle may shift this many metres. A glide goes farther.
ENTERED_WITHIN = 1.5  # A new circle is entered within this many radii of its centre.
WAY_BACK_S = 45.0  # The way back to a survey's line often crosses the same lift again.
LOGISTIC = 1.7  # A logistic curve this steep is nearly the normal one.

_STEPS = np.array([3.0, 8, 17, 32, 50, 75, 110, 160, 230, 320])  # These are metres along each ray.
_RAYS = np.outer(np.exp(1j * np.linspace(0, cmath.tau, 16, endpoint=False)), _STEPS).ravel()
_ON_LINE = slice(len(_STEPS))  # The first ray is along the mission.
_LATER = np.array([[0.0], [0.125], [0.375], [0.625], [0.875]])  # A climb's room is checked at these shares of it.


class Circling(NamedTuple):
    worth: float  # This is in metres of height.
    centre: complex
    lift: float  # This is the lift that drifts.


class Glide(NamedTuple):
    worth: float
    heading: complex  # This is the direction through the air, of length 1.
    on_line: bool


class SearchAim(NamedTuple):
    """The circle that a search steers for."""

    distance: float
    radius: float


class Stance(NamedTuple):
    """Where we stand, and the circle that we would fly."""

    here: complex  # While we circle, this is the circle's centre.
    wind: complex
    drift: complex  # The lift drifts at this velocity.
    radius: float
    sink: float  # This is the sink on that circle.
    circling: bool
    on_line: bool
    perch: complex | None = None  # A hold comes back to this place on a slope.


class Choices:
    def __init__(
        self,
        now: Situation,
        tuning: Tuning,
        picture: Picture,
        prices: Prices,
        stance: Stance,
        told: Sequence[complex],
        prior: Prior | None = None,
    ) -> None:
        """`told` are places where others report lift."""
        self._now = now
        self._tuning = tuning
        self._prices = prices
        self._stance = stance
        here = stance.here
        drift = stance.drift
        speed = prices.speed
        goal = None if now.room.waypoint is None else complex(*now.room.waypoint)
        goal = goal if stance.perch is None else stance.perch
        self._offsets = np.concatenate([self._onward(goal) * _RAYS, [place - here for place in told], [0]])
        self._distance = distance = np.abs(self._offsets)
        self._lift, doubt = picture.lift_and_doubt(here + self._offsets, stance.radius)
        seconds = distance / speed
        arrival = here + self._offsets + drift * seconds

        progress = 0 * distance
        if goal is not None:
            to_go = seconds_to_cross(goal - here, stance.wind, speed)
            progress = (to_go - seconds_to_cross(goal - arrival, stance.wind, speed)) * speed
        progress[_ON_LINE] = _STEPS  # The mission goes on past its waypoint.
        self._way = prices.progress * progress - prices.time * seconds
        self.drift_worth = prices.progress * self._made_good_by_drifting(goal)  # This is in m/s.

        self._alt = now.sample.alt - seconds * prices.sink
        drifted = arrival + drift * tuning.stay * _LATER
        clearance = now.room.clearance(drifted) - ELBOW_ROOM
        self._standing: Array | float = 0.0
        self._bend: Array | float = 0.0  # This is what the standing lift on the way gives, against that on the line.
        if prior:
            clearance = np.minimum(clearance, self._over_hills(prior, drifted))
        self._allowed = clearance[0] > 0
        checks = len(_LATER) - 1
        room = (0.5 + clearance[1:] / (SOFT_EDGE + abs(drift) * tuning.stay / checks)).clip(0, 1).sum(axis=0) / checks
        climb = self._lift + self._standing - stance.sink
        # One rate serves for every place, or under a negative bar the slowest way to the ceiling would win.
        rate = max(float(climb.max()), WEAKEST_CLIMB)
        way_out = tuning.way_out + WAY_BACK_S * now.room.keeps_line
        to_the_top = np.maximum((prices.headroom + seconds * prices.sink) / rate - way_out, 0)
        self.topped = bool(to_the_top[-1] == 0)
        self._stay = np.minimum(tuning.stay * room, to_the_top)
        self._gain = climb + (self.drift_worth - prices.bar)
        self._doubt = prices.spread * doubt
        # In dead air, any lift at all is the edge of a thermal, so the unfelt side of it promises more.
        self._beside = prices.deadness * np.maximum(self._lift, 0.0) * doubt

    def _over_hills(self, prior: Prior, drifted: Places) -> Array:
        """Prices the standing lift. Returns the room that the ground leaves, as if it were a fence."""
        standing = prior.lift(drifted, self._alt)
        rays = standing[0, : len(_RAYS)].reshape(-1, len(_STEPS)) @ np.diff(_STEPS, prepend=0.0) / self._prices.speed
        self._bend = np.zeros(len(self._offsets))
        self._bend[: len(_RAYS)] = np.repeat(rays - rays[0], len(_STEPS))
        # A circle drifts off a slope, so it gets only the mean along its way.
        self._standing = standing[1:].mean(axis=0)
        climbed = np.maximum(self._lift + self._standing - self._stance.sink, 0.0) * self._tuning.stay * _LATER
        lowest = self._now.room.lowest(drifted)
        spare = (self._alt + climbed - lowest) / HILLSIDE - ELBOW_ROOM
        return np.where(lowest > self._now.room.floor + SOFT_EDGE, spare, np.inf)

    def best_circle(self) -> Circling:
        stance = self._stance
        tuning = self._tuning
        gain = self._gain
        worth = self._way + gain * np.where(gain > 0, self._stay, tuning.stay)
        allowed = self._allowed & (self._distance <= (NEAR if stance.circling else ENTERED_WITHIN * stance.radius))
        allowed[-1] |= stance.circling  # That is where we are.
        worth = np.where(allowed, worth, -np.inf)
        best = int(worth.argmax())
        entry = 0.0
        if not stance.circling:
            entry = tuning.entry * self._prices.sink - tuning.graze * float(self._beside[best] * self._stay[best])
        return Circling(float(worth[best]) - entry, stance.here + complex(self._offsets[best]), float(self._lift[best]))

    def best_glide(self, may_leave_line: bool, aim: SearchAim) -> Glide:
        now = self._now
        stance = self._stance
        turn_cost = self._tuning.turning * self._prices.sink
        # On arrival we would stay only if the lift proved good. For a bell of doubt, that option is nearly this curve.
        option = self._doubt * np.logaddexp(0, LOGISTIC * self._gain / self._doubt) / LOGISTIC
        worth = self._way + self._stay * option + self._bend
        if not stance.circling:
            worth -= turn_cost * np.abs(np.angle(self._offsets * cmath.rect(1, -now.sample.heading)))
        far = self._distance > NEAR
        allowed = may_leave_line & far & self._allowed & (self._alt > now.room.floor)
        if now.room.holding:
            allowed &= self._may_steer(aim)
        if has_line := not (now.room.holding and allowed.any()):
            worth -= turn_cost * np.abs(np.angle(self._offsets / self._offsets[0]))  # We must turn back on to it.
            worth[_ON_LINE] += self._tuning.line * self._prices.sink * stance.on_line
            allowed[_ON_LINE] = far[_ON_LINE]
        best = int(np.where(allowed, worth, -np.inf).argmax())
        heading = complex(self._offsets[best] / self._distance[best])
        return Glide(float(worth[best]), heading, has_line and best < len(_STEPS))

    def _may_steer(self, aim: SearchAim) -> Mask:
        """Whether the limits would let us set out for each place."""
        wind = self._stance.wind
        tracks = np.angle(self._prices.speed * np.exp(1j * np.angle(self._offsets)) + wind)
        aims = complex(*self._now.sample.position) + aim.distance * np.exp(1j * tracks)
        clearance = self._now.room.clearance(np.vstack([aims, aims + wind * LEAVING_S])).min(axis=0)
        return np.asarray(clearance > ELBOW_ROOM / 2 + FLOWN_WIDER * aim.radius)

    def _onward(self, goal: complex | None) -> complex:
        """The heading for the goal."""
        now = self._now
        if goal is None:
            return cmath.rect(1, now.sample.heading if now.room.course is None else now.room.course)
        gap = goal - self._stance.here
        wind = self._stance.wind
        return cmath.rect(1, cmath.phase(gap - wind * seconds_to_cross(gap, wind, self._prices.speed)))

    def _made_good_by_drifting(self, goal: complex | None) -> float:
        """In metres a second through the air. It is negative where the drift must be flown back."""
        stance = self._stance
        speed = self._prices.speed
        if goal is None:
            return 0.0
        if self._now.room.keeps_line:
            return -seconds_to_cross(-stance.drift, stance.wind, speed) * speed
        gap = goal - stance.here
        # A perch is near, so a climb soon drifts past it.
        span = 1.0 if stance.perch is None else self._tuning.stay / 2
        to_go = seconds_to_cross(gap, stance.wind, speed)
        return (to_go - seconds_to_cross(gap - stance.drift * span, stance.wind, speed)) * speed / span
