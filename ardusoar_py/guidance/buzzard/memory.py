"""Thermals that we have left or been told of, and whether one is worth going back to."""

import math
from dataclasses import dataclass

from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.geo import Point, bearing, ground_speed
from ardusoar_py.model.hint import Hint
from ardusoar_py.model.orders import Orbit
from ardusoar_py.settings.layers import Settings

LIFE_S = 240.0  # by then a thermal has died, or its drift has been misjudged by more than its width
MOST = 40
SAME = 120.0  # metres
LOW = 170.0  # metres above the floor
ARRIVAL = 30.0  # height in hand on getting there
FARTHEST_S = 75.0
ROOM_TO_CLIMB_S = 30.0
WORTH_GOING = 0.3  # m/s above the bar
TRIED_S, STRONGER = 60.0, 0.4

# A hint is fresher than a memory and leads to new ground, so we go sooner and farther for it.
HINT_LOW, HINT_LOW_SHARE = 350.0, 0.65  # metres above the floor, and share of the way to the ceiling
HINT_ARRIVAL, HINT_ARRIVAL_FROM_POWER = 15.0, 40.0  # with the motor running, more is soon had
HINT_FARTHEST_S = 115.0  # control allows a detour two minutes
USUAL_GLIDE = 12.0
TRIES, DEAF_S = 3, 300.0


@dataclass(frozen=True)
class Remembered:
    thermal: Thermal
    climb: float


class Memory:
    """Hints are kept apart from what we have felt for ourselves, so that no number of them can crowd that out."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._known: list[Remembered] = []
        self._hints: list[Hint] = []
        self._offered: Hint | None = None
        self._fruitless, self._deaf_until = 0, -math.inf

    def forget(self, place: Point, time: float) -> None:
        """We are setting out for what `best` last offered."""
        self._drop(place, time)
        if self._offered:
            self._drop(self._offered.centre_at(time), time)
            self._fruitless += 1  # until a climb says otherwise
            if self._fruitless >= TRIES:  # or false reports could keep us from the mission for ever
                self._fruitless, self._deaf_until = 0, time + DEAF_S

    def remember(self, thermal: Thermal, climb: float) -> None:
        place = (thermal.north, thermal.east)
        if isinstance(thermal, Hint):
            self._hints = [*(hint for hint in self._hints[-MOST:] if _apart(hint, place, thermal.time)), thermal]
            return
        self._drop(place, thermal.time)
        self._known = [*self._known[-MOST:], Remembered(thermal, climb)]
        if climb > WORTH_GOING:
            self._fruitless, self._deaf_until = 0, -math.inf

    def best(self, now: Situation, bar: float) -> Thermal | None:
        sample, room = now.sample, now.room
        spare, band = sample.alt - room.floor, room.ceiling - room.floor
        self._known = [known for known in self._known if sample.time - known.thermal.time < LIFE_S]
        self._hints = [hint for hint in self._hints if sample.time - hint.time < LIFE_S]
        choices: list[tuple[float, Thermal, Hint | None]] = []
        if now.gliding_s and spare <= min(LOW, band / 2):
            for known in self._known:
                choices.append((self._worth(now, known, bar, FARTHEST_S, ARRIVAL), known.thermal, None))
        if spare <= min(HINT_LOW, HINT_LOW_SHARE * band) and sample.time >= self._deaf_until:
            arrival = HINT_ARRIVAL if now.gliding_s else HINT_ARRIVAL_FROM_POWER
            for hint in self._hints:
                told = Remembered(_on_arrival(hint, now), hint.climb)
                choices.append((self._worth(now, told, bar, HINT_FARTHEST_S, arrival), told.thermal, hint))
        worth, thermal, self._offered = max(choices, key=lambda choice: choice[0], default=(-math.inf, None, None))
        return thermal if worth > -math.inf else None

    def tried(self, now: Situation, bar: float, lift: float) -> bool:
        """Whether this is a thermal that we have just found too weak, and it feels no stronger now."""
        here, time = now.sample.position, now.sample.time
        return any(
            known.climb < bar
            and lift - now.lift.sink < known.climb + STRONGER
            and time - known.thermal.time < TRIED_S
            and math.dist(known.thermal.centre_at(time), here) < SAME + known.thermal.radius
            for known in self._known
        )

    def latest(self, goal: Thermal, now: Situation) -> Thermal:
        """The goal as its finder now reports it, if near where it was first said to be: a liar must not lead us on."""
        place = goal.centre_at(now.sample.time)
        reports = (_on_arrival(hint, now) for hint in reversed(self._hints) if hint.time > goal.time)
        return next((told for told in reports if not _apart(told, place, now.sample.time)), goal)

    def _worth(self, now: Situation, known: Remembered, bar: float, farthest_s: float, arrival: float) -> float:
        """Minus infinity for one that is too weak, out of reach or beyond our limits."""
        sample, cruise = now.sample, self._settings["AIRSPEED_CRUISE"]
        sink = self._settings.polar.sink(cruise) * now.sink_scale
        place = known.thermal.centre_at(sample.time)
        speed = ground_speed(cruise, bearing(sample.position, place), now.wind.vector)
        seconds = math.dist(sample.position, place) / max(speed, 0.1)
        climb = known.climb * (1 - 0.7 * (sample.time + seconds - known.thermal.time) / LIFE_S)
        in_reach = seconds < farthest_s and sample.alt - now.room.floor - 1.2 * sink * seconds > arrival
        if in_reach and climb > max(bar, 0.0) + WORTH_GOING:
            later = Orbit(*known.thermal.centre_at(sample.time + seconds + ROOM_TO_CLIMB_S), 30.0)
            if not (now.room.objection(Orbit(*place, 40.0)) or now.room.objection(later)):
                return climb - seconds / 60
        return -math.inf

    def _drop(self, place: Point, time: float) -> None:
        self._known = [known for known in self._known if _apart(known.thermal, place, time)]
        self._hints = [hint for hint in self._hints if _apart(hint, place, time)]


def _on_arrival(hint: Hint, now: Situation) -> Thermal:
    sample = now.sample
    return hint.at_height(sample.alt - math.dist(sample.position, hint.centre_at(sample.time)) / USUAL_GLIDE)


def _apart(thermal: Thermal, place: Point, time: float) -> bool:
    return math.dist(thermal.centre_at(time), place) > SAME
