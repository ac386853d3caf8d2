"""Missions and parameters for the stand-in."""

from collections.abc import Mapping, Sequence

from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.mission import JUMP, LOITER_UNLIMITED, TAKEOFF, WAYPOINT, Item
from ardusoar_py.settings.table import PARAMETERS, SERVOS, SINCE_4_7, UNTIL_4_7, Owner

HOME = Frame(-35.362938, 149.165085)  # This is SITL's usual field.
HOME_AMSL = 584.0

DAY: dict[str, float] = {"SOAR_ALT_MIN": 80, "SOAR_ALT_CUTOFF": 200, "SOAR_ALT_MAX": 600, "SOAR_MAX_DRIFT": 500}

NO_PITOT: dict[str, float] = {"ARSPD_TYPE": 0, "ARSPD_USE": 0, "TECS_SYNAIRSPEED": 1}
# With these, the aircraft comes home when the ground station is lost.
COMES_HOME: dict[str, float] = {"FS_GCS_ENABL": 1, "FS_LONG_ACTN": 1}

_STICK = {"MIN": 1000, "MAX": 2000, "TRIM": 1500, "DZ": 30}

DEFAULTS: dict[str, float] = {
    **{name: parameter.default for name, parameter in PARAMETERS.items() if parameter.owner is not Owner.SERVICE},
    **{f"RC{n}_{name}": 0 for n in range(1, 17) for name in ("OPTION", "REVERSED")},
    **{f"RC{n}_{name}": value for n in range(1, 17) for name, value in _STICK.items()},
    **dict.fromkeys(SERVOS, 0),
    **{"SERVO3_FUNCTION": 70, "FLAP_2_PERCNT": 0, "FLAP_2_SPEED": 0},
    **{f"FLTMODE{n}": mode for n, mode in enumerate((11, 11, 5, 5, 0, 0), 1)},
    **{"FLTMODE_CH": 8, "RC_OPTIONS": 32, "SYSID_THISMAV": 1},
    **{"SERIAL1_PROTOCOL": 2, "SERIAL1_BAUD": 57, "SERIAL2_PROTOCOL": 2, "SERIAL2_BAUD": 57},
    **{"SOAR_ENABLE": 1, "ARSPD_USE": 1, "TECS_SPDWEIGHT": 2, "WP_RADIUS": 50, "RTL_ALTITUDE": 100},
    **{"FENCE_ACTION": 1, "NAVL1_LIM_BANK": 0, "BATT_CAPACITY": 0},
    **{"SCR_HEAP_SIZE": 204800},
    **{"SIM_THML_SCENARI": 0, "SIM_WIND_SPD": 0, "SIM_WIND_DIR": 180},
    **{"SIM_ARSPD_FAIL": 0, "SIM_GPS_DISABLE": 0, "SIM_GPS_GLITCH_X": 0, "SIM_RC_FAIL": 0},
}


def one_version(given: Mapping[str, float]) -> dict[str, float]:
    """`given` over the defaults, with the names of ArduPlane 4.7 only if it uses any."""
    absent = UNTIL_4_7 if given.keys() & SINCE_4_7 else SINCE_4_7
    return {name: value for name, value in {**DEFAULTS, **given}.items() if name not in absent}


def square(side: float) -> tuple[Point, ...]:
    return (side, 0), (side, side), (0, side), (0, 0)


SQUARE = square(1000)


def circuit(
    waypoints: Sequence[Point] = SQUARE, alt: float = 400.0, frame: Frame = HOME, take_off: float = 30.0
) -> list[Item]:
    """Take off, then fly round `waypoints` for ever."""
    legs = [Item(WAYPOINT, *frame.to_global(*point), alt) for point in waypoints]
    home = Item(WAYPOINT, frame.lat, frame.lon)
    takeoff = Item(TAKEOFF, *frame.to_global(100, 0), take_off, 15)
    return [home, takeoff, *legs, Item(JUMP, param1=2, param2=-1), legs[0]]


def over_the_field(alt: float, radius: float = 100.0, frame: Frame = HOME, take_off: float = 30.0) -> list[Item]:
    """Take off, then hold over home."""
    return [
        *circuit(frame=frame, take_off=take_off)[:2],
        Item(LOITER_UNLIMITED, frame.lat, frame.lon, alt, param3=radius),
    ]
