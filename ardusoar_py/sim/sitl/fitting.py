"""The parameters with which real ArduPlane flies a design: the owner's for how it flies, and ours for its hardware."""

import math
import re
from collections.abc import Mapping

from ardusoar_py.sim.aircraft.design import Design
from ardusoar_py.sim.plan import DEFAULTS

FRAME_HZ = 250
NOTE = (
    "Real ArduPlane is given your soaring, speed, navigation, TECS, fence and failsafe parameters. "
    "Its sensors, radio, servos and attitude gains are the simulated aircraft's."
)

_HOW_IT_FLIES = re.compile(
    r"(SOAR|TECS|NAVL1|WP|AIRSPEED|FENCE|FS|RTL|RALLY|MIS|LAND|PTCH_LIM|LIM_PITCH|FBWB)_\w+"
    r"|THR_(MIN|MAX|SLEWRATE|FAILSAFE)|TKOFF_(ALT|DIST|LVL_\w+|THR_MAX|THR_MAX_T|THR_SLEW)|TRIM_THROTTLE|THROTTLE_NUDGE"
    r"|ROLL_LIMIT_DEG|LEVEL_ROLL_LIMIT|STALL_PREVENTION|MIN_GROUNDSPEED|KFF_THR2PTCH|FLIGHT_OPTIONS|USE_REV_THRUST"
    r"|ARSPD_USE|FLTMODE_GCSBLOCK"
)
_AS_IN_THE_SIMULATOR = ("SOAR_ENABLE", "ARSPD_USE", "TECS_SPDWEIGHT", "WP_RADIUS", "RTL_ALTITUDE")
_HARDWARE = {
    "SIM_RATE_HZ": FRAME_HZ,
    "TERRAIN_ENABLE": 0,
    "LOG_BACKEND_TYPE": 0,
    "RC3_TRIM": 1000,
    **{f"{part}{number}_MIN": 1000 for part in ("RC", "SERVO") for number in range(1, 5)},
    **{f"{part}{number}_MAX": 2000 for part in ("RC", "SERVO") for number in range(1, 5)},
}


def is_carried(name: str) -> bool:
    """Whether an owner's value for this reaches the firmware."""
    return bool(_HOW_IT_FLIES.fullmatch(name))


def fitted(design: Design, given: Mapping[str, float]) -> dict[str, float]:
    """An owner's sensors, ports, servos and attitude gains belong to hardware that is not here, so they are dropped."""
    values = {name: DEFAULTS[name] for name in _AS_IN_THE_SIMULATOR} | _energy_loop(design)
    for name, value in {**design.airframe.parameters, **given}.items():
        if is_carried(name):
            values[name] = value
    # The firmware keeps a whole number, and to round down would eat into the margin over the stall.
    values["AIRSPEED_MIN"] = math.ceil(values["AIRSPEED_MIN"])
    if given.get("ARSPD_TYPE") == 0:
        values["ARSPD_TYPE"] = 0
    if not design.airframe.motor_power:
        values["THR_MAX"] = 0
    return values | _attitude_loops(design) | _HARDWARE


def _energy_loop(design: Design) -> dict[str, float]:
    """What a careful owner would measure in flight."""
    sink = design.airframe.polar.sink(design.cruise)
    return {
        "TRIM_THROTTLE": min(max(round(100 * sink / design.power), 5), 90),
        "TECS_SINK_MIN": round(sink, 2),
        "TECS_CLMB_MAX": round(max(design.power - sink, 0.5), 2),
    }


def _attitude_loops(design: Design) -> dict[str, float]:
    """The feed-forward is the throw that holds a rate, where 45 degrees is full throw. The rest are shares of it."""
    values = {"SCALING_SPEED": design.cruise, "KFF_RDDRMIX": 0.5}
    for axis, rate in (("RLL", design.roll_rate), ("PTCH", design.pitch_rate)):
        forward = round(math.radians(45) / rate, 3)
        values[f"{axis}_RATE_FF"] = forward
        values[f"{axis}_RATE_P"] = forward / 4
        values[f"{axis}_RATE_I"] = forward
        values[f"{axis}_RATE_D"] = 0
    values["RLL2SRV_RMAX"] = round(min(0.7 * math.degrees(design.roll_rate), 75))
    return values
