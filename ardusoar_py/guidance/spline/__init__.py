"""Spline mapping (Bird and Langelaan): map the lift, and fly the contour that climbs best."""

import math

from ardusoar_py.estimation.thermal.spline_map import SplineMap
from ardusoar_py.guidance.centring import Centring
from ardusoar_py.guidance.spline.contour import Contour, Performance, best_contour
from ardusoar_py.guidance.spline.park import follow
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.guidance.turning import TurnPlan, tightest_radius
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.geo import Point, bearing, wrap
from ardusoar_py.settings.layers import Settings

NOISE = 0.5**2 * 0.2  # This is the paper's variance of a reading, times the seconds that one of ours covers.


class Spline(Centring):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.map: SplineMap | None = None
        self.contour: Contour | None = None
        self._blown = (0.0, 0.0)  # The air, and the map with it, has moved this far over the ground.
        self._time: float | None = None
        self._planned_at = -math.inf
        self._clockwise = True

    def observe(self, now: Situation) -> None:
        super().observe(now)
        lift = now.lift
        wind = now.wind
        spacing = self.settings["ASOAR_SPL_KNOT"]
        span = 0.0 if self._time is None else lift.time - self._time
        self._time = lift.time
        self._blown = self._blown[0] + wind.north * span, self._blown[1] + wind.east * span
        place = lift.north - self._blown[0], lift.east - self._blown[1]
        if self.map is None or self.map.spacing != spacing:
            self.map = SplineMap(place, spacing)
        if now.gliding_s > 0:
            self.map.update(place, lift.netto, NOISE / lift.span, span)

    def steer(self, now: Situation) -> TurnPlan:
        settings = self.settings
        sample = now.sample
        wind = now.wind
        since = sample.time - now.lift.time
        place = sample.north - self._blown[0] - wind.north * since, sample.east - self._blown[1] - wind.east * since
        velocity = sample.v_north - wind.north, sample.v_east - wind.east
        contour = self._plan(now, place, velocity)
        circled = 0.0 if self.began is None else sample.time - self.began
        acceleration = follow(
            contour,
            place,
            velocity,
            self._clockwise,
            ahead=math.radians(settings["ASOAR_SPL_AHEAD"]),
            least_lead=settings["ASOAR_SPL_LEAD_S"] * sample.true_airspeed,
            dither=settings["ASOAR_SPL_DITHER"] * math.sin(math.tau * circled / settings["ASOAR_SPL_DITH_S"]),
            tightest=tightest_radius(contour.airspeed, settings, sample.amsl),
        )
        if self.began is not None:
            centre = contour.centre[0] + self._blown[0], contour.centre[1] + self._blown[1]
            self.thermal = Thermal(*centre, contour.peak, contour.bell_radius, now.lift.time, wind.vector)
        return TurnPlan(acceleration, contour.airspeed)

    def _plan(self, now: Situation, place: Point, velocity: Point) -> Contour:
        assert self.map is not None
        if self.contour is None or now.sample.time - self._planned_at >= self.settings["ASOAR_SPL_PLAN_S"]:
            self._planned_at = now.sample.time
            self.contour = best_contour(self.map.lift, self.map.peak(), Performance.of(self.settings, now.sample.amsl))
        if self.began is None:
            self._clockwise = wrap(bearing(place, self.contour.centre) - bearing((0, 0), velocity)) >= 0
        return self.contour
