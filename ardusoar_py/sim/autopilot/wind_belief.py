"""The stand-in's estimate of the wind: late, and wrong until a turn reveals it."""

import math
from collections.abc import Callable

from ardusoar_py.model.atmosphere import true_airspeed_ratio
from ardusoar_py.model.geo import Point
from ardusoar_py.sim.aircraft.glider import Glider

LAG_S = 15.0
DRIFT_LAG_S = 4.0  # This applies with no pitot.
ERROR = 0.35  # This is in m/s, in straight flight.
ERROR_S = 120.0
REVEALED_BY = 6.0  # This many radians of turn reveal it.


class WindBelief:
    def __init__(self, noise: Callable[[float, float], float]) -> None:
        self._noise = noise
        self.wind: Point = (0.0, 0.0)
        self._error: Point = (0.0, 0.0)

    def update(self, glider: Glider, dt: float, by_pitot: bool = True) -> None:
        true = glider.wind or (0.0, 0.0)
        keep = math.exp(-dt * (1 / ERROR_S + abs(glider.turn_rate) / REVEALED_BY))
        kick = ERROR * math.sqrt(2 * dt / ERROR_S)
        self._error = (self._error[0] * keep + self._noise(0, kick), self._error[1] * keep + self._noise(0, kick))
        north = true[0] + self._error[0] - self.wind[0]
        east = true[1] + self._error[1] - self.wind[1]
        pull = -math.expm1(-dt / (LAG_S if by_pitot else DRIFT_LAG_S))
        if not by_pitot:  # Only the drift across the nose shows the wind.
            across = east * math.cos(glider.heading) - north * math.sin(glider.heading)
            north, east = -across * math.sin(glider.heading), across * math.cos(glider.heading)
        self.wind = (self.wind[0] + north * pull, self.wind[1] + east * pull)

    def airspeed_error(self, glider: Glider) -> float:
        """By how much the ground speed less this wind is over the true indicated airspeed."""
        if not glider.flying:
            return 0.0
        speed = math.hypot(glider.v_north - self.wind[0], glider.v_east - self.wind[1], glider.climb)
        return speed / true_airspeed_ratio(glider.ground_amsl + glider.alt) - glider.airspeed
