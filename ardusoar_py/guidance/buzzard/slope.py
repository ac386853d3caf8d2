"""Where on a slope to be, and what that is worth. Places are complex numbers, north + i east."""

from typing import NamedTuple

import numpy as np

from ardusoar_py.guidance.buzzard.choices import ELBOW_ROOM
from ardusoar_py.guidance.buzzard.prices import Prices
from ardusoar_py.guidance.buzzard.prior import Prior
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.arrays import Array, Places
from ardusoar_py.model.wind_triangle import seconds_to_cross

STEP = 75.0  # The places that are tried lie this many metres apart.
# We try this many steps each way.
FROM_A_HOLD = 16
FROM_A_LINE = 5
WORKING = 15.0  # A slope is judged at this many metres above the least safe height, where it must hold us up.
SPARE = 3.0  # We keep this many metres in hand all the way there.
# In a hold, a slope must make up these shares of the sink.
WORTH_GOING = 0.65
WORTH_STAYING = 0.5
HOLD_STAY_S = 400.0
AMPLE = 1.6  # Lift of this many times the sink is enough, so more is not worth a longer way.
NEAR_THE_HOLD = 0.04  # Each metre from the hold costs this much height, since the pilot wants to see the glider.
LOYALTY = 0.02  # Each metre from the place that we had chosen costs this much height.

_ON_THE_WAY = np.array([[0.25], [0.5], [0.75], [1.0]])


class Perch(NamedTuple):
    place: complex
    lift: float  # This is the lift at the height at which we would arrive.
    worth: float  # This is in metres of height, against going on with the mission.


def best_perch(
    now: Situation, prior: Prior, prices: Prices, wind: complex, stay_s: float, before: Perch | None
) -> Perch | None:
    room = now.room
    alt = now.sample.alt
    here = complex(*now.sample.position)
    places = _places_round(here, FROM_A_HOLD if room.holding else FROM_A_LINE)
    # A hold only has to stay up. On a line, a slope must beat the bar as any climb must.
    enough = prices.sink * (WORTH_STAYING if before else WORTH_GOING) if room.holding else prices.sink + prices.bar
    lowest = room.lowest(places)
    low_lift = prior.lift(places, np.minimum(lowest + WORKING, alt) if room.holding else alt)
    likely = (low_lift > max(enough, WORTH_STAYING * prices.sink)) & (lowest < min(alt, room.ceiling - WORKING))
    if not likely.any():
        return None
    places = places[likely]
    seconds = seconds_to_cross(places - here, wind, prices.speed)
    way = here + (places - here) * _ON_THE_WAY
    lifts = prior.lift(way, alt)
    lost = np.maximum(np.cumsum(prices.sink - lifts, axis=0) * seconds / len(way), 0.0)
    reached = (alt - lost > room.lowest(way) + SPARE).all(axis=0) & (room.clearance(places) > ELBOW_ROOM)
    if not reached.any():
        return None
    if room.holding:
        worth = np.minimum(low_lift[likely], AMPLE * prices.sink) * HOLD_STAY_S - lost[-1]
        worth -= NEAR_THE_HOLD * np.abs(places - complex(*(room.waypoint or now.sample.position)))
    else:
        worth = _worth_on_a_line(now, prices, wind, places, lifts[-1], stay_s) + lifts.mean(axis=0) * seconds
    liked = worth - (LOYALTY * np.abs(places - before.place) if before else 0.0)
    best = int(np.where(reached, liked, -np.inf).argmax())
    return Perch(complex(places[best]), float(lifts[-1, best]), float(worth[best]))


def _worth_on_a_line(
    now: Situation, prices: Prices, wind: complex, places: Places, lift: Array, stay_s: float
) -> Array:
    here = complex(*now.sample.position)
    goal = complex(*(now.room.waypoint or now.sample.position))
    speed = prices.speed
    progress = (seconds_to_cross(goal - here, wind, speed) - seconds_to_cross(goal - places, wind, speed)) * speed
    way = prices.progress * progress - prices.time * seconds_to_cross(places - here, wind, speed)
    climb = lift - prices.sink
    stay = np.minimum(stay_s, max(0.0, prices.headroom - 2 * WORKING) / np.maximum(climb, 0.1))
    return np.asarray(way + (climb - prices.bar) * stay)


def _places_round(here: complex, reach: int) -> Places:
    """They keep still as we move, so that the choice does too."""
    steps = np.arange(-reach, reach + 1)
    middle = complex(round(here.real / STEP), round(here.imag / STEP))
    return np.asarray(STEP * (middle + steps[:, None] + 1j * steps).ravel())
