"""How good a climb has to be, by height and by what the day has given so far."""

import math

from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.geo import bearing
from ardusoar_py.model.polar import stall_speed
from ardusoar_py.settings.layers import Settings

RELAX = 1.0  # m/s below SOAR_VSPEED at the floor
CURVE = 4  # any climb puts off the next motor run, so the bar rises only towards the ceiling
DAY_SHARE = 0.2  # of today's usual climb, added at every height
WORST = -0.35  # of the sink in a glide: the worst climb worth a circle, on a day that has given nothing
DAY_MEMORY_S = 1800.0
PROOF = 60.0  # metres lately gained in circles, which show that the day has thermals
SURE_LOW, SURE_HIGH = 0.2, 0.45  # the chance of a good climb that is worth a try
LEAST_LIFT = 0.4
STANDS_OUT_LOW, STANDS_OUT_HIGH = 4.5, 5.5  # times the noise of a reading; 5.5 is about 2.5 times the turbulence
GUSTS = 0.4  # m/s; sink any weaker is gone before the airspeed has answered
READY_BANK = math.radians(38)  # any slower, and stall prevention would deny the bank for turning into a thermal


class Thresholds:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._gained = self._spent = 0.0

    @property
    def usual_climb(self) -> float:
        return max(0.0, self._gained / (self._spent + 60.0))

    @property
    def hope(self) -> float:
        """From 0 on a day that has given nothing, to 1 on one that has shown its thermals."""
        return min(1.0, max(0.0, self._gained / PROOF))

    def note(self, now: Situation, climbing: bool) -> None:
        span = now.lift.span
        keep = 1 - span / DAY_MEMORY_S
        self._gained = self._gained * keep + (now.lift.energy_rate * span if climbing else 0.0)
        self._spent = self._spent * keep + (span if climbing else 0.0)

    @staticmethod
    def height_share(now: Situation) -> float:
        room = now.room
        return min(1.0, max(0.0, (now.sample.alt - room.floor) / max(room.ceiling - room.floor, 1.0)))

    def bar(self, now: Situation) -> float:
        """The weakest climb worth having here."""
        settings = self._settings
        bar = settings["SOAR_VSPEED"] - RELAX * (1 - self.height_share(now) ** CURVE)
        worst = WORST * settings.polar.sink(settings["AIRSPEED_CRUISE"]) * now.sink_scale
        return max(bar, worst) + DAY_SHARE * self.usual_climb

    def least_lift(self, now: Situation, noise: float) -> float:
        """The weakest reading that is worth a look."""
        return max(LEAST_LIFT, noise * (STANDS_OUT_LOW + (STANDS_OUT_HIGH - STANDS_OUT_LOW) * self._caution(now)))

    def sureness(self, now: Situation) -> float:
        return SURE_LOW + (SURE_HIGH - SURE_LOW) * self._caution(now)

    def _caution(self, now: Situation) -> float:
        """On a good day faint lift is worth a look at any height but the last."""
        return math.pow(self.height_share(now), 1 + (CURVE - 1) * self.hope)

    def speed_to_fly(self, now: Situation, lift: float) -> float:
        """The speed of the flattest glide, which meets the most thermals before the floor."""
        settings, sample = self._settings, now.sample
        course = bearing(sample.position, now.room.waypoint) if now.room.waypoint else sample.track
        tail = now.wind.north * math.cos(course) + now.wind.east * math.sin(course)
        sinking = max(0.0, -lift - GUSTS)
        slowest = stall_speed(settings["AIRSPEED_MIN"], READY_BANK)
        fastest = max(slowest, min(0.8 * settings["AIRSPEED_MAX"], 1.6 * settings["AIRSPEED_CRUISE"]))
        speeds = [slowest + (fastest - slowest) * step / 20 for step in range(21)]
        polar = settings.polar
        return min(speeds, key=lambda v: (polar.sink(v) * now.sink_scale + sinking) / max(v + tail, 0.1 * v))
