"""One flight of a comparison: its task, its sky, and what is counted."""

import math
import random
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ardusoar_py.files.changes import is_for_vehicle
from ardusoar_py.files.route import Route
from ardusoar_py.model.geo import Frame, Point, offset
from ardusoar_py.model.mission import Item
from ardusoar_py.sim import hill_days
from ardusoar_py.sim.air import CONVECTIVE, SKIES, STRENGTHS, Air
from ardusoar_py.sim.air.sky import Sky, Weather
from ardusoar_py.sim.air.thermals import Updraft, gaussian, gedeon
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES, Airframe
from ardusoar_py.sim.aircraft.design import Design
from ardusoar_py.sim.autopilot.flaws import Flaws
from ardusoar_py.sim.plan import DAY, HOME, HOME_AMSL, circuit, over_the_field, square

FIRMWARE = "firmware"
NO_SOARING = "none"
UNAIDED = (FIRMWARE, NO_SOARING)  # These contestants fly with no service.
MOTOR = "motor s/h"
PACE = "km/h"
DISTANCE = "km"
GAIN = "gain m"

Range = tuple[float, float]


@dataclass(frozen=True)
class Task:
    score: str  # This is the column that ranks contestants.
    lower_is_better: bool
    minutes: float
    limits: Mapping[str, float]
    side: float = 0.0  # A day goes round a square of this side. The other tasks hold, or fly one straight leg.
    winds: Range | None = None  # These replace the sky's usual winds.
    holds: bool = False
    airframe: str = "sitl"  # This one flies unless another is asked for.
    land: hill_days.Setting | None = None  # None is flat.
    sun: float | None = None  # This replaces the seed's strength of lift.

    @property
    def is_day(self) -> bool:
        return bool(self.side or self.holds)


_HIGH: dict[str, float] = {"SOAR_ALT_MIN": 30, "SOAR_ALT_MAX": 2000, "SOAR_MAX_DRIFT": -1}
_CLUB: dict[str, float] = {"SOAR_ALT_MIN": 40, "SOAR_ALT_CUTOFF": 90, "SOAR_ALT_MAX": 120, "SOAR_MAX_DRIFT": 250}
_NO_MOTOR: dict[str, float] = {"SOAR_ALT_MIN": 30, "SOAR_ALT_CUTOFF": 200, "SOAR_ALT_MAX": 1500, "THR_MAX": 0}
_HILLS: dict[str, float] = {"SOAR_ALT_MIN": 50, "SOAR_ALT_CUTOFF": 150, "SOAR_ALT_MAX": 600}
_RIDGE = _HILLS | {"SOAR_MAX_RADIUS": 1300, "SOAR_MAX_DRIFT": -1}
_HILL_TOP = _RIDGE | {"SOAR_ALT_MIN": 20, "SOAR_ALT_CUTOFF": 70, "SOAR_ALT_MAX": 120, "SOAR_MAX_RADIUS": 500}
_SLOPE_DAY = Task(MOTOR, True, 60, _RIDGE, winds=(4.5, 6.5), holds=True, airframe="radian", sun=0.4)
TASKS = {
    "day": Task(MOTOR, True, 60, DAY, 1000),
    "windy": Task(MOTOR, True, 60, DAY, 1000, (4, 6)),
    "club": Task(MOTOR, True, 60, _CLUB, 400),
    "survey": Task(MOTOR, True, 60, DAY | {"CAM1_TRIGG_DIST": 40}, 1000),
    "field": Task(MOTOR, True, 60, DAY | {"SOAR_MAX_RADIUS": 500}, holds=True),
    "ridge": replace(_SLOPE_DAY, land=hill_days.ridge),
    "hill-top": replace(_SLOPE_DAY, limits=_HILL_TOP, land=hill_days.hill_top),
    "hills": Task(MOTOR, True, 60, _HILLS | {"SOAR_MAX_DRIFT": 1000}, 1000, (2, 5), land=hill_days.hills),
    "cross-country": Task(DISTANCE, False, 360, _NO_MOTOR, 5000, airframe="sbxc"),
    "encounter": Task(GAIN, False, 4, _HIGH | {"SOAR_ALT_CUTOFF": 330}),
    "core": Task(GAIN, False, 4, _HIGH | {"SOAR_ALT_CUTOFF": 330}),
    "no-lift": Task("circling %", True, 10, _HIGH | {"SOAR_ALT_CUTOFF": 750}),
}


