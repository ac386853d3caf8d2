"""One rule for entering and leaving, for the three laws that Bird and Langelaan compare. They give none."""

from abc import abstractmethod

from ardusoar_py.estimation.filters import LowPass
from ardusoar_py.estimation.thermal.trail import Trail
from ardusoar_py.guidance.ardusoar import TRIGGER_S
from ardusoar_py.guidance.strategy import Situation, Strategy
from ardusoar_py.guidance.turning import TurnPlan, downwind, osculating
from ardusoar_py.model.orders import Cruise, Leave, Orbit
from ardusoar_py.settings.layers import Settings

JUDGED_S = 30.0
STAY_SHARE = 0.5  # This is a share of SOAR_VSPEED. These laws give up some climb while they search.


class Centring(Strategy):
    """Turns once lift worth having has stopped growing, and leaves when the climb achieved is poor."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.climbs = Trail()
        self.began: float | None = None
        self._trigger = LowPass(TRIGGER_S)

    @abstractmethod
    def steer(self, now: Situation) -> Orbit | TurnPlan:
        """The law itself."""

    def observe(self, now: Situation) -> None:
        lift = now.lift
        if now.gliding_s > 0:
            self._trigger.update(lift.netto, lift.span)
            self.climbs.add(lift.time, (lift.north, lift.east), lift.energy_rate, now.wind.vector)
        else:
            self._trigger.value = 0.0
            self.climbs = Trail()

    def cruise(self, now: Situation) -> Orbit | Cruise:
        worth_it = min(self._trigger.value, now.netto) > self.settings["SOAR_VSPEED"]
        rested = now.gliding_s > self.settings["SOAR_MIN_CRSE_S"]
        if worth_it and rested and self.climbs.mean(2.0) <= self.climbs.mean(4.0):
            return self._orbit(now)
        return Cruise()

    def begin(self, now: Situation, orbit: Orbit) -> None:
        self.began = now.sample.time

    def circle(self, now: Situation) -> Orbit | Leave:
        assert self.began is not None
        judged_s = now.sample.time - self.began - self.settings["SOAR_MIN_THML_S"]
        # The first laps are a search, so until they are out of the average it is enough not to sink.
        wanted = STAY_SHARE * self.settings["SOAR_VSPEED"] if judged_s > JUDGED_S else 0.0
        if judged_s > 0 and len(self.climbs) and self.climbs.mean(JUDGED_S) < wanted:
            return Leave("weak lift")
        return self._orbit(now)

    def end(self, reason: str) -> None:
        super().end(reason)
        self.began = None

    def _orbit(self, now: Situation) -> Orbit:
        order = self.steer(now)
        if isinstance(order, TurnPlan):
            return osculating(order, now.sample, self.settings)
        centre = downwind(order.centre, now.wind.vector, self.settings)
        return Orbit(*centre, order.radius, order.clockwise, order.airspeed)
