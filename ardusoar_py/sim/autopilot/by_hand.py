"""The stand-in's CRUISE and FBWB: the roll stick banks it, and the throttle stick sets its airspeed."""

import math
from collections.abc import Mapping

from ardusoar_py.model.atmosphere import G
from ardusoar_py.model.geo import Point, offset
from ardusoar_py.sim.aircraft.glider import Glider
from ardusoar_py.sim.autopilot.steering import follow_leg

LOCK_S = 0.55  # This long after the stick is let go, CRUISE holds the course that it then has.


class ByHand:
    def __init__(self) -> None:
        self.roll = self.throttle = 0.0  # The roll stick runs from -1 to 1, and the throttle from 0 to 1.
        self.unlock(0.0)

    def unlock(self, time: float) -> None:
        self._line: tuple[Point, Point] | None = None
        self._steered_at = time

    def steer(self, glider: Glider, time: float, locks: bool, values: Mapping[str, float]) -> float:
        """The sideways acceleration."""
        if self.roll or not locks:
            self.unlock(time)
        elif self._line is None and time - self._steered_at > LOCK_S:
            here = (glider.north, glider.east)
            self._line = here, offset(here, math.atan2(glider.v_east, glider.v_north), 1000)
        if self._line:
            return follow_leg(glider, *self._line, values["NAVL1_PERIOD"])
        return G * math.tan(self.roll * math.radians(values["ROLL_LIMIT_DEG"]))

    def airspeed(self, values: Mapping[str, float]) -> float:
        return values["AIRSPEED_MIN"] + self.throttle * (values["AIRSPEED_MAX"] - values["AIRSPEED_MIN"])
