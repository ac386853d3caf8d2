"""A user's parameter file as the simulated aircraft, with a note of all that had to be assumed."""

import math
from collections.abc import Mapping

from ardusoar_py.errors import UserError
from ardusoar_py.files.changes import is_for_vehicle
from ardusoar_py.model.modes import SOARING
from ardusoar_py.model.polar import Polar
from ardusoar_py.settings.table import PARAMETERS
from ardusoar_py.sim.aircraft.airframe import AIRFRAMES, STALL_MARGIN, Airframe
from ardusoar_py.sim.plan import DAY
from ardusoar_py.sim.simulator import Simulator

POLAR = ("SOAR_POLAR_CD0", "SOAR_POLAR_B", "SOAR_POLAR_K")
SPEEDS = ("AIRSPEED_MIN", "AIRSPEED_CRUISE", "AIRSPEED_MAX")
USUAL_CLIMB = 3.5  # This is in m/s, under power.
MIDDLE_PULSE = 1500

_WHOLE = {"SYSID_THISMAV": (1, 255), "FLTMODE_CH": (0, 16)}


def for_autopilot(values: Mapping[str, float]) -> dict[str, float]:
    """The values that an autopilot would hold. Raises UserError for one that the stand-in cannot fly with."""
    for name, value in values.items():
        low, high = _WHOLE.get(name, (-math.inf, math.inf))
        problem = PARAMETERS[name].problem(value) if name in PARAMETERS else None
        if problem or not low <= value <= high:
            raise UserError(f"cannot simulate this: {problem or f'{name} must be from {low} to {high}'}.")
    return {name: value for name, value in values.items() if is_for_vehicle(name) and len(name) <= 16}


def describes_aircraft(values: Mapping[str, float]) -> bool:
    """Anything less only adjusts the usual glider."""
    return any(name in values for name in POLAR) or all(name in values for name in SPEEDS)


def airframe_from(values: Mapping[str, float], notes: list[str]) -> Airframe:
    """What the files lack is SITL's glider's, scaled to this aircraft's speed."""
    base = AIRFRAMES["sitl"].parameters
    scales = [values[name] / base[name] for name in ("AIRSPEED_CRUISE", "AIRSPEED_MIN") if name in values]
    scale = scales[0] if scales else math.sqrt(values.get("SOAR_POLAR_K", base["SOAR_POLAR_K"]) / base["SOAR_POLAR_K"])
    assumed = {**base, **{name: base[name] * scale for name in SPEEDS}}
    assumed["SOAR_POLAR_K"] *= scale**2
    assumed["WP_LOITER_RAD"] = round(assumed["WP_LOITER_RAD"] * scale**2) or 1
    assumed = {name: round(value, 3) for name, value in assumed.items()}
    for name in assumed.keys() & PARAMETERS.keys():
        assumed[name] = min(max(assumed[name], PARAMETERS[name].low), PARAMETERS[name].high)

    known = {**assumed, **values}
    polar = Polar(*(known[name] for name in POLAR))
    slowest, cruise, fastest = (known[name] for name in SPEEDS)
    sink = polar.sink(cruise)
    climb = min(max(values.get("TECS_CLMB_MAX", USUAL_CLIMB), 0.5), 20.0)
    stall = values.get("AIRSPEED_STALL", 0.0)
    if stall <= 0:
        stall = slowest / STALL_MARGIN
    notes.append(
        f"The aircraft is the files': it sinks {sink:.2f} m/s at {cruise:g} m/s, and flies from {slowest:g} to "
        f"{fastest:g} m/s. Assumed: the polar is true, it stalls at {stall:.1f} m/s, "
        f"the motor climbs at {climb:g} m/s, and it handles like a model."
    )
    usual = {**assumed, **DAY, "SOAR_ENABLE": 1}
    if lacking := [f"{name}={value:g}" for name, value in usual.items() if name not in values]:
        notes.append(f"Assumed, since the files do not give them: {', '.join(lacking)}.")
    return Airframe(polar, assumed, motor_power=climb + sink, stall=stall)


def check_speeds(airframe: Airframe, values: Mapping[str, float]) -> None:
    """Another aircraft's speeds can fly this one into the ground."""
    cruise = values["AIRSPEED_CRUISE"]
    sink = airframe.polar.sink(cruise)
    cure = "Give SOAR_POLAR_* and the three AIRSPEED_* of one aircraft, and no --airframe."
    if cruise <= airframe.stall:
        raise UserError(f"this airframe stalls at {airframe.stall:.1f} m/s, so it cannot cruise at {cruise:g}. {cure}")
    if 0 < airframe.motor_power <= sink:
        raise UserError(f"at {cruise:g} m/s this airframe sinks {sink:.1f} m/s, and its motor cannot climb. {cure}")


def fit_for_soaring(values: Mapping[str, float], notes: list[str]) -> dict[str, float]:
    """The changes without which the service would refuse to soar."""
    changes: dict[str, float] = {}
    if not values.get("TECS_SYNAIRSPEED"):
        changes |= {"ARSPD_TYPE": 1} if values.get("ARSPD_TYPE") == 0 else {}
        changes |= {} if values.get("ARSPD_USE") else {"ARSPD_USE": 1}
    changes |= {} if values.get("TECS_SPDWEIGHT") == 2 else {"TECS_SPDWEIGHT": 2}
    if changes:
        listed = ", ".join(
            f"{name}={value:g} ({f'the files say {values[name]:g}' if name in values else 'not in the files'})"
            for name, value in changes.items()
        )
        notes.append(
            f"Assumed: an airspeed sensor in use, and pitch that holds airspeed: {listed}. "
            "The real aircraft needs these before it will soar."
        )
    return changes


def centre_soaring_switch(simulator: Simulator, notes: list[str]) -> None:
    for channel in range(1, len(simulator.radio.pulses) + 1):
        if simulator.firmware.parameters[f"RC{channel}_OPTION"] == SOARING:
            simulator.radio.pulses[channel - 1] = MIDDLE_PULSE
            notes.append(f"Assumed: the soaring switch on channel {channel} is in the middle.")
