"""Flying a slope in beats along it. Each turn is made away from the hill.

An angle is that of a track, measured from straight downhill. It never wraps round, so no turn passes through uphill.
"""

import cmath
import math

import numpy as np

from ardusoar_py.guidance.buzzard.prices import Prices
from ardusoar_py.guidance.buzzard.prior import Prior
from ardusoar_py.guidance.buzzard.slope import Perch
from ardusoar_py.guidance.buzzard.speed import FASTEST, SLOWEST
from ardusoar_py.guidance.buzzard.unseen_hill import UnseenHill
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.guidance.turning import tightest_radius
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.geo import wrap
from ardusoar_py.model.orders import AIM_RADIUS, LEAVING_S, Orbit, Search
from ardusoar_py.model.wind_triangle import seconds_to_cross
from ardusoar_py.settings.layers import Settings

# The aim's circle lies this far ahead, in its own radii and in seconds.
LEAST_AIM = 1.5
AIM_S = 5.5
USUAL_SPEED = 14.0  # This is in m/s, downwind. A faster aircraft looks farther ahead.
MOST_TURN = math.radians(70)  # We ask for no more at a time, so that the autopilot cannot go round the other way.
SPARE = 7.0  # We keep this many metres above the least safe height.
EDGE = 75.0  # We keep this many metres inside the limits on place.
BEAT = 250.0  # Beyond this many metres to each side, the perch draws us back.
STILL_ON_IT = 0.4  # This is a share of the perch's lift.
# What a track is charged, in m/s of lift.
PER_RADIAN = 0.045
PER_METRE_LOW = 0.04
PER_METRE_OUT = 0.02
PER_METRE_AWAY = 0.0015
ACROSS = 0.1  # This is the price of flying straight up or down the slope.
AT_EASE = 1.0  # Well clear of the hill, a turn is charged this much more, which makes the beats longer.
UNDER_CEILING = 20.0
LEVEL_OFF_S = 30.0
NEAR_HILL = 40.0  # Within this many metres of the least safe height, we keep speed in hand.
IN_HAND = 0.08  # This share is then added.
PENETRATION = 1.25  # We fly at least this multiple of the wind.

_ANGLES = np.linspace(-math.pi, math.pi, 25)[:-1] + math.pi / 24
_AHEAD = np.array([[25.0], [60.0], [105.0], [160.0]])
_SPANS = np.diff(_AHEAD, axis=0, prepend=0.0)
_URGENCY = np.array([[1.0], [1.0], [1.0], [0.3]])  # The last is beyond the aim, so there is still time to turn.
_TRIES = 6


class Beat:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._track: float | None = None  # This is the track that we want.
        self._downhill = 0.0
        self._near = False
        self._unseen = UnseenHill()
        self._airspeed = 0.0
        self._radius = AIM_RADIUS

    def end(self) -> None:
        self._track = None
        self._unseen = UnseenHill()

    def choose(self, now: Situation, prior: Prior, prices: Prices, wind: complex, perch: Perch) -> bool:
        """False if the limits allow no track."""
        sample = now.sample
        here = complex(*sample.position)
        downhill = prior.standing.downhill(here)
        self._downhill = cmath.phase(downhill)
        ways = downhill * np.exp(1j * _ANGLES)
        scale = max(1.0, (prices.speed + abs(wind)) / USUAL_SPEED)
        places = here + ways * (_AHEAD * scale)
        lift = prior.lift(places, sample.alt)
        lift_here = float(lift[0].mean())
        self._near = lift_here > STILL_ON_IT * perch.lift
        # The aim's own circle must clear the ground too, and it reaches uphill.
        both = np.array([places - downhill * self._radius, places])
        unseen = self._unseen.lowest(now, prior.standing, wind, perch.place, both)
        beside, lowest = np.maximum(now.room.lowest(both), unseen)
        nearness = min(max(1 - (sample.alt - float(lowest[0].mean())) / NEAR_HILL, 0.0), 1.0)
        self._airspeed = self._speed(now, prices, wind, nearness, lift_here)
        self._radius = max(AIM_RADIUS, math.ceil(tightest_radius(self._airspeed, self._settings, sample.amsl)) + 1)

        seconds = scale * _SPANS * seconds_to_cross(ways, wind, prices.speed)
        alts = sample.alt - np.maximum(np.cumsum((prices.sink - lift) * seconds, axis=0), 0.0)
        low = (np.maximum(np.maximum(beside, lowest) + SPARE - alts, 0.0) * _URGENCY).max(axis=0)
        out = np.maximum(
            EDGE * scale - now.room.clearance(np.array([places[2], places[2] + wind * LEAVING_S])).min(axis=0), 0
        )
        away = np.maximum(np.abs(places[-1] - perch.place) - BEAT * scale, 0.0)
        # Under the ceiling we want only the lift that holds us level.
        wanted = prices.sink + (prices.headroom - UNDER_CEILING) / LEVEL_OFF_S
        score = -np.abs(wanted - lift).mean(axis=0) - self._near * ACROSS * np.cos(_ANGLES) ** 2
        score -= PER_RADIAN * (1 + AT_EASE * (1 - nearness)) * np.abs(self._turns(sample.track))
        score -= PER_METRE_LOW * low + PER_METRE_OUT * out + PER_METRE_AWAY * away
        for best in np.argsort(-score)[:_TRIES]:
            self._track = self._downhill + float(_ANGLES[best])
            if not now.room.objection(self.search(now).towards):
                return True
        self._track = self._downhill
        return not now.room.objection(self.search(now).towards)

    def search(self, now: Situation) -> Search:
        assert self._track is not None
        sample = now.sample
        turn = wrap(self._track - sample.track)
        if self._near:
            turn = wrap(self._track - self._downhill) - wrap(sample.track - self._downhill)
        track = sample.track + min(max(turn, -MOST_TURN), MOST_TURN)
        # In a turn any aim will do, and a near one points less far into the hill.
        lead_s = 0.0 if abs(turn) > MOST_TURN else AIM_S + now.delay_s
        distance = self._radius + max(LEAST_AIM * self._radius, lead_s * math.hypot(sample.v_north, sample.v_east))
        aim = complex(*sample.position) + cmath.rect(distance, track)
        return Search(Orbit(aim.real, aim.imag, self._radius, turn > 0, self._airspeed), "back to the slope", beat=True)

    def _turns(self, track: float) -> Array:
        """From the track that we wanted, so that a turn once begun is finished."""
        turns = _ANGLES - wrap((track if self._track is None else self._track) - self._downhill)
        return turns if self._near else np.angle(np.exp(1j * turns))

    def _speed(self, now: Situation, prices: Prices, wind: complex, nearness: float, lift: float) -> float:
        settings = self._settings
        polar = now.aircraft.polar
        thin_air = prices.speed / settings["AIRSPEED_CRUISE"]
        least = polar.min_sink_speed if self._near else polar.best_glide_speed
        airspeed = max((SLOWEST + IN_HAND * nearness) * now.slowest, PENETRATION * abs(wind) / thin_air, least)
        least_sink = max(lift, now.updraft) - max(0.0, prices.headroom - UNDER_CEILING / 2) / LEVEL_OFF_S
        while polar.sink(airspeed) * thin_air < least_sink and airspeed < FASTEST * settings["AIRSPEED_MAX"]:
            airspeed += 0.25
        return airspeed
