"""Strategies whose worth is known."""

from ardusoar_py import Cruise, Leave, Strategy, Tunable


class Glides(Strategy):
    """Never circles, so in still air its airspeed alone sets its score."""

    airspeed = Tunable(15.0, 8.0, 17.0, "m/s", "Of the glide")

    def cruise(self, now):
        return Cruise(self.airspeed)

    def circle(self, now):
        return Leave("it never began")


class Raises(Glides):
    def cruise(self, now):
        return 1 / 0
