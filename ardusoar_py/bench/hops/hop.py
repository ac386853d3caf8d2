"""One short flight, begun in the middle of a day, and scored for the height and the progress that it leaves."""

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ardusoar_py.bench.hops.course import Course, Luck
from ardusoar_py.bench.soar.sense import check_flight
from ardusoar_py.bench.soar.trial import FIRMWARE, TASKS, UNAIDED, Trial
from ardusoar_py.guidance import find_strategy
from ardusoar_py.guidance.strategy import Strategy
from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.modes import Switch
from ardusoar_py.sim.air import Air
from ardusoar_py.sim.aircraft.battery import climbing_watts, idle_watts
from ardusoar_py.sim.aircraft.design import TOW_POWER, usual_mass
from ardusoar_py.sim.direct import DirectFlight
from ardusoar_py.sim.plan import HOME_AMSL

MINUTES = 12.0
# Height beyond a glide of this many metres is mostly never needed. With this, a hop's score does not depend on the
# height of its start, which is the sign that height is priced rightly.
SAFE_GLIDE = 3000.0
RELAUNCH = 3.0  # With no motor, a landing costs this many launches' worth of height.
START_CLEAR = 0.15  # A hop starts at least this share of the band from the floor and the ceiling.


class Score(NamedTuple):
    """Heights are in metres. Each figure adds up over hops."""

    seconds: float
    motor_s: float  # The motor ran for this long.
    spent: float  # This is what the motor gave, plus the worth of the height that was lost.
    idle: float  # This is the avionics' draw, as the height that the motor would have got from it.
    progress: float  # This is in metres along the route.
    luck: float
    sink: float  # Still air would have cost this much at the cruising speed.
    distance: float  # The cruising speed would have covered this distance.
    power: float  # This is in m/s, at full throttle.
    on_route: bool  # On a route, the cost counts by the kilometre and not by the hour.
    spare: float = 0.0  # This height was gained, but `spent` leaves it out, since it will save no motor.


class Hop:
    """The trial's seed sets the sky, the sensors' flaws, and the place and height of the start."""

    def __init__(self, trial: Trial, strategy: type[Strategy] | None, sky: Air | None = None) -> None:
        values = trial.vehicle_parameters
        airframe = trial.aircraft
        sky = sky or trial.sky
        self._trial = trial
        self._floor = values["SOAR_ALT_MIN"]
        position, self._first_alt = _start(trial)
        thin_air = true_airspeed_ratio(HOME_AMSL + self._first_alt)
        self._speed = values["AIRSPEED_CRUISE"] * thin_air
        self.sink = airframe.polar.sink(values["AIRSPEED_CRUISE"]) * thin_air
        self.flight = DirectFlight(
            airframe,
            sky,
            values | trial.service_parameters,
            trial.mission,
            strategy,
            switch=Switch.HIGH if trial.contestant == FIRMWARE else Switch.MIDDLE,
            seed=trial.seed,
            flaws=trial.flaws,
        )
        self.flight.start_aloft(position, self._first_alt)
        self._course = Course(trial.corners, sky.wind(self._first_alt), self._speed) if trial.corners else None
        self._luck = None
        self._first_progress = 0.0
        if self._course:
            self._first_progress = self._course.progress(0, position)
            self._luck = Luck(self._course, sky, self._speed, self._course.along(0, position), trial.minutes * 60)

    @property
    def over(self) -> bool:
        return self.flight.time >= self._trial.minutes * 60 or not self.flight.glider.flying

    def step(self) -> None:
        flight = self.flight
        flight.step()
        if self._course and self._luck:
            along = self._course.along(flight.firmware.waypoints_reached, flight.firmware.position)
            self._luck.look_ahead(flight.time, along, flight.glider.alt)

    def score(self) -> Score:
        flight = self.flight
        airframe = self._trial.aircraft
        seconds = flight.time if flight.glider.flying else self._trial.minutes * 60
        saved = self._worth(flight.glider.alt) - self._worth(self._first_alt)
        spent = flight.motor_height - saved
        if not flight.glider.flying:
            spent += RELAUNCH * self._trial.start_alt
        progress = 0.0
        if self._course:
            progress = self._course.progress(flight.firmware.waypoints_reached, flight.firmware.position)
        mass = usual_mass(airframe)
        return Score(
            seconds,
            flight.motor_s,
            spent,
            idle=seconds * idle_watts(mass) / climbing_watts(mass),
            progress=progress - self._first_progress,
            luck=self._luck.height if self._luck else 0.0,
            sink=seconds * self.sink,
            distance=seconds * self._speed,
            power=airframe.motor_power or TOW_POWER,
            on_route=self._trial.on_route,
            spare=flight.glider.alt - self._first_alt - saved,
        )

    def _worth(self, alt: float) -> float:
        """The motor that this height will save. A metre near the floor saves a metre, and one far above it less."""
        spare = alt - self._floor
        if spare < 0 or not TASKS[self._trial.task].is_day:
            return spare
        scale = SAFE_GLIDE * self.sink / self._speed
        return -scale * math.expm1(-spare / scale)


def _start(trial: Trial) -> tuple[tuple[float, float], float]:
    task = TASKS[trial.task]
    if not task.is_day:
        return (0.0, 0.0), trial.start_alt
    values = trial.vehicle_parameters
    draw = random.Random(f"start {trial.seed}")
    band = values["SOAR_ALT_MAX"] - values["SOAR_ALT_MIN"]
    # A soaring flight spends more of its time low than high.
    share = draw.triangular(START_CLEAR, 1 - START_CLEAR, START_CLEAR)
    return (draw.uniform(0.0, task.side / 2), 0.0), values["SOAR_ALT_MIN"] + share * band


def fly_all(job: tuple[Trial, Sequence[str]]) -> list[Score]:
    """Each contestant from the same start. They share one sky, whose making is a good part of the cost."""
    trial, contestants = job
    sky = trial.sky if contestants else None
    scores = []
    for contestant in contestants:
        entered = replace(trial, contestant=contestant)
        hop = Hop(entered, None if contestant in UNAIDED else find_strategy(contestant), sky)
        while not hop.over:
            hop.step()
        check_flight(entered, hop.flight.events, crashed=not hop.flight.glider.flying)
        scores.append(hop.score())
    return scores
