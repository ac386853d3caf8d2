"""Every parameter that we read. ArduPlane's keep their names, units and defaults; ours begin with ASOAR_."""

from ardusoar_py.settings.parameter import Owner, Parameter, of_service, of_vehicle
from ardusoar_py.settings.strategies import STRATEGY_PARAMETERS
from ardusoar_py.settings.winds import WIND_PARAMETERS

__all__ = ["DESCENT_SPEED_UP", "OLD_NAMES", "PARAMETERS", "Owner", "Parameter", "modernise"]

DESCENT_SPEED_UP = 1 << 1  # This is a bit of TECS_OPTIONS.
_BITS = 2**31

_SOARING = (
    of_vehicle("SOAR_ENABLE", 0, 0, 1, "", "Must be 1: the firmware's glide and motor cycle runs between our climbs"),
    Parameter("SOAR_VSPEED", 0.7, 0, 10, "m/s", "The weakest lift worth circling in"),
    Parameter("SOAR_Q1", 0.001, 0, 1, "m/s", "Thermal filter: process noise of strength, per 5 Hz step"),
    Parameter("SOAR_Q2", 0.03, 0, 10, "m", "Thermal filter: process noise of position and radius, per 5 Hz step"),
    Parameter("SOAR_R", 0.45, 0.001, 10, "m/s", "Thermal filter: noise of the variometer"),
    Parameter("SOAR_DIST_AHEAD", 5, -100, 200, "m", "First guess at the core's distance ahead"),
    Parameter("SOAR_MIN_THML_S", 20, 0, 32767, "s", "Least time to try a thermal, unless a limit is reached"),
    Parameter("SOAR_MIN_CRSE_S", 10, 0, 32767, "s", "Least time between thermals"),
    Parameter("SOAR_POLAR_CD0", 0.027, 0.001, 0.5, "", "Polar: drag coefficient at zero lift"),
    Parameter("SOAR_POLAR_B", 0.031, 0.001, 0.5, "", "Polar: induced drag factor"),
    Parameter("SOAR_POLAR_K", 25.6, 1, 2000, "m2/s2", "Polar: 16 x mass in kg / wing area in m2"),
    Parameter("SOAR_ALT_MIN", 50, -500, 10000, "m", "Floor above home, where the motor starts, and above any hill"),
    Parameter("SOAR_ALT_CUTOFF", 250, -500, 10000, "m", "Height above home where the firmware stops the motor"),
    Parameter("SOAR_ALT_MAX", 350, -500, 20000, "m", "Ceiling above home"),
    Parameter("SOAR_MAX_DRIFT", -1, -1, 100000, "m", "Farthest from what is left of the mission leg; -1 for no limit"),
    Parameter("SOAR_MAX_RADIUS", -1, -1, 1000000, "m", "Farthest from home while circling; -1 for no limit"),
    Parameter("SOAR_THML_BANK", 30, 5, 70, "deg", "Steepest balanced turn; buzzard may add 15 in a narrow core"),
    Parameter("SOAR_THML_ARSPD", 0, 0, 100, "m/s", "Airspeed when circling; 0 leaves it to the strategy"),
    of_vehicle("SOAR_THML_FLAP", 0, -100, 100, "%", "Flap while circling; needs the script"),
    of_vehicle("SOAR_CRSE_ARSPD", 0, -1, 100, "m/s", "The firmware's glide speed; 0 is AIRSPEED_CRUISE, -1 its own"),
    Parameter("WP_LOITER_RAD", 60, -32767, 32767, "m", "Radius for ardusoar and andersson; negative turns left"),
    Parameter("AIRSPEED_MIN", 9, 1, 100, "m/s", "Slowest airspeed in level flight; we fly faster for bank and gusts"),
    Parameter("AIRSPEED_CRUISE", 12, 1, 100, "m/s", "Usual airspeed"),
    Parameter("AIRSPEED_MAX", 22, 1, 200, "m/s", "Fastest airspeed"),
)

