"""How much higher we may climb. Control keeps the ceiling by this, so a strategy can plan to stop short of it."""

from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.atmosphere import G
from ardusoar_py.settings.layers import Settings

REACTION_S = 4.0  # A command takes this long to arrive, and the airspeed or the motor to answer.
THERMAL_WIDTH = 200.0  # This much lift is still to be crossed on the way out.
CORE = 1.3  # The core ahead may be this much stronger than the lift felt so far.


def escape_speed(settings: Settings) -> float:
    """Fast enough to sink through most lift, with room for gusts below AIRSPEED_MAX."""
    cruise = settings["AIRSPEED_CRUISE"]
    fastest = settings["AIRSPEED_MAX"]
    return min(max(cruise, settings["AIRSPEED_MIN"], min(0.9 * fastest, 2.2 * cruise)), fastest)


def rising(now: Situation, settings: Settings) -> float:
    """The climb that this air gives at cruise speed."""
    return now.updraft - now.aircraft.polar.sink(settings["AIRSPEED_CRUISE"])


def headroom(now: Situation, settings: Settings) -> float:
    """How far below the ceiling we would top out if we ran from this lift now."""
    sample = now.sample
    fast = escape_speed(settings)
    cruise = settings["AIRSPEED_CRUISE"]
    fast = fast if now.room.course is None else cruise  # By hand, the speed and the course are the pilot's.
    zoom = max(0.0, sample.airspeed**2 - cruise**2) / (2 * G)
    delay = max(0.0, rising(now, settings)) * (REACTION_S + now.late_s)
    sink = now.aircraft.polar.sink(fast)
    band = now.room.ceiling - now.room.floor
    # A clean glider cannot outsink the day's best lift, so it keeps room for some that it has not yet felt.
    unfelt = min((CORE * now.strongest - sink) * THERMAL_WIDTH / fast, band / 4)
    escape = max(0.0, (CORE * now.updraft - sink) * THERMAL_WIDTH / fast, unfelt)
    return now.room.ceiling - (sample.alt + zoom + delay + escape)
