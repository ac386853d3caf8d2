"""A drawn sky: still air with round thermals in it, as the published methods assume."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ardusoar_py.model.geo import Point, offset
from ardusoar_py.model.sample import Vector
from ardusoar_py.sim.air.thermals import Updraft, gaussian, gedeon
from ardusoar_py.sim.air.turbulence import Turbulence

WIND_HEIGHT = 200.0  # `Weather.wind` is measured at this height.
GROUND_LAYER = 50.0  # Thermals and gusts fade out below this.
# Thermals are drawn for each square of ground and span of time, on demand.
CELL = 1000.0
EPOCH = 600.0
LIFE = (500.0, 1300.0)
NEIGHBOURHOOD = (100.0, 20.0)  # One list of nearby thermals serves for this many metres and seconds.

USUAL_WINDS = (0.5, 4.0)


def sheared(wind: Point, exponent: float, alt: float) -> Point:
    share = (max(alt, 1.0) / WIND_HEIGHT) ** exponent
    return wind[0] * share, wind[1] * share


@dataclass(frozen=True)
class Weather:
    wind: Point = (0.0, 0.0)  # This is north and east.
    shear: float = 0.0  # This is the exponent of the power law.
    turbulence: float = 0.0  # This is in m/s.
    density: float = 0.0  # This many thermals are alive on each square kilometre.
    strength: tuple[float, float] = (1.5, 4.5)
    radius: tuple[float, float] = (40.0, 130.0)
    leaning: float = 0.3  # This share of them lean from a fixed source, and the rest drift.
    sink: float = 0.0  # The air sinks this fast everywhere.

    @staticmethod
    def of_the_day(seed: int, winds: tuple[float, float] = USUAL_WINDS, strength: float | None = None) -> "Weather":
        draw = random.Random(f"weather {seed}")
        direction = draw.uniform(0, math.tau)
        speed = draw.uniform(*winds)
        vigour = draw.uniform(0.85, 1.15)
        vigour = strength or vigour
        return Weather(
            wind=offset((0.0, 0.0), direction, speed),
            shear=draw.uniform(0.05, 0.2),
            turbulence=draw.uniform(0.2, 0.5),
            density=draw.uniform(5, 9),
            strength=(1.5 * vigour, 4.3 * vigour),
            leaning=draw.uniform(0.0, 0.5),
            sink=draw.uniform(0.0, 0.1),
        )


class Sky:
    def __init__(self, weather: Weather | None = None, seed: int = 0, placed: Sequence[Updraft] = ()) -> None:
        """Thermals drawn from `seed` at the weather's density, and any that are `placed` by hand."""
        self.weather = weather or Weather()
        self._seed = seed
        self._placed = tuple(placed)
        self._turbulence = Turbulence(seed, self.weather.turbulence) if self.weather.turbulence else None
        self._cell = lru_cache(maxsize=512)(self._draw_cell)
        self._around = lru_cache(maxsize=256)(self._find_around)

    @staticmethod
    def of_the_day(seed: int, winds: tuple[float, float] = USUAL_WINDS, strength: float | None = None) -> "Sky":
        return Sky(Weather.of_the_day(seed, winds, strength), seed)

    def wind(self, alt: float) -> Point:
        return sheared(self.weather.wind, self.weather.shear, alt)

    def air(self, time: float, north: float, east: float, alt: float) -> Vector:
        """The velocity of the air: north, east and up."""
        weather = self.weather
        wind_north, wind_east = self.wind(alt)
        up = -weather.sink
        for updraft in self.near(time, north, east, alt):
            up += updraft.lift(time, north, east, alt)
        aloft = min(1.0, max(alt, 0.0) / GROUND_LAYER)
        if self._turbulence is None:
            return wind_north, wind_east, up * aloft
        gust = self._turbulence.gust(time, north - weather.wind[0] * time, east - weather.wind[1] * time, alt)
        return wind_north + gust[0] * aloft, wind_east + gust[1] * aloft, (up + gust[2]) * aloft

    def near(self, time: float, north: float, east: float, alt: float) -> tuple[Updraft, ...]:
        """Every thermal that can be felt here."""
        if not self.weather.density:
            return self._placed
        size, span = NEIGHBOURHOOD
        return self._around(round(time / span), round(north / size), round(east / size), round(alt / size))

    def _find_around(self, *box: int) -> tuple[Updraft, ...]:
        size, span = NEIGHBOURHOOD
        time = box[0] * span
        north = box[1] * size
        east = box[2] * size
        alt = box[3] * size
        found = list(self._placed)
        for updraft in self._candidates(time, north, east, alt):
            if updraft.born - span < time < updraft.born + updraft.life + span:
                slack = size * (0.71 + math.hypot(*updraft.lean) / 2) + span * math.hypot(*updraft.drift) / 2
                if math.dist(updraft.centre(time, alt), (north, east)) < 3.5 * updraft.radius * updraft.stretch + slack:
                    found.append(updraft)
        return tuple(found)

    def _candidates(self, time: float, north: float, east: float, alt: float) -> Iterator[Updraft]:
        wind = self.weather.wind
        reach = 4.6 * self.weather.radius[1] + 200
        for epoch in range(math.floor((time - LIFE[1] - 20) / EPOCH), math.floor((time + 20) / EPOCH) + 1):
            # The source lies upwind, by as far as the air has blown since, or as far as a weak thermal leans.
            blown = max(min(time - epoch * EPOCH, LIFE[1]), alt / self.weather.strength[0])
            for row in _cells(north, north - wind[0] * blown, reach):
                for column in _cells(east, east - wind[1] * blown, reach):
                    yield from self._cell(epoch, row, column)

    def _draw_cell(self, epoch: int, row: int, column: int) -> tuple[Updraft, ...]:
        weather = self.weather
        draw = random.Random(f"{self._seed} {epoch} {row} {column}")
        births = weather.density * (CELL / 1000) ** 2 * EPOCH / (sum(LIFE) / 2)
        updrafts = []
        for _ in range(int(births + draw.random())):
            strength = draw.uniform(*weather.strength)
            leaning = draw.random() < weather.leaning
            carried = 0.0 if leaning else draw.uniform(0.7, 1.0)
            tilt = 1 / strength if leaning else 0.0
            updraft = Updraft(
                north=(row + draw.random()) * CELL,
                east=(column + draw.random()) * CELL,
                strength=strength,
                radius=draw.uniform(*weather.radius),
                shape=gedeon if draw.random() < 0.7 else gaussian,
                drift=(weather.wind[0] * carried, weather.wind[1] * carried),
                lean=(weather.wind[0] * tilt, weather.wind[1] * tilt),
                born=(epoch + draw.random()) * EPOCH,
                life=draw.uniform(*LIFE),
                stretch=draw.uniform(1.0, 1.3),
                angle=draw.uniform(0, math.pi),
            )
            updrafts.append(updraft)
        return tuple(updrafts)


def _cells(start: float, end: float, reach: float) -> range:
    return range(math.floor((min(start, end) - reach) / CELL), math.floor((max(start, end) + reach) / CELL) + 1)


# SIM_THML_SCENARI: strength, radius, north, east
SITL_THERMALS = {1: (2, 80, -180, -260), 2: (4, 30, -180, -260), 3: (2, 30, -180, -260), 4: (5, 30, 0, 0)}


def sitl_sky(scenario: int, wind_speed: float = 0.0, wind_from_degrees: float = 180.0) -> Sky:
    """The air that SITL makes from SIM_THML_SCENARI, SIM_WIND_SPD and SIM_WIND_DIR."""
    towards = math.radians(wind_from_degrees + 180)
    wind = (wind_speed * math.cos(towards), wind_speed * math.sin(towards))
    if scenario not in SITL_THERMALS:
        return Sky(Weather(wind))
    strength, radius, north, east = SITL_THERMALS[scenario]
    return Sky(
        Weather(wind), placed=[Updraft(north, east, strength, radius, lean=(wind[0] / strength, wind[1] / strength))]
    )
