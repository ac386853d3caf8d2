"""Every place within reach, priced twice: to circle there now, and to glide there and see.

Places are complex numbers, north + i east, and move with the lift.
"""

import cmath
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ardusoar_py.estimation.air_map import Picture
from ardusoar_py.guidance.buzzard.prices import Prices
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.arrays import Array, Mask, Places
from ardusoar_py.model.orders import AIM, LEAVING_S

STAY_S = 90.0  # how long a climb lasts, as a rule
TURN, ENTRY = 1.5, 3.5  # metres of height lost to each radian of a change of course, and to starting a circle
LINE = 3.5  # metres by which a detour must win to take us off the mission's line
CURIOSITY = 0.08  # the share of a circle's doubt that counts for it, since the next turn can act on what it finds
ELBOW_ROOM = 60.0  # m from a limit, for a circle and its entry

_STEPS = np.array([5.0, 11, 20, 32, 50, 75, 110, 160, 230, 320])  # metres along each ray
_NEAR = 60.0  # a circle may shift this far; a glide goes farther
_RAYS = np.outer(np.exp(1j * np.linspace(0, cmath.tau, 16, endpoint=False)), _STEPS)  # the first is along the mission
_LATER = (np.arange(4)[:, None] + 0.5) / 4 * STAY_S


class Circle(NamedTuple):
    worth: float  # metres of height
    centre: complex
    lift: float


class Glide(NamedTuple):
    worth: float
    heading: complex  # through the air, of length 1
    on_line: bool


class Aim(NamedTuple):
    """The circle that a search steers for."""

    distance: float
    radius: float


class Stance(NamedTuple):
    """Where we stand, and the circle that we would fly."""

    here: complex  # the circle's centre while we circle
    wind: complex
    drift: complex  # of the lift
    radius: float
    sink: float  # on that circle
    circling: bool
    on_line: bool


class Choices:
    def __init__(
        self, now: Situation, picture: Picture, prices: Prices, stance: Stance, told: Sequence[complex]
    ) -> None:
        """`told` are places where others report lift."""
        self._now, self._prices, self._stance = now, prices, stance
        here, drift, speed = stance.here, stance.drift, prices.speed
        self._goal = self._find_goal()
        onward, made_good = self._course()
        self._offsets = np.concatenate([onward * _RAYS.ravel(), np.array(told, complex) - here, [0]])
        self._distance = distance = np.abs(self._offsets)
        self._lift, doubt = picture.lift_and_doubt(here + self._offsets, stance.radius)
        arrival = here + self._offsets + drift * distance / speed

        progress = 0 * distance
        if self._goal is not None:
            progress = (self._to_go(np.array([here])) - self._to_go(arrival)) * speed
        if not now.room.holding:
            progress[: len(_STEPS)] = _STEPS  # the mission goes on past its waypoint
        self._way = prices.progress * progress - prices.time * distance / speed
        self.drift_worth = prices.progress * made_good  # m/s

        clearance = now.room.clearance(np.vstack([arrival, arrival + drift * _LATER])) - ELBOW_ROOM
        self._allowed = clearance[0] > 0
        room = np.clip(0.5 + clearance[1:] / (10 + abs(drift) * STAY_S / len(_LATER)), 0, 1).mean(axis=0)
        self._alt = now.sample.alt - distance / speed * prices.sink
        climb = self._lift - stance.sink
        to_the_top = np.maximum(now.room.ceiling - self._alt, 0) / np.maximum(climb, 0.3)
        self._stay = np.minimum(STAY_S * room, to_the_top)
        self._gain, self._doubt = climb + self.drift_worth - prices.bar, prices.spread * doubt

    def best_circle(self) -> Circle:
        stance, gain, stay = self._stance, self._gain, self._stay
        worth = self._way + gain * np.where(gain > 0, stay, STAY_S) + CURIOSITY * self._doubt * stay
        allowed = self._allowed & (self._distance <= (_NEAR if stance.circling else 1.5 * stance.radius))
        allowed[-1] |= stance.circling  # where we are
        best = int(np.argmax(worth := np.where(allowed, worth - ENTRY * (not stance.circling), -np.inf)))
        return Circle(float(worth[best]), stance.here + complex(self._offsets[best]), float(self._lift[best]))

    def best_glide(self, may_leave_line: bool, aim: Aim) -> Glide:
        now, stance = self._now, self._stance
        # On arrival we would stay only if the lift proved good. For a bell of doubt, that option is nearly this curve.
        worth = self._way + self._stay * self._doubt * np.logaddexp(0, 1.7 * self._gain / self._doubt) / 1.7
        if not stance.circling:
            worth -= TURN * np.abs(np.angle(self._offsets * cmath.rect(1, -now.sample.heading)))
        far = self._distance > _NEAR
        allowed = may_leave_line & far & self._allowed & (self._alt > now.room.floor)
        if now.room.holding:
            allowed &= self._may_steer(aim)
        if keeps_line := not (now.room.holding and allowed.any()):
            worth -= TURN * np.abs(np.angle(self._offsets / self._offsets[0]))  # back on to the mission, afterwards
            worth[: len(_STEPS)] += LINE * stance.on_line
            allowed[: len(_STEPS)] = far[: len(_STEPS)]
        best = int(np.argmax(np.where(allowed, worth, -np.inf)))
        heading = complex(self._offsets[best] / self._distance[best])
        return Glide(float(worth[best]), heading, keeps_line and best < len(_STEPS))

    def _may_steer(self, aim: Aim) -> Mask:
        """Whether the limits would let us set out for each place."""
        wind = self._stance.wind
        tracks = np.angle(self._prices.speed * np.exp(1j * np.angle(self._offsets)) + wind)
        aims = complex(*self._now.sample.position) + aim.distance * np.exp(1j * tracks)
        clearance = self._now.room.clearance(np.vstack([aims, aims + wind * LEAVING_S])).min(axis=0)
        return np.asarray(clearance > ELBOW_ROOM / 2 + 1.2 * aim.radius)

    def _find_goal(self) -> complex | None:
        """The waypoint, or in a hold the place from which a climb would drift across it."""
        room, drift = self._now.room, self._stance.drift
        if room.waypoint is None or not room.holding:
            return room.waypoint and complex(*room.waypoint)
        hold = complex(*room.waypoint)
        reach = max(0.0, float(room.clearance(np.array([hold]))[0]) - AIM - ELBOW_ROOM)
        return hold - drift * min(STAY_S, reach / max(abs(drift), 0.1))

    def _course(self) -> tuple[complex, float]:
        """The heading for the waypoint, and the speed that drifting with the lift makes good."""
        now, (here, wind, drift) = self._now, self._stance[:3]
        if self._goal is None:
            return cmath.rect(1, now.sample.heading if now.room.course is None else now.room.course), 0.0
        seconds, later = self._to_go(np.array([here, here + drift])).tolist()
        onward = cmath.rect(1, cmath.phase(self._goal - here - wind * seconds))
        return onward, 0.0 if now.room.holding else (seconds - later) * self._prices.speed

    def _to_go(self, places: Places) -> Array:
        """Seconds to the waypoint, through the wind."""
        assert self._goal is not None
        gap, wind, speed = self._goal - places, self._stance.wind, self._prices.speed
        spare, help_ = max(speed**2 - abs(wind) ** 2, speed**2 / 10), (gap * wind.conjugate()).real
        return np.asarray((np.sqrt(help_**2 + spare * np.abs(gap) ** 2) - help_) / spare)