@dataclass(frozen=True)
class Trial:
    """Places and times in its sky count from where and when the first glide begins."""

    task: str
    contestant: str  # This is a strategy, FIRMWARE or NO_SOARING.
    seed: int
    minutes: float
    airframe: str = "sitl"
    parameters: Mapping[str, float] = field(default_factory=dict)
    polar_error: float = 0.0  # The parameters overstate the sink by this share.
    script: bool = True
    speedup: float | None = None  # This is the fastest that SITL may go.
    meet_s: float = 30.0  # An encounter's thermal comes after this much flight.
    kind_of_sky: str = CONVECTIVE
    ideal_sensors: bool = False
    design: Design | None = None  # On SITL, this replaces the named airframe at its usual size.
    own: Airframe | None = None  # The owner's airframe replaces the named one.
    route: Route | None = None  # The owner's route replaces the task's.
    wind_speed: float | None = None  # This replaces the seed's wind.
    strength: str | None = None  # This replaces the seed's strength of day.

    @property
    def aircraft(self) -> Airframe:
        return self.design.airframe if self.design else self.own or AIRFRAMES[self.airframe]

    @property
    def vehicle_parameters(self) -> dict[str, float]:
        values = {**self.aircraft.parameters, **TASKS[self.task].limits, **self.parameters}
        for name in ("SOAR_POLAR_CD0", "SOAR_POLAR_B"):
            values[name] *= 1 + self.polar_error
        return {name: value for name, value in values.items() if is_for_vehicle(name)}

    @property
    def service_parameters(self) -> dict[str, float]:
        return {name: value for name, value in self.parameters.items() if not is_for_vehicle(name)}

    @property
    def start_alt(self) -> float:
        return self.vehicle_parameters["SOAR_ALT_CUTOFF"]

    @property
    def mission(self) -> list[Item]:
        if self.route:
            return self.route.mission
        task = TASKS[self.task]
        values = self.vehicle_parameters
        alt = min(values["SOAR_ALT_CUTOFF"] + 100, values["SOAR_ALT_MAX"])
        if task.holds:
            return over_the_field(alt)
        return circuit(self.corners, alt, take_off=self.start_alt if self.winched else 30)

    @property
    def frame(self) -> Frame:
        return Frame(self.route.mission[0].lat, self.route.mission[0].lon) if self.route else HOME

    @property
    def field_amsl(self) -> float:
        return self.route.home_amsl if self.route else HOME_AMSL

    @property
    def corners(self) -> tuple[Point, ...]:
        """Of the task's own route. A hold has none."""
        task = TASKS[self.task]
        return () if task.holds else square(task.side) if task.side else ((30_000.0, 0.0), (0.0, 0.0))

    @property
    def on_route(self) -> bool:
        """Whether getting on counts. In a hold or an encounter, only height does."""
        return bool(self.corners) and TASKS[self.task].score != GAIN

    @property
    def winched(self) -> bool:
        return self.vehicle_parameters.get("THR_MAX") == 0

    @property
    def flaws(self) -> Flaws:
        return Flaws() if self.ideal_sensors else Flaws.real(self.seed)

    @property
    def weather(self) -> Weather:
        return Weather.of_the_day(self.seed, **self._winds)

    @property
    def _winds(self) -> dict[str, Any]:
        winds = TASKS[self.task].winds if self.wind_speed is None else (self.wind_speed, self.wind_speed)
        return {"winds": winds} if winds else {}

    @property
    def sky(self) -> Air:
        task = TASKS[self.task]
        if task.is_day:
            strength = STRENGTHS.get(self.strength or "", task.sun)
            sky = SKIES[self.kind_of_sky](self.seed, strength=strength, **self._winds)
            return task.land(sky, self.seed) if task.land else sky
        weather = replace(self.weather, density=0.0, sink=0.0, shear=0.0)
        if self.task == "core":
            core = self.thermal(weather, (2.5, 4.5), (25, 50), miss=0.7, standing=1.0)
            # With a ring of sink, so narrow a core would leave no lift to circle in.
            return Sky(weather, self.seed, [replace(core, shape=gaussian)])
        return Sky(weather, self.seed, [self.thermal(weather)] if self.task == "encounter" else [])

    def thermal(
        self,
        weather: Weather,
        strengths: Range = (1.8, 4.5),
        radii: Range = (30, 130),
        miss: float = 1.0,
        standing: float = 0.5,
    ) -> Updraft:
        """One that the glide north passes through, or grazes. `standing` is the chance that it does not drift."""
        draw = random.Random(f"encounter {self.seed}")
        values = self.vehicle_parameters
        wind = weather.wind
        strength = draw.uniform(*strengths)
        radius = math.exp(draw.uniform(math.log(radii[0]), math.log(radii[1])))
        shape, widest_miss = draw.choice(((gaussian, 1.0), (gedeon, 0.7)))
        carried = 0.0 if draw.random() < standing else draw.uniform(0.7, 1.0)
        drift = (wind[0] * carried, wind[1] * carried)
        tilt = 0.0 if carried else 1 / strength
        ahead = (values["AIRSPEED_CRUISE"] + wind[0]) * self.meet_s
        north, east = offset((ahead, 0.0), math.pi / 2, draw.uniform(-miss, miss) * widest_miss * radius)
        place = (north - drift[0] * self.meet_s, east - drift[1] * self.meet_s)
        lean = (wind[0] * tilt, wind[1] * tilt)
        base = values["SOAR_ALT_CUTOFF"] - self.meet_s
        return Updraft(*place, strength, radius, shape, drift, lean, base)
