"""How ArduPlane turns, and how to ask it for a sideways acceleration when it takes only circles."""

import math
from dataclasses import dataclass

from ardusoar_py.model.atmosphere import G, true_airspeed_ratio
from ardusoar_py.model.geo import Point, offset
from ardusoar_py.model.orders import STEEPER, Orbit
from ardusoar_py.model.polar import radius_for, stall_speed
from ardusoar_py.model.sample import Sample
from ardusoar_py.settings.layers import Settings

L1_DAMPING = 0.75  # This is ArduPlane's default.
WIDEST = 60.0  # The whole circle must fit inside the limits, though we fly only a scrap of it.


@dataclass(frozen=True, slots=True)
class TurnPlan:
    acceleration: float  # It is positive to the right.
    airspeed: float  # This is indicated airspeed.


def steepest_bank(settings: Settings, steep: bool = False) -> float:
    return math.radians(max(5.0, min(settings["SOAR_THML_BANK"] + STEEPER * steep, settings["ROLL_LIMIT_DEG"])))


def following_lag(settings: Settings) -> float:
    """Seconds by which the autopilot's circle trails a moving centre, which it takes to be still."""
    return L1_DAMPING * settings["NAVL1_PERIOD"] / math.pi


def circling_speed(settings: Settings) -> float:
    return settings["SOAR_THML_ARSPD"] or settings["AIRSPEED_CRUISE"]


def tightest_radius(airspeed: float, settings: Settings, amsl: float) -> float:
    bank = steepest_bank(settings)
    return radius_for(max(airspeed, stall_speed(settings["AIRSPEED_MIN"], bank)) * true_airspeed_ratio(amsl), bank)


def downwind(centre: Point, drift: Point, settings: Settings) -> Point:
    """The centre to ask for, so that the flown circle is round a drifting one."""
    lag = following_lag(settings)
    return centre[0] + drift[0] * lag, centre[1] + drift[1] * lag


def osculating(turn: TurnPlan, sample: Sample, settings: Settings) -> Orbit:
    """The circle, tangent to the ground track, on which the autopilot makes this turn.

    Where that circle is too tight or too wide to ask for, its centre is moved instead, and the autopilot's pull
    back on to the circle makes up the difference.
    """
    wanted = min(abs(turn.acceleration), G * math.tan(steepest_bank(settings)))
    speed_squared = sample.v_north**2 + sample.v_east**2
    tightest = math.ceil(tightest_radius(turn.airspeed, settings, sample.amsl))
    exact = speed_squared / max(wanted, 0.01)
    distance = radius = max(min(exact, WIDEST), tightest)
    pull = (math.tau / settings["NAVL1_PERIOD"]) ** 2
    if radius != exact and pull * radius**2 > speed_squared:  # Otherwise moving the centre would work the wrong way.
        # The autopilot asks for pull (distance - radius) + speed^2 / distance.
        middle = (radius + wanted / pull) / 2
        distance = min(middle + math.sqrt(max(middle**2 - speed_squared / pull, 0.0)), 1.5 * radius)
    side = math.copysign(math.pi / 2, turn.acceleration)
    return Orbit(*offset(sample.position, sample.track + side, distance), radius, side > 0, turn.airspeed)
