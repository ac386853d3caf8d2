"""The stand-in's own thermalling, which runs when the soaring switch is high, as ArduPlane's does."""

import math

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.thermal.ekf import ThermalEkf
from ardusoar_py.model.air import Lift, Thermal
from ardusoar_py.model.geo import Point, bearing, offset, wrap
from ardusoar_py.model.modes import Mode, Switch, mode_name
from ardusoar_py.model.polar import Polar, radius_for
from ardusoar_py.sim.autopilot.firmware import Firmware
from ardusoar_py.sim.autopilot.reasons import Reason

STEP_HZ = 50  # The firmware's process noise is for each step.
TRIGGER_S = 2.0


class Thermalling:
    def __init__(self, firmware: Firmware) -> None:
        self._firmware = firmware
        self._trigger = LowPass(TRIGGER_S)
        self._filter: ThermalEkf | None = None
        self._climb = LowPass(5.0)
        self._began = self._good_at = self._first_alt = 0.0
        self._start: Point = (0.0, 0.0)
        self._waypoint: Point = (0.0, 0.0)

    def step(self, dt: float, updraft: float, wind: Point) -> None:
        firmware = self._firmware
        glider = firmware.glider
        values = firmware.parameters
        if not (
            firmware.gliding and glider.flying and (firmware.soaring is Switch.HIGH or firmware.mode == Mode.THERMAL)
        ):
            self._trigger.value = 0.0
            self._filter = None
            return
        polar = Polar(values["SOAR_POLAR_CD0"], values["SOAR_POLAR_B"], values["SOAR_POLAR_K"])
        bank = math.radians(values["SOAR_THML_BANK"])
        netto = updraft - glider.sink + polar.sink(glider.airspeed, glider.roll)
        circling_sink = polar.sink(glider.airspeed, bank)
        self._trigger.update(netto, dt)
        if firmware.mode == Mode.THERMAL:
            firmware.radius = radius_for(glider.true_airspeed * glider.airframe.pitot, bank)
            self._circle(Lift(firmware.time, *firmware.position, glider.alt, netto, 0, 0, dt), wind, circling_sink)
        elif (
            self._trigger.value - circling_sink > values["SOAR_VSPEED"]
            and firmware.time - firmware.glide_began > values["SOAR_MIN_CRSE_S"]
            and values["SOAR_ALT_MIN"] < firmware.alt < values["SOAR_ALT_MAX"]
        ):
            ahead = offset(firmware.position, glider.heading, 1e5)
            self._waypoint = firmware.target if firmware.mode == Mode.AUTO else ahead
            self._filter = None
            firmware.on_text("Soaring: Thermal detected, entering THERMAL")
            firmware.set_mode(Mode.THERMAL, Reason.THERMAL_FOUND)

    def _circle(self, lift: Lift, wind: Point, sink: float) -> None:
        firmware = self._firmware
        glider = firmware.glider
        values = firmware.parameters
        time = firmware.time
        if self._filter is None:
            ahead = offset(firmware.position, glider.heading, values["SOAR_DIST_AHEAD"])
            self._filter = ThermalEkf(Thermal(*ahead, self._trigger.value, 80, time), (0.0049, 400, 400, 400), 40)
            self._began = time
            self._first_alt = glider.alt
            self._start = ahead
            self._climb.value = 0.0
        rise = self._climb.update(glider.climb, lift.span) / max(self._filter.thermal.strength, 0.1)
        noises = (values["SOAR_Q1"] ** 2 * STEP_HZ, values["SOAR_Q2"] ** 2 * STEP_HZ)
        self._filter.update(
            lift, (wind[0] * rise, wind[1] * rise), *noises, values["SOAR_R"] ** 2 / STEP_HZ / lift.span
        )
        thermal = self._filter.thermal
        tried = time - self._began > values["SOAR_MIN_THML_S"]
        weak = thermal.lift_at(firmware.radius) - sink < values["SOAR_VSPEED"]
        drifted = 0 <= values["SOAR_MAX_DRIFT"] < math.dist(self._start, (thermal.north, thermal.east))
        low = firmware.alt < values["SOAR_ALT_MIN"]
        done = tried and (weak or drifted or glider.alt < self._first_alt or self._climb.value < 0)
        if not (done or low or firmware.alt > values["SOAR_ALT_MAX"] or not firmware.soaring):
            self._good_at = time
            pull = lift.span / 5
            north, east = firmware.target
            firmware.target = (north + (thermal.north - north) * pull, east + (thermal.east - east) * pull)
        elif (
            low
            or time - self._good_at > 20
            or abs(wrap(bearing(firmware.position, self._waypoint) - glider.heading)) < 0.2
        ):
            firmware.on_text(f"Soaring: Thermal weak, restoring {mode_name(firmware.previous_mode)}")
            firmware.set_mode(firmware.previous_mode, Reason.THERMAL_OVER)
