"""Every parameter that we read. ArduPlane's keep their names, units and defaults; ours begin with ASOAR_."""

from ardusoar_py.settings.parameter import Owner, Parameter, of_service, of_vehicle
from ardusoar_py.settings.strategies import STRATEGY_PARAMETERS
from ardusoar_py.settings.winds import WIND_PARAMETERS

__all__ = ["OLD_NAMES", "PARAMETERS", "Owner", "Parameter", "modernise"]

_SOARING = (
    of_vehicle("SOAR_ENABLE", 0, 0, 1, "", "Must be 1: the firmware's glide and motor cycle runs between our climbs"),
    Parameter("SOAR_VSPEED", 0.7, 0, 10, "m/s", "Lift worth circling in; the weakest climb worth staying for"),
    Parameter("SOAR_Q1", 0.001, 0, 1, "m/s", "Thermal filter: process noise of strength, per 5 Hz step"),
    Parameter("SOAR_Q2", 0.03, 0, 10, "m", "Thermal filter: process noise of position and radius, per 5 Hz step"),
    Parameter("SOAR_R", 0.45, 0.001, 10, "m/s", "Thermal filter: noise of the variometer"),
    Parameter("SOAR_DIST_AHEAD", 5, -100, 200, "m", "First guess at the core's distance ahead"),
    Parameter("SOAR_MIN_THML_S", 20, 0, 32767, "s", "Least time to try a thermal, unless a limit is reached"),
    Parameter("SOAR_MIN_CRSE_S", 10, 0, 32767, "s", "Least time on the mission between thermals"),
    Parameter("SOAR_POLAR_CD0", 0.027, 0.001, 0.5, "", "Polar: drag coefficient at zero lift"),
    Parameter("SOAR_POLAR_B", 0.031, 0.001, 0.5, "", "Polar: induced drag factor"),
    Parameter("SOAR_POLAR_K", 25.6, 1, 2000, "m2/s2", "Polar: 16 x mass in kg / wing area in m2"),
    Parameter("SOAR_ALT_MIN", 50, -500, 10000, "m", "Floor above home, where the motor starts"),
    Parameter("SOAR_ALT_CUTOFF", 250, -500, 10000, "m", "Height above home where the firmware stops the motor"),
    Parameter("SOAR_ALT_MAX", 350, -500, 20000, "m", "Ceiling above home"),
    Parameter("SOAR_MAX_DRIFT", -1, -1, 100000, "m", "Farthest from what is left of the mission leg; -1 for no limit"),
    Parameter("SOAR_MAX_RADIUS", -1, -1, 1000000, "m", "Farthest from home while circling; -1 for no limit"),
    Parameter("SOAR_THML_BANK", 30, 5, 70, "deg", "Steepest balanced turn; buzzard may add 15 in a narrow core"),
    Parameter("SOAR_THML_ARSPD", 0, 0, 100, "m/s", "Airspeed when circling; 0 leaves it to the strategy"),
    of_vehicle("SOAR_CRSE_ARSPD", 0, -1, 100, "m/s", "The firmware's glide speed; 0 is AIRSPEED_CRUISE, -1 its own"),
    Parameter("WP_LOITER_RAD", 60, -32767, 32767, "m", "Radius of a fixed orbit; negative turns left"),
    Parameter("AIRSPEED_MIN", 9, 1, 100, "m/s", "Slowest airspeed; we treat it as the stall in level flight"),
    Parameter("AIRSPEED_CRUISE", 12, 1, 100, "m/s", "Usual airspeed"),
    Parameter("AIRSPEED_MAX", 22, 1, 200, "m/s", "Fastest airspeed"),
)

_AUTOPILOT = (
    of_vehicle("ROLL_LIMIT_DEG", 45, 0, 90, "deg", "The autopilot's steepest bank"),
    of_vehicle("NAVL1_PERIOD", 17, 1, 100, "s", "How quickly the autopilot follows a path"),
    of_vehicle("TECS_SPDWEIGHT", 1, 0, 2, "", "Must be 2, so that pitch holds airspeed with the motor off"),
    of_vehicle("TRIM_THROTTLE", 45, 0, 100, "%", "Must be above 1, or GUIDED ignores our motor-off command"),
    of_vehicle("ARSPD_TYPE", 1, 0, 255, "", "The airspeed sensor; 0 is none"),
    of_vehicle("ARSPD_USE", 0, 0, 2, "", "Must be 1, so that the sensor is always in use"),
    of_vehicle("MIS_RESTART", 0, 0, 1, "", "Whether entering AUTO restarts the mission"),
    of_vehicle("SCR_ENABLE", 0, 0, 1, "", "Whether scripts run"),
    of_vehicle("Q_ENABLE", 0, 0, 2, "", "Whether this is a QuadPlane"),
    of_vehicle("Q_GUIDED_MODE", 0, 0, 1, "", "Must be 0 for the guided orbit, or a QuadPlane hovers"),
    of_vehicle("FENCE_ENABLE", 0, 0, 1, "", "Whether the fence is on"),
    of_vehicle("FENCE_AUTOENABLE", 0, 0, 3, "", "Whether the fence comes on by itself"),
    of_vehicle("FENCE_TYPE", 4, 0, 255, "", "Bits: 1 ceiling, 2 circle round home, 4 zones, 8 floor"),
    of_vehicle("FENCE_OPTIONS", 1, 0, 65535, "", "Bit value 2: inside any one inclusion zone is enough"),
    of_vehicle("FENCE_RADIUS", 300, 0, 1000000, "m", "The circle round home"),
    of_vehicle("FENCE_ALT_MAX", 100, -1000, 100000, "m", "The fence's ceiling"),
    of_vehicle("FENCE_ALT_MIN", -10, -1000, 100000, "m", "The fence's floor"),
    of_vehicle("FENCE_MARGIN", 2, 0, 1000, "m", "Added to our own margin"),
)

_SERVICE = (
    of_service("ASOAR_FENCE_GAP", 20, 0, 1000, "m", "Room kept between the whole orbit and the fence"),
    of_service(
        "ASOAR_SEARCH_ALT", 450, 0, 2000, "m", "Height above the floor below which buzzard searches; 0 is never"
    ),
)

PARAMETERS = {
    parameter.name: parameter
    for parameter in (*_SOARING, *_AUTOPILOT, *_SERVICE, *STRATEGY_PARAMETERS, *WIND_PARAMETERS)
}

# Names before Plane 4.5, each with today's name and the factor to today's unit.
OLD_NAMES = {
    "TRIM_ARSPD_CM": ("AIRSPEED_CRUISE", 0.01),
    "ARSPD_FBW_MIN": ("AIRSPEED_MIN", 1.0),
    "ARSPD_FBW_MAX": ("AIRSPEED_MAX", 1.0),
    "LIM_ROLL_CD": ("ROLL_LIMIT_DEG", 0.01),
}


def modernise(name: str, value: float) -> tuple[str, float]:
    name, factor = OLD_NAMES.get(name, (name, 1.0))
    return name, value * factor
