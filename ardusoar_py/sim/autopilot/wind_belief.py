"""The stand-in's estimate of the wind: late, and wrong until a turn reveals it."""

import math
from collections.abc import Callable

from ardusoar_py.model.geo import Point
from ardusoar_py.sim.aircraft.glider import Glider

LAG_S = 15.0
ERROR = 0.35  # m/s in straight flight
ERROR_S = 120.0
REVEALED_BY = 6.0  # radians of turn


class WindBelief:
    def __init__(self, noise: Callable[[float, float], float]) -> None:
        self._noise = noise
        self.wind: Point = (0.0, 0.0)
        self._error: Point = (0.0, 0.0)

    def update(self, glider: Glider, dt: float) -> None:
        true = glider.wind or (0.0, 0.0)
        keep = math.exp(-dt * (1 / ERROR_S + abs(glider.turn_rate) / REVEALED_BY))
        kick = ERROR * math.sqrt(2 * dt / ERROR_S)
        self._error = (self._error[0] * keep + self._noise(0, kick), self._error[1] * keep + self._noise(0, kick))
        pull = -math.expm1(-dt / LAG_S)
        self.wind = (
            self.wind[0] + (true[0] + self._error[0] - self.wind[0]) * pull,
            self.wind[1] + (true[1] + self._error[1] - self.wind[1]) * pull,
        )
