"""ALOFT (Edwards, 2015): a batch fit to the last 45 s of lift, flown by a cross-country pilot's rules."""

import math

import numpy as np

from ardusoar_py.estimation.energy_rate import EnergyRate
from ardusoar_py.estimation.quadratic_polar import quadratic_polar
from ardusoar_py.estimation.thermal.batch import identify
from ardusoar_py.estimation.thermal.regression import Fit
from ardusoar_py.estimation.thermal.trail import Trail
from ardusoar_py.guidance.aloft import good_lift, speeds
from ardusoar_py.guidance.strategy import Situation, Strategy
from ardusoar_py.guidance.turning import downwind, tightest_radius
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.geo import Point
from ardusoar_py.model.orders import Cruise, Leave, Orbit
from ardusoar_py.model.polar import bank_for
from ardusoar_py.settings.layers import Settings

ORBIT_FILTER_S = 10.0
REFIT_S = 0.5  # While circling, the orbit filter would hide a faster fit, which only a faster computer could afford.
FEWEST_READINGS = 8
NETTO_S = 2.0  # The speed to fly goes by the mean netto over this time.


def lies_to_the_right(places: Array, centre: Point) -> bool:
    """Of the straight line that best fits the last four places."""
    recent = places[-4:]
    north, east = (np.arange(len(recent)) - (len(recent) - 1) / 2) @ recent
    return bool(north * (centre[1] - recent[-1, 1]) - east * (centre[0] - recent[-1, 0]) >= 0)


class Aloft(Strategy):
    needs = ("accel", "rpm")
    sets_cruise_speed = True

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.trail = Trail()
        self._vario = EnergyRate(settings)
        self._polar = quadratic_polar(settings)
        self._centre: Point = (0.0, 0.0)
        self._clockwise = True
        self._began = 0.0

    def observe(self, now: Situation) -> None:
        sample = now.sample
        self._polar = quadratic_polar(self.settings)
        netto = self._vario.update(sample, now.lift.span, self._polar, now.gliding_s > 0)
        if netto is None:
            self.trail = Trail()
        else:
            self.trail.add(sample.time, sample.position, netto, now.wind.vector)

    def cruise(self, now: Situation) -> Orbit | Cruise:
        if len(self.trail) >= FEWEST_READINGS and good_lift.strong(self.trail, self._threshold(now)):
            fit = self._identify()
            if fit.r_squared > good_lift.CONFIDENT:
                self._centre = fit.north, fit.east
                self._clockwise = lies_to_the_right(self.trail.places(), self._centre)
                return self._orbit(now)
        if not (now.gliding_s and self.settings["ASOAR_ALF_STF"]):
            return Cruise()
        return Cruise(speeds.cruising(now, self.trail.mean(NETTO_S), self._polar, self.settings))

    def begin(self, now: Situation, orbit: Orbit) -> None:
        self._began = now.sample.time

    def circle(self, now: Situation) -> Orbit | Leave:
        time = now.sample.time
        span = now.lift.span
        centre = self._centre
        if len(self.trail) >= FEWEST_READINGS:
            if self.thermal is None or time - self.thermal.time >= REFIT_S:
                fit = self._identify()
                self.thermal = Thermal(fit.north, fit.east, fit.strength, fit.radius, time, self.trail.drift)
            core = self.thermal.centre_at(time)
            drift = self.thermal.drift
            # The old centre moves with the air first, or the filter would trail ten seconds upwind.
            keep = ORBIT_FILTER_S / (ORBIT_FILTER_S + span)
            self._centre = (
                keep * (centre[0] + drift[0] * span) + (1 - keep) * core[0],
                keep * (centre[1] + drift[1] * span) + (1 - keep) * core[1],
            )
            latched_s = time - self._began
            tried = latched_s >= self.settings["SOAR_MIN_THML_S"]
            if tried and good_lift.faded(self.trail, self._threshold(now), latched_s):
                return Leave("weak lift")
        return self._orbit(now)

    def _identify(self) -> Fit:
        return identify(self.trail.places(), self.trail.lifts(), all_four=self.settings["ASOAR_ALF_FIT4"] >= 0.5)

    def _orbit(self, now: Situation) -> Orbit:
        settings = self.settings
        sample = now.sample
        airspeed = speeds.circling(self._polar, settings)
        radius = max(speeds.orbit_radius(sample.alt, settings), tightest_radius(airspeed, settings, sample.amsl))
        return Orbit(*downwind(self._centre, now.wind.vector, settings), radius, self._clockwise, airspeed)

    def _threshold(self, now: Situation) -> float:
        """The netto in which our orbit would climb at the speed ring's setting."""
        orbit = self._orbit(now)
        assert orbit.airspeed is not None
        load = 1 / math.cos(bank_for(orbit.airspeed, orbit.radius))
        return speeds.speed_ring(now.sample.alt, self.settings) + self._polar.sink(orbit.airspeed, load)
