"""ALOFT's variometer: the power that neither drag nor the propeller accounts for is the air's."""

import math

import numpy as np

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.quadratic_polar import QuadraticPolar
from ardusoar_py.estimation.vario import SLOWEST
from ardusoar_py.model.atmosphere import G, density
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.strategies import PROPELLER_TABLE, thrust_setting

LOADS = (0.3, 4.0)  # Beyond these loads the polar says nothing useful.


def load_factor(sample: Sample) -> float:
    load = abs(sample.accel[2]) / G if sample.accel else 1 / max(math.cos(sample.roll), 0.01)
    return min(max(load, LOADS[0]), LOADS[1])


def motor_climb(sample: Sample, settings: Settings) -> float | None:
    """The propeller's power over the aircraft's weight, or None where we cannot know it."""
    diameter = settings["ASOAR_PROP_DIAM"]
    mass = settings["ASOAR_ALF_KG"]
    if not (diameter and mass) or sample.rpm is None:
        return None
    if sample.rpm <= 0:
        return None if sample.motor_on else 0.0  # A dead sensor must not turn the motor into a thermal.
    turns = sample.rpm / 60
    table = [settings[thrust_setting(advance)] for advance in PROPELLER_TABLE]
    coefficient = float(np.interp(sample.true_airspeed / (turns * diameter), list(PROPELLER_TABLE), table))
    thrust = density(sample.amsl) * turns**2 * diameter**4 * coefficient
    return sample.true_airspeed * thrust / (mass * G)


class EnergyRate:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._airspeed: LowPass | None = None

    def update(self, sample: Sample, span: float, polar: QuadraticPolar, gliding: bool) -> float | None:
        """The air's vertical speed, or None while unknown thrust hides it."""
        self._airspeed = self._airspeed or LowPass(1.0, sample.true_airspeed)  # This is the paper's pseudo-airspeed.
        self._airspeed.time_constant = self._settings["ASOAR_ALF_LAG_S"]
        before = self._airspeed.value
        speeding_up = (self._airspeed.update(sample.true_airspeed, span) ** 2 - before**2) / (2 * G * span)
        motor = 0.0 if gliding else motor_climb(sample, self._settings)
        if motor is None:
            return None
        airspeed = max(sample.airspeed, SLOWEST)
        thin_air = max(sample.true_airspeed, SLOWEST) / airspeed
        return sample.climb + speeding_up + polar.sink(airspeed, load_factor(sample)) * thin_air - motor
