"""The airspeed between climbs."""

from ardusoar_py.guidance.buzzard.prices import Prices
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.settings.layers import Settings

SLOWEST = 1.04  # This multiplies the least safe speed.
PENETRATION = 1.5  # We keep this far above a head wind.
FASTEST = 0.85  # This share of AIRSPEED_MAX leaves room for gusts.
TRIED = 20  # We try this many speeds.


def speed_to_fly(
    now: Situation, settings: Settings, prices: Prices, head_wind: float, setting: float, least_sink: float
) -> float:
    """MacCready's: the speed at which a metre costs least, when each second costs `setting` and the sink.

    Near the ceiling it keeps to `least_sink`, which wastes far less than a dive at the last moment.
    """
    cruise = settings["AIRSPEED_CRUISE"]
    thin_air = prices.speed / cruise
    slowest = SLOWEST * now.slowest
    slowest += max(0.0, cruise - slowest) * prices.racing
    slowest = max(slowest, PENETRATION * head_wind / thin_air)
    step = max(0.0, FASTEST * settings["AIRSPEED_MAX"] - slowest) / TRIED
    speeds = [slowest + step * at for at in range(TRIED + 1)]
    polar = now.aircraft.polar
    sinks = {speed: polar.sink(speed) * thin_air for speed in speeds}
    fast_enough = [speed for speed in speeds if sinks[speed] >= least_sink]
    return min(fast_enough, key=lambda speed: (sinks[speed] + setting) / speed, default=speeds[-1])
