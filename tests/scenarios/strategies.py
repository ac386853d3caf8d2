"""Strategies that push against the rules."""

import math
import time

from ardusoar_py.companion import Options
from ardusoar_py.guidance.buzzard import Buzzard
from ardusoar_py.guidance.strategy import Strategy
from ardusoar_py.model.geo import bearing, offset
from ardusoar_py.model.orders import Cruise, Leave, Orbit, Search
from ardusoar_py.sim.plan import HOME

THERMAL = (-180, -260)  # This is where SIM_THML_SCENARI 1, 2 and 3 put it.


ARDUSOAR = Options(strategy="ardusoar")


def flying(strategy, **options):
    return Options(strategy=f"{strategy.__module__}:{strategy.__name__}", **options)


def _thermal(now):
    """In the companion's own frame, whose origin is wherever it first saw the aircraft."""
    north, east = HOME.to_local(now.sample.lat, now.sample.lon)
    return now.sample.north - north + THERMAL[0], now.sample.east - east + THERMAL[1]


class OnlyCircling(Buzzard):
    """The default strategy, which here leaves the line and its airspeed to the mission."""

    def cruise(self, now):
        wish = super().cruise(now)
        return wish if isinstance(wish, Orbit) else Cruise()


class Stubborn(Strategy):
    """Circles wherever it is, whenever it may, and never leaves."""

    def cruise(self, now):
        return Orbit(*now.sample.position, 20) if self.settled(now) else Cruise()

    def settled(self, now):
        """SITL leaves its take-off at twice its cruise speed."""
        return now.sample.airspeed < 1.2 * self.settings["AIRSPEED_CRUISE"]

    def begin(self, now, orbit):
        self.orbit = orbit

    def circle(self, now):
        return self.orbit


class Level(Stubborn):
    """Waits until the motor is only holding the height."""

    def settled(self, now):
        sample = now.sample
        return super().settled(now) and sample.motor_on and sample.alt > 85 and abs(sample.climb) < 0.2


class Eager(Stubborn):
    """Asks for its tightest circle half way up the motor run."""

    def cruise(self, now):
        return Orbit(*now.sample.position, 5, airspeed=1) if now.sample.alt > 100 else Cruise()


class Hovering(Stubborn):
    def circle(self, now):
        return Orbit(*self.orbit.centre, 45 if now.sample.time % 6 < 3 else 0.1, airspeed=0.1)


class Digging(Stubborn):
    def circle(self, now):
        now.room.floor = 0
        return self.orbit


class Wandering(Stubborn):
    """Finds lift, then lets its circle drift south at 2.5 m/s, shaking by metres at every step."""

    def cruise(self, now):
        self.began = now.sample.time
        return Orbit(*now.sample.position, 20) if now.netto > 1 else Cruise(12)

    def circle(self, now):
        centre = offset(self.orbit.centre, math.pi, 2.5 * (now.sample.time - self.began))
        return Orbit(*offset(centre, now.sample.heading, 4), 20)


class Remembering(Stubborn):
    def cruise(self, now):
        return Orbit(*_thermal(now), 22) if self.settled(now) else Cruise()


class Centred(Stubborn):
    """Knows where the thermal is, and moves its centre by metres at every step."""

    def cruise(self, now):
        return self.circle(now) if math.dist(now.sample.position, _thermal(now)) < 60 else Cruise()

    def circle(self, now):
        return Orbit(*offset(_thermal(now), now.sample.heading, 3), 16, airspeed=9.6)


class Once(Centred):
    """Climbs only once, so that the mode which follows its orbit can be seen."""

    climbed = False

    def begin(self, now, orbit):
        self.climbed = True

    def cruise(self, now):
        return Cruise() if self.climbed else super().cruise(now)


class Strays(Once):
    """Its climb drifts 160 m to the south, which is along the line and to one side."""

    def begin(self, now, orbit):
        super().begin(now, orbit)
        self.orbit = orbit
        self.began = now.sample.time

    def circle(self, now):
        if not self.climbed:
            return super().circle(now)
        if (age := now.sample.time - self.began) > 25:
            return Leave("done", line_up=False)
        return Orbit(*offset(self.orbit.centre, math.pi, min(160, 8 * age)), 20)


class Searching(Stubborn):
    """Glides south whenever it may, and circles in any lift."""

    def cruise(self, now):
        if now.netto > 1 and self.settled(now):
            return Orbit(*now.sample.position, 20)
        return Search(Orbit(*offset(now.sample.position, self.course(now), 120), 30)) if now.gliding_s else Cruise()

    def course(self, now):
        return math.pi


class Homing(Searching):
    def course(self, now):
        return bearing(now.sample.position, _thermal(now))


class Dawdling(Stubborn):
    """Never circles, and asks to glide as slowly as it may."""

    def cruise(self, now):
        return Cruise(1.0)


class Fickle(Searching):
    """Gives up each search after a few seconds, and at once wants a short circle."""

    searching = False

    def cruise(self, now):
        was_searching, self.searching = self.searching, now.sample.time % 20 < 16
        if self.searching:
            return super().cruise(now)
        return Cruise() if was_searching else Orbit(*now.sample.position, 20)

    def circle(self, now):
        return self.orbit if now.sample.time % 20 > 16 else Leave("done", line_up=False)


class Faulty(Stubborn):
    fault = None

    def circle(self, now):
        return Faulty.fault() if Faulty.fault else self.orbit


class Hanging(Stubborn):
    def circle(self, now):
        while True:
            time.sleep(0.01)