_AUTOPILOT = (
    of_vehicle("AIRSPEED_STALL", 0, 0, 100, "m/s", "From 4.6: the level stall; with 0 we take AIRSPEED_MIN / 1.2"),
    of_vehicle("STALL_PREVENTION", 1, 0, 1, "", "Whether the autopilot limits its bank when slow"),
    of_vehicle("ROLL_LIMIT_DEG", 45, 0, 90, "deg", "The autopilot's steepest bank"),
    of_vehicle("NAVL1_PERIOD", 17, 1, 100, "s", "How quickly the autopilot follows a path"),
    of_vehicle("TECS_SPDWEIGHT", 1, 0, 2, "", "Must be 2, so that pitch holds airspeed with the motor off"),
    of_vehicle("TECS_SYNAIRSPEED", 0, 0, 1, "", "Must be 1 with no airspeed sensor, so that pitch holds an estimate"),
    of_vehicle("TECS_CLMB_MAX", 5, 0, 100, "m/s", "Our first guess at the motor's climb"),
    of_vehicle("TRIM_THROTTLE", 45, 0, 100, "%", "Must be above 1, or GUIDED ignores our motor-off command"),
    of_vehicle("ARSPD_TYPE", 1, 0, 255, "", "The airspeed sensor; 0 is none"),
    of_vehicle("ARSPD_USE", 0, 0, 2, "", "1 flies by the sensor; 2 is for one behind the propeller"),
    of_vehicle("ARSPD_PRIMARY", 0, 0, 255, "", "Which sensor the autopilot flies by; 1 is the second"),
    of_vehicle("ARSPD2_TYPE", 0, 0, 255, "", "The second airspeed sensor; 0 is none"),
    of_vehicle("ARSPD2_USE", 0, 0, 2, "", "Likewise, if the second sensor is the primary"),
    of_vehicle("THR_MAX", 100, 0, 100, "%", "0 says that the aircraft has no motor"),
    of_vehicle("THR_MIN", 0, -100, 100, "%", "Must be 0 or less; below 0, a descent may open the airbrakes"),
    of_vehicle("ICE_ENABLE", 0, 0, 1, "", "Whether the motor is a combustion engine"),
    of_vehicle("THROTTLE_NUDGE", 1, 0, 1, "", "Whether a throttle stick above half adds airspeed"),
    of_vehicle("GUIDED_P", 0, 0, _BITS, "", "Only builds that have this keep the throttle stick out of GUIDED"),
    of_vehicle("MIN_GROUNDSPEED", 0, 0, 1000, "m/s", "Above 0, the autopilot speeds up on a circle's upwind side"),
    of_vehicle("FLIGHT_OPTIONS", 0, -1, _BITS, "", "Bit 4 has RTL climb before it turns; bit 12 frees LOITER's height"),
    of_vehicle("RTL_ALTITUDE", 100, -1e6, 1e6, "m", "RTL comes down to this on a straight slope; -1 stays level"),
    of_vehicle("RTL_CLIMB_MIN", 0, 0, 32767, "m", "RTL hardly turns until it has climbed this far"),
    of_vehicle("USE_REV_THRUST", 2, -1, _BITS, "", "The modes in which it may; bit 5 is LOITER"),
    of_vehicle("TECS_OPTIONS", 0, 0, _BITS, "", "Bit 1 speeds up to descend"),
    of_vehicle("FLTMODE_GCSBLOCK", 0, -1, _BITS, "", "Modes barred to MAVLink; bit 9 is AUTO, and 13 GUIDED"),
    of_vehicle("MIS_OPTIONS", 0, 0, _BITS, "", "Bit 1 lets a battery failsafe choose the nearer landing"),
    of_vehicle("RTL_AUTOLAND", 0, 0, 127, "", "With 2 or 4, the mission's end leads straight to a DO_LAND_START"),
    of_vehicle("RALLY_INCL_HOME", 0, 0, 1, "", "Whether RTL goes home when that is nearer than any rally point"),
    of_vehicle("RALLY_LIMIT_KM", 5, 0, 100000, "km", "RTL ignores rally points beyond this; 0 for no limit"),
    of_vehicle("RCMAP_ROLL", 1, 0, 16, "", "The roll stick's channel"),
    of_vehicle("RCMAP_PITCH", 2, 0, 16, "", "The pitch stick's channel"),
    of_vehicle("RCMAP_THROTTLE", 3, 0, 16, "", "The throttle stick's channel"),
    of_vehicle("SCR_HEAP_SIZE", 44032, 0, _BITS, "bytes", "Memory for scripts; this default is the smallest board's"),
    of_vehicle("CAM1_TRIGG_DIST", 0, 0, 1e6, "m", "Above 0, the camera fires, so each line is flown whole"),
    of_vehicle("CAM_AUTO_ONLY", 0, 0, 1, "", "With 1 it fires only in AUTO; today's script sets that for each climb"),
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
    of_vehicle("FENCE_MARGIN_XY", 0, 0, 1000, "m", "From 4.7: in place of FENCE_MARGIN at the sides, unless 0"),
    of_vehicle("FENCE_ALT_MAX_TP", 1, 0, 3, "", "From 4.7: the ceiling is above 0 sea, 1 home, 2 origin, 3 terrain"),
    of_vehicle("FENCE_ALT_MIN_TP", 1, 0, 3, "", "From 4.7: the same for the fence's floor"),
)

