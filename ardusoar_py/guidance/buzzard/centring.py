"""Working one thermal: where to put the circle, how wide, how fast, and what climb to expect of it."""

import math
from dataclasses import replace

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.thermal.cloud import Cloud
from ardusoar_py.estimation.updraft import Reading
from ardusoar_py.guidance.buzzard.turns import Turns
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.geo import Point, bearing, offset
from ardusoar_py.model.orders import Orbit

UPWIND_S = 1.3  # wind that the thermal does not move with pushes the flown circle this far downwind
SWING_S, SWING_LEAD, MOST_SWING = 2.2, 0.35, 0.7  # seconds of that wind, radians of turn, share of the radius
MEASURED_S, PROMISED_S = 14.0, 4.0
TRUST_S, MOST_TRUST = 50.0, 0.6  # measured height outweighs the model once there has been time to centre
CENTRED_S, TRACKED_S = 30.0, 60.0


class Centring:
    def __init__(self, cloud: Cloud, turns: Turns, now: Situation, wind: Point) -> None:
        self._cloud, self._turns, self._wind = cloud, turns, wind
        self.began = self._time = now.sample.time
        self._first: Thermal | None = None  # the estimate once centred
        self._alt = self._first_alt = now.sample.alt
        self._heading = now.sample.heading
        self._measured = LowPass(MEASURED_S, now.netto - now.lift.sink)
        self._plan(now)
        self._promised = LowPass(PROMISED_S, float(self.possible_climbs.mean()))

    @property
    def climb(self) -> float:
        """What staying here is likely to give."""
        trust = min(MOST_TRUST, (self._time - self.began) / TRUST_S)
        return trust * self._measured.value + (1 - trust) * self._promised.value

    def update(self, now: Situation, reading: Reading | None, wind: Point) -> None:
        self._time, self._alt, self._wind = now.sample.time, now.sample.alt, wind
        self._heading = now.sample.heading
        self._measured.update(now.lift.energy_rate, now.lift.span)
        if reading:
            span = reading.time - self.thermal.time
            self._cloud.update(reading, wind)
            self._plan(now)
            if self._first is None and self._time - self.began > CENTRED_S:
                self._first, self._first_alt = self.thermal, self._alt
            self._promised.update(float(self.possible_climbs.mean()), span)

    def orbit(self, clockwise: bool) -> Orbit:
        """Aimed ahead of a moving thermal, by as much as the autopilot will trail it."""
        drift, lead = self.thermal.drift, self._time - self.thermal.time + self._turns.lag
        cross = (self._wind[0] - drift[0], self._wind[1] - drift[1])
        north, east = (self.centre[i] + drift[i] * lead - UPWIND_S * cross[i] for i in (0, 1))
        # A cross wind draws the flown circle out. A centre that swings round against the turn pulls it in again.
        mirrored = 2 * bearing((0.0, 0.0), cross) - self._heading - (SWING_LEAD if clockwise else -SWING_LEAD)
        north, east = offset((north, east), mirrored, min(SWING_S * math.hypot(*cross), MOST_SWING * self._radius))
        return Orbit(north, east, self._radius, clockwise, self._airspeed, steep=True)

    def lower_down(self, alt: float) -> Thermal:
        """The thermal as we would find it again at `alt`: a leaning one stays put, but stands farther upwind."""
        thermal, (carried, lean), wind = self.thermal, self._cloud.motion, self._wind
        drift = (wind[0] * carried, wind[1] * carried)
        if self._first and (span := thermal.time - self._first.time) > TRACKED_S:
            # Its own track is a better guide than the autopilot's wind, once the lean is taken out.
            leant = lean * (self._alt - self._first_alt)
            drift = (
                (thermal.north - self._first.north - wind[0] * leant) / span,
                (thermal.east - self._first.east - wind[1] * leant) / span,
            )
        leant = lean * min(0.0, alt - self._alt)
        return replace(thermal, north=thermal.north + wind[0] * leant, east=thermal.east + wind[1] * leant, drift=drift)

    def _plan(self, now: Situation) -> None:
        cloud = self._cloud
        self.thermal = thermal = cloud.thermal(self._measured.value)
        circles = self._turns.circles(now, math.dist(self._wind, thermal.drift))
        # After a straight pass this lies between the two swarms, so the first circle feels for both.
        self.centre = (thermal.north, thermal.east)
        best = int((cloud.lift_on(self.centre, circles.flown) - circles.sink).argmax())
        self._radius, self._airspeed = circles.asked[best], circles.airspeed[best]
        self.possible_climbs = (cloud.centred_lift(circles.flown) - circles.sink[:, None]).max(axis=0)
