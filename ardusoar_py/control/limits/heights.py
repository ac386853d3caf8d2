"""Keeping between the floor and the ceiling, by looking ahead."""

from ardusoar_py.control.interrupted import Leg
from ardusoar_py.guidance.headroom import CORE, REACTION_S, THERMAL_WIDTH, headroom, rising
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.atmosphere import G
from ardusoar_py.settings.layers import Settings

LINE_UP_S = 6.0
WHOLE_TURN_S = 12.0
ENTRY_GAP = 10.0
SURE_SINK = 0.7  # We count on only this share of a glide's sink, since there may be lift on the way down.


def entry_gap(now: Situation) -> float:
    """The height in hand that is worth starting with. It shrinks under a low ceiling, to leave some of the band."""
    return min(ENTRY_GAP, (now.room.ceiling - now.room.floor) / 16)


def near_floor(now: Situation, gap: float = 0.0) -> bool:
    sink = max(-now.sample.climb, now.sink - now.updraft, 0.0)
    return now.sample.alt - min(sink, 5.0) * (REACTION_S + now.late_s) < now.room.floor + 2.0 + gap


def near_ceiling(now: Situation, settings: Settings, gap: float = 0.0) -> bool:
    line_up_s = LINE_UP_S if now.room.course is None else WHOLE_TURN_S
    spare = now.room.ceiling - now.sample.alt - now.sample.airspeed**2 / (2 * G) - gap
    if spare > max(0.0, now.updraft, now.strongest) * (
        REACTION_S + now.late_s + line_up_s + CORE * THERMAL_WIDTH / settings["AIRSPEED_MIN"]
    ):
        return False  # That holds even with no sink at all.
    return headroom(now, settings) < max(0.0, rising(now, settings)) * line_up_s + gap


def must_duck(now: Situation, settings: Settings) -> bool:
    may_steer = now.gliding_s > 0 and now.room.course is None
    return may_steer and rising(now, settings) > 0.2 and headroom(now, settings) < 0


def too_high_to_land(now: Situation, leg: Leg, settings: Settings, gap: float = 0.0) -> bool:
    """The firmware glides its approach at one airspeed, so it sheds height no faster than that glide does."""
    chosen = settings["SOAR_CRSE_ARSPD"]
    polar = settings.polar
    airspeed = polar.best_glide_speed if chosen < 0 else chosen or settings["AIRSPEED_CRUISE"]
    airspeed = max(airspeed, settings["AIRSPEED_MIN"])
    slope = SURE_SINK * min(polar.sink(airspeed), now.aircraft.polar.sink(airspeed)) / (airspeed + now.wind.speed)
    still_to_come = max(0.0, rising(now, settings)) * THERMAL_WIDTH / airspeed
    still_to_hold = (leg.ends_at - now.sample.time) * airspeed if leg.holding else 0.0
    return now.sample.alt + still_to_come + gap > leg.highest(now.sample.position, slope, still_to_hold)