_FAILSAFES = (
    of_vehicle("THR_FAILSAFE", 1, 0, 2, "", "With 1, a lost radio is a failsafe"),
    of_vehicle("FS_SHORT_ACTN", 0, 0, 127, "", "On losing the radio; all but 0 and 3 change mode until it is back"),
    of_vehicle("FS_LONG_ACTN", 0, 0, 127, "", "On losing the radio or the ground station for longer; 0 goes on"),
    of_vehicle("FS_LONG_TIMEOUT", 5, 0, 100000, "s", "How much longer"),
    of_vehicle("FS_GCS_ENABL", 0, 0, 3, "", "Ground station failsafe: 1 heartbeat, 2 signal too, 3 only in AUTO"),
    of_vehicle("SYSID_MYGCS", 255, -1, 255, "", "The ground station's system id"),
    of_vehicle("MAV_GCS_SYSID", 255, -1, 255, "", "Its name from 4.7"),
    *(
        of_vehicle(f"{battery}_FS_{name}_ACT", 0, 0, 127, "", f"On a {level} battery: 0 warns, 1 RTL, 2 lands")
        for battery in ("BATT", "BATT2")
        for name, level in (("LOW", "low"), ("CRT", "critical"))
    ),
    of_vehicle("BATT_CAPACITY", 3300, 0, _BITS, "mAh", "The battery's charge when full; 0 if it is not known"),
    *(
        of_vehicle(f"BATT_{name}_{kind}", 0, 0, _BITS, unit, f"The battery is {level} with less {what}; 0 is off")
        for name, level in (("LOW", "low"), ("CRT", "critical"))
        for kind, unit, what in (("MAH", "mAh", "charge"), ("VOLT", "V", "voltage"))
    ),
    of_vehicle("AVD_ENABLE", 0, 0, 1, "", "Whether the autopilot avoids ADS-B traffic"),
    of_vehicle("AVD_F_ACTION", 1, 0, 127, "", "How; 5 is RTL, and 6 LOITER"),
    of_vehicle("AVD_F_RCVRY", 3, 0, 127, "", "Afterwards: 1 resumes any mode, 3 only AUTO"),
)

_SERVICE = (
    of_service("ASOAR_MODES", 3, 0, 15, "", "Where we soar. Add up: 1 legs in AUTO, 2 holds in AUTO, 4 CRUISE, 8 FBWB"),
    of_service("ASOAR_HOME_ALT", 0, 0, 5000, "m", "Stay within a glide that arrives home this high; 0 is off"),
    of_service("ASOAR_HURRY", 0.6, 0, 1, "", "buzzard: 0 stays up; 0.6 spends least a km; 1 keeps the firmware's pace"),
    of_service("ASOAR_FENCE_GAP", 20, 0, 1000, "m", "Room kept between the whole orbit and the fence"),
    of_service(
        "ASOAR_SEARCH_ALT",
        450,
        0,
        2000,
        "m",
        "How far above the floor buzzard searches; 0 keeps the line",
    ),
)

SERVOS = tuple(f"SERVO{number}_FUNCTION" for number in range(1, 17))
PORTS = tuple(f"SERIAL{number}_PROTOCOL" for number in range(10))
THROTTLES = (70, 73, 74)  # These servo functions are throttles.
SINCE_4_7 = ("MAV_GCS_SYSID", "FENCE_MARGIN_XY", "FENCE_ALT_MAX_TP", "FENCE_ALT_MIN_TP")
SINCE_4_6 = ("AIRSPEED_STALL",)
UNTIL_4_7 = ("SYSID_MYGCS",)

PARAMETERS = {
    parameter.name: parameter
    for parameter in (*_SOARING, *_AUTOPILOT, *_FAILSAFES, *_SERVICE, *STRATEGY_PARAMETERS, *WIND_PARAMETERS)
}

# Names before Plane 4.5, each with today's name and the factor to today's unit.
OLD_NAMES = {
    "TRIM_ARSPD_CM": ("AIRSPEED_CRUISE", 0.01),
    "ARSPD_FBW_MIN": ("AIRSPEED_MIN", 1.0),
    "ARSPD_FBW_MAX": ("AIRSPEED_MAX", 1.0),
    "LIM_ROLL_CD": ("ROLL_LIMIT_DEG", 0.01),
    "ALT_HOLD_RTL": ("RTL_ALTITUDE", 0.01),
}


def modernise(name: str, value: float) -> tuple[str, float]:
    name, factor = OLD_NAMES.get(name, (name, 1.0))
    return name, value * factor
