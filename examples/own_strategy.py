"""A strategy of your own: circle round wherever the lift has lately been best.

PYTHONPATH=examples ardusoar demo --strategy own_strategy:Centroid
PYTHONPATH=examples ardusoar bench train own_strategy:Centroid --task encounter
"""

from collections import deque

from ardusoar_py import Cruise, Leave, Orbit, Situation, Strategy, Thermal, Tunable

READINGS = 150  # This is half a minute of them.


class Centroid(Strategy):
    radius = Tunable(20.0, 15.0, 60.0, "m", "Of the circle")

    def cruise(self, now: Situation) -> Orbit | Cruise:
        if now.netto > self.settings["SOAR_VSPEED"] + now.lift.sink:
            return Orbit(now.sample.north, now.sample.east, self.radius)
        return Cruise()

    def begin(self, now: Situation, orbit: Orbit) -> None:
        self.readings = deque(maxlen=READINGS)

    def circle(self, now: Situation) -> Orbit | Leave:
        self.readings.append(now.lift)
        mean = sum(lift.netto for lift in self.readings) / len(self.readings)
        if len(self.readings) == READINGS and mean < now.lift.sink:
            return Leave("no longer climbing")
        north = east = total = 0.0
        for lift in self.readings:
            weight = max(lift.netto, 0.1) ** 4
            age = now.lift.time - lift.time
            north += weight * (lift.north + now.wind.north * age)  # That air has drifted since.
            east += weight * (lift.east + now.wind.east * age)
            total += weight
        self.thermal = Thermal(north / total, east / total, mean, 2 * self.radius, now.sample.time)
        return Orbit(north / total, east / total, self.radius)
