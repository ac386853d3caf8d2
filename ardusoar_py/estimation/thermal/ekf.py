"""ArduSoar's extended Kalman filter over a thermal's strength, radius and centre."""

import math
from collections.abc import Sequence

import numpy as np

from ardusoar_py.model.air import Lift, Thermal
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.geo import Point

_IDENTITY = np.eye(4)


def predict_lift(state: Array, north: float, east: float) -> tuple[float, Array]:
    """The lift that a state (strength, radius, north, east) expects at a place, and its Jacobian."""
    strength, radius, core_north, core_east = state.tolist()
    x, y = core_north - north, core_east - east
    bell = math.exp(-(x * x + y * y) / radius**2)
    slope = 2 * strength * bell / radius**2
    return strength * bell, np.array([bell, slope * (x * x + y * y) / radius, -slope * x, -slope * y])


class ThermalEkf:
    """The centre is kept over the ground rather than from the aircraft, which changes no estimate."""

    def __init__(self, guess: Thermal, variances: Sequence[float], least_radius: float) -> None:
        self.state: Array = np.array([guess.strength, guess.radius, guess.north, guess.east], dtype=float)
        self.covariance: Array = np.diag(np.array(variances, dtype=float))
        self._least_radius = least_radius
        self._time = guess.time
        self._drift = guess.drift

    @property
    def thermal(self) -> Thermal:
        strength, radius, north, east = self.state.tolist()
        return Thermal(north, east, strength, radius, self._time, self._drift)

    def update(self, lift: Lift, drift: Point, q_strength: float, q_position: float, noise: float) -> None:
        """`q_strength` and `q_position` are variances gained per second; `noise` is the reading's variance."""
        span = lift.time - self._time
        self._time = lift.time
        self._drift = drift
        self.state[2] += drift[0] * span
        self.state[3] += drift[1] * span
        covariance = self.covariance + np.diag([q_strength, q_position, q_position, q_position]) * span

        expected, jacobian = predict_lift(self.state, lift.north, lift.east)
        spread = covariance @ jacobian
        gain = spread / (jacobian @ spread + noise)
        self.state += gain * (lift.netto - expected)
        self.state[1] = max(self.state[1], self._least_radius)
        keep = _IDENTITY - gain[:, None] * jacobian
        self.covariance = keep @ covariance @ keep.T + noise * gain[:, None] * gain  # Joseph's form stays symmetric.
