"""ArduSoar (Tabor, Guilliard and Kolobov, 2018): a filtered trigger, an EKF and a fixed circle."""

import math

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.thermal.ekf import ThermalEkf
from ardusoar_py.guidance.strategy import Situation, Strategy
from ardusoar_py.guidance.turning import circling_speed
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.geo import offset
from ardusoar_py.model.orders import Cruise, Leave, Orbit
from ardusoar_py.model.polar import bank_for, radius_for
from ardusoar_py.settings.layers import Settings

STEP_S = 0.2  # The paper's filters run at 5 Hz.
TRIGGER_S = -STEP_S / math.log(1 - 0.03)  # This is the paper's gain of 0.03 a step, as a time constant.

# The paper gives no starting point for the filter.
FIRST_STRENGTH = 2.0
FIRST_RADIUS = 80.0
LEAST_RADIUS = 20.0
FIRST_VARIANCES = (0.25, 400.0, 900.0, 900.0)


class ArduSoar(Strategy):
    flies_loiter_radius = True

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._trigger = LowPass(TRIGGER_S)
        self._filter: ThermalEkf | None = None
        self._began = 0.0

    def observe(self, now: Situation) -> None:
        if now.gliding_s > 0:
            self._trigger.update(now.lift.netto, now.lift.span)
        else:
            self._trigger.value = 0.0

    def cruise(self, now: Situation) -> Orbit | Cruise:
        if self._trigger.value > self.settings["SOAR_VSPEED"] and now.gliding_s > self.settings["SOAR_MIN_CRSE_S"]:
            return self._orbit(*offset(now.sample.position, now.sample.heading, self.settings["SOAR_DIST_AHEAD"]))
        return Cruise()

    def begin(self, now: Situation, orbit: Orbit) -> None:
        guess = Thermal(orbit.north, orbit.east, max(FIRST_STRENGTH, now.netto), FIRST_RADIUS, now.lift.time)
        self._filter = ThermalEkf(guess, FIRST_VARIANCES, LEAST_RADIUS)
        self._began = now.sample.time

    def circle(self, now: Situation) -> Orbit | Leave:
        assert self._filter is not None
        settings = self.settings
        sample = now.sample
        self._filter.update(
            now.lift,
            now.wind.vector,
            q_strength=settings["SOAR_Q1"] ** 2 / STEP_S,
            q_position=settings["SOAR_Q2"] ** 2 / STEP_S,
            noise=settings["SOAR_R"] ** 2 * STEP_S / now.lift.span,
        )
        self.thermal = self._filter.thermal
        orbit = self._orbit(*self.thermal.centre_at(sample.time))
        airspeed = circling_speed(settings)
        climb = self.thermal.lift_at(orbit.radius) - settings.polar.sink(airspeed, bank_for(airspeed, orbit.radius))
        if sample.time - self._began > settings["SOAR_MIN_THML_S"] and climb < settings["SOAR_VSPEED"]:
            return Leave("weak lift")
        return orbit

    def _orbit(self, north: float, east: float) -> Orbit:
        settings = self.settings
        airspeed = circling_speed(settings)
        tightest = radius_for(airspeed, math.radians(settings["SOAR_THML_BANK"]))
        radius = settings["WP_LOITER_RAD"]
        return Orbit(north, east, max(abs(radius), tightest), clockwise=radius >= 0, airspeed=airspeed)
