"""Allen's method: circle the lift-weighted centroid of the trail, at a share of the thermal's radius."""

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.thermal.batch import centroid
from ardusoar_py.estimation.thermal.regression import best_centre
from ardusoar_py.guidance.centring import Centring
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.guidance.turning import circling_speed, tightest_radius
from ardusoar_py.model.air import Thermal
from ardusoar_py.model.orders import Orbit
from ardusoar_py.settings.layers import Settings

# A centred circle says nothing of the thermal's size, so the estimate is slow, bounded, and moved only by a good fit.
FIRST_RADIUS = 45.0
GREATEST_RADIUS = 80.0
RADIUS_S = 20.0
GOOD_FIT = 0.5


class Allen(Centring):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._radius = LowPass(RADIUS_S, FIRST_RADIUS)

    def steer(self, now: Situation) -> Orbit:
        settings = self.settings
        centre = now.sample.position
        if len(self.climbs):
            places = self.climbs.places()
            climbs = self.climbs.lifts()
            fit = best_centre(centroid(places, climbs)[None], places, climbs)
            centre = fit.north, fit.east
            if self.began is not None:
                if fit.r_squared > GOOD_FIT:
                    self._radius.update(min(fit.radius, GREATEST_RADIUS), now.lift.span)
                strength = max(float(climbs.max()), 0.0) + now.lift.sink
                self.thermal = Thermal(*centre, strength, self._radius.value, now.lift.time, self.climbs.drift)
        airspeed = circling_speed(settings)
        tightest = tightest_radius(airspeed, settings, now.sample.amsl)
        radius = max(settings["ASOAR_ALN_SHARE"] * self._radius.value, tightest)
        return Orbit(*centre, radius, settings["WP_LOITER_RAD"] >= 0, airspeed)

    def end(self, reason: str) -> None:
        super().end(reason)
        self._radius.value = FIRST_RADIUS
