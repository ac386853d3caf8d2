"""Wind from the accelerometer, with no use of the pitot. The method is patented, and the patent may be in force."""

import math

import numpy as np

from ardusoar_py.estimation.wind.bayes import correct
from ardusoar_py.estimation.wind.estimator import WindEstimator, shear_variance, upright
from ardusoar_py.estimation.wind.forces import lever_force, to_body
from ardusoar_py.estimation.wind.integrator import WindIntegrator
from ardusoar_py.estimation.wind.reading import FIRST_SIGMAS, Gusts, WindReading
from ardusoar_py.model.air import Wind
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

# These are shares of the airspeed. A force model knows it less well than a pitot does.
SPEED_SIGMA = 0.2
SPEED_WANDER = 2e-5
LOADS = (0.3, 4.0)  # Outside these loads, in g, the wing is not flying as the model has it.
SPIN_DOWN_S = 2.0
LONGEST_GAP_S = 2.0
# These are shares of the cruise speed.
SLOWEST_GUESS = 0.8
LOST = 0.3
SETTLED = 2.5  # The integrator has settled when it has fewer m/s than this left to go.
TRUSTED_SIGMA = 2.0
STALE_S = 20.0


class InertialWind(WindEstimator):
    """The patent's integrator, and after it a filter that parts the steady wind from gusts and the model's errors."""

    needs = ("accel",)

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.integrator: WindIntegrator | None = None
        self._state = np.zeros(5)
        self._covariance = np.diag(np.square(FIRST_SIGMAS))
        self._covariance[2, 2] = SPEED_SIGMA**2
        self._gusts = Gusts()
        self._before: Sample | None = None
        self._motor_time = self._read_time = -math.inf
        self._trusted = False

    def update(self, sample: Sample) -> Wind:
        before = self._before or sample
        self._before = sample
        span = sample.time - before.time
        if sample.motor_on:
            self._motor_time = sample.time
        if span > 0:
            wander = self._gusts.wander(span)
            wander[:2] += shear_variance(before, sample, math.hypot(*self._state[:2]))
            wander[2] += SPEED_WANDER * span
            self._covariance += np.diag(wander)
            if reading := self._read(before, sample):
                self._read_time = sample.time
                for value, row, noise in self._gusts.weigh(reading, span, self._state, self._covariance):
                    correct(self._state, self._covariance, row, float(value - row @ self._state), noise)
        sigma = math.sqrt((self._covariance[0, 0] + self._covariance[1, 1]) / 2)
        ours = Wind(float(self._state[0]), float(self._state[1]), "inertial", sigma)
        # Under power the headwind cannot be seen, and a straight climb leaves the autopilot knowing more.
        self._trusted = sample.time - self._read_time < STALE_S and (self._trusted or sigma < TRUSTED_SIGMA)
        return ours if self._trusted else super().update(sample)

    def _read(self, before: Sample, sample: Sample) -> WindReading | None:
        span = sample.time - before.time
        measured = sample.accel
        if measured is None or span > LONGEST_GAP_S or not (upright(sample) and LOADS[0] < -measured[2] / G < LOADS[1]):
            return None
        rotation = to_body(sample.roll, sample.pitch, sample.heading)
        thin_air = true_airspeed_ratio(sample.amsl)
        ground = np.array([sample.v_north, sample.v_east, -sample.climb])
        cruise = self.settings["AIRSPEED_CRUISE"] * thin_air
        # With the steady wind alone, a headwind not yet found could have the model flying backwards.
        forward = max(float(rotation[0] @ (ground - (*self._state[:2], 0.0))), SLOWEST_GUESS * cruise)
        guess = ground - forward * rotation[0]
        if self.integrator is None or rotation[0] @ (ground - self.integrator.wind) < LOST * cruise:
            self.integrator = WindIntegrator(self.settings, guess)
            return None
        integrator = self.integrator
        gliding = sample.time - self._motor_time > SPIN_DOWN_S
        force = np.array(measured) - self._lever_force(before, sample)
        error = integrator.error(ground, rotation, force, thin_air, gliding)
        if not gliding:  # Nothing measures the other two axes.
            error += rotation[::2].T @ rotation[::2] @ (guess - integrator.wind)
        integrator.integrate(error, span)
        if error @ error > SETTLED**2:
            return None
        north, east, _ = integrator.wind.tolist()
        speed = math.hypot(sample.v_north - north, sample.v_east - east)
        return WindReading(north, east, sample.heading, speed, sample.roll, lengthwise=gliding)

    def _lever_force(self, before: Sample, sample: Sample) -> Array:
        arm = np.array([self.settings[f"ASOAR_INR_ARM_{axis}"] for axis in "XYZ"])
        rates = np.array(sample.rates)
        return lever_force(arm, rates, (rates - before.rates) / (sample.time - before.time))
