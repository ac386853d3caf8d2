"""Thermals that we have left or been told of, and whether one is worth going back to."""

import math
from dataclasses import dataclass

from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.geo import Point, bearing, ground_speed
from ardusoar_py.model.orders import Orbit
from ardusoar_py.settings.layers import Settings

LIFE_S = 420.0
MOST = 40
SAME = 120.0  # metres
LOW = 170.0  # metres above the floor
ARRIVAL = 30.0  # height in hand on getting there
FARTHEST_S = 75.0
ROOM_TO_CLIMB_S = 30.0


@dataclass(frozen=True)
class Remembered:
    thermal: Thermal
    climb: float


class Memory:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._known: list[Remembered] = []

    def forget(self, place: Point, time: float) -> None:
        self._known = [known for known in self._known if math.dist(known.thermal.centre_at(time), place) > SAME]

    def remember(self, thermal: Thermal, climb: float) -> None:
        self.forget((thermal.north, thermal.east), thermal.time)
        self._known = [*self._known[-MOST:], Remembered(thermal, climb)]

    def best(self, now: Situation, bar: float) -> Thermal | None:
        sample, settings = now.sample, self._settings
        spare = sample.alt - now.room.floor
        self._known = [known for known in self._known if sample.time - known.thermal.time < LIFE_S]
        if spare > min(LOW, (now.room.ceiling - now.room.floor) / 2):
            return None
        cruise = settings["AIRSPEED_CRUISE"]
        sink = settings.polar.sink(cruise) * now.sink_scale
        choices = []
        for known in self._known:
            place = known.thermal.centre_at(sample.time)
            speed = ground_speed(cruise, bearing(sample.position, place), now.wind.vector)
            seconds = math.dist(sample.position, place) / max(speed, 0.1)
            climb = known.climb * (1 - 0.7 * (sample.time + seconds - known.thermal.time) / LIFE_S)
            if climb > max(bar, 0.0) + 0.3 and seconds < FARTHEST_S and spare - 1.2 * sink * seconds > ARRIVAL:
                later = Orbit(*known.thermal.centre_at(sample.time + seconds + ROOM_TO_CLIMB_S), 30.0)
                if not (now.room.objection(Orbit(*place, 40.0)) or now.room.objection(later)):
                    choices.append((climb - seconds / 60, known.thermal))
        return max(choices, key=lambda choice: choice[0])[1] if choices else None
