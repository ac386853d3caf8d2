"""How good a climb has to be, by height and by what the day has given so far."""

import math

from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.geo import bearing
from ardusoar_py.settings.layers import Settings

RELAX = 1.0  # m/s below SOAR_VSPEED at the floor
CURVE = 2  # height is worth most near the floor, so the bar rises slowly at first
DAY_SHARE = 0.2  # of today's usual climb, added at every height
WORST = -0.35  # of the sink in a glide: the weakest lift that can ever be worth a circle
DAY_MEMORY_S = 1800.0
SURE_LOW, SURE_HIGH = 0.3, 0.45  # the chance of a good climb that is worth a try
CRUISE_CLIMB = 0.3  # of today's usual climb, as the MacCready setting


class Appetite:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._gained = self._spent = 0.0

    @property
    def usual_climb(self) -> float:
        return max(0.0, self._gained / (self._spent + 60.0))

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
        bar = settings["SOAR_VSPEED"] + DAY_SHARE * self.usual_climb - RELAX * (1 - self.height_share(now) ** CURVE)
        return max(bar, WORST * settings.polar.sink(settings["AIRSPEED_CRUISE"]) * now.sink_scale)

    def sureness(self, now: Situation) -> float:
        return SURE_LOW + (SURE_HIGH - SURE_LOW) * self.height_share(now)

    def speed_to_fly(self, now: Situation, lift: float) -> float:
        """MacCready's speed: least height lost, counting the climb to come, for each metre towards the waypoint."""
        settings, sample = self._settings, now.sample
        course = bearing(sample.position, now.room.waypoint) if now.room.waypoint else sample.track
        tail = now.wind.north * math.cos(course) + now.wind.east * math.sin(course)
        owed = CRUISE_CLIMB * self.usual_climb * self.height_share(now) - min(lift, 0.0)
        # Never slower than cruise: the autopilot allows a slow aircraft too little bank to turn into a thermal.
        polar, cruise = settings.polar, settings["AIRSPEED_CRUISE"]
        fastest = max(cruise, min(0.8 * settings["AIRSPEED_MAX"], 1.6 * cruise))
        speeds = [cruise + (fastest - cruise) * step / 10 for step in range(11)]
        return min(speeds, key=lambda v: (polar.sink(v) * now.sink_scale + owed) / max(v + tail, 0.1 * v))
