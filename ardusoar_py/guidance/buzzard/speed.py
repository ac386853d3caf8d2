"""The airspeed between climbs."""

from ardusoar_py.guidance.buzzard.prices import Prices
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.settings.layers import Settings

SLOWEST = 1.04  # of the least safe speed
PENETRATION = 1.5  # We keep this far above a head wind.
FASTEST = 0.8  # of AIRSPEED_MAX, which leaves room for gusts
TRIED = 20  # speeds


def speed_to_fly(now: Situation, settings: Settings, prices: Prices, head_wind: float, setting: float) -> float:
    """MacCready's: the speed at which a metre costs least, when each second costs `setting` and the sink."""
    cruise = settings["AIRSPEED_CRUISE"]
    thin_air = prices.speed / cruise
    slowest = SLOWEST * now.slowest
    slowest += max(0.0, cruise - slowest) * prices.racing
    slowest = max(slowest, PENETRATION * head_wind / thin_air)
    step = max(0.0, FASTEST * settings["AIRSPEED_MAX"] - slowest) / TRIED
    speeds = (slowest + step * at for at in range(TRIED + 1))
    polar = settings.polar
    return min(speeds, key=lambda speed: (polar.sink(speed) * thin_air * now.sink_scale + setting) / speed)
