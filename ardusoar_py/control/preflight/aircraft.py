"""What the parameters say of the aircraft: its sensor, speeds, heights, polar and turn."""

import math
from collections.abc import Iterator

from ardusoar_py.control.preflight.finding import Finding, assignments, caution, no_go, ok
from ardusoar_py.control.wing import MARGIN
from ardusoar_py.estimation.learning.polar import is_default
from ardusoar_py.guidance.strategy import Strategy
from ardusoar_py.guidance.turning import circling_speed, steepest_bank, tightest_radius
from ardusoar_py.model.polar import bank_for, radius_for, stall_speed
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PARAMETERS

NO_PITOT_RISK = (
    "With no sensor, the airspeed is the ground speed less an estimate of the wind. A gust from behind, or a wrong "
    "estimate, can stall the wing unseen. We fly faster to allow for that, and soar only once turns have shown the "
    "wind. Until then the autopilot itself may dive under power, so climb out by hand, in a full circle. Choose light "
    "winds and a high floor, or fit a sensor."
)


def check_aircraft(settings: Settings, strategy: type[Strategy]) -> Iterator[Finding]:
    for name, problem in settings.problems.items():
        usual = {name: PARAMETERS[name].default}
        cure = f"Set {assignments(usual)}"
        yield no_go("parameters", f"{problem}.", cure)._replace(text=f"{problem}.").cured_by(**usual)
    for name, value in (settings.vehicle | settings.overrides).items():
        if name in PARAMETERS and (doubt := PARAMETERS[name].doubt(value)):
            yield caution("parameters", f"{doubt}.")
    if settings.motorless:
        yield ok("motor", "There is none (THR_MAX is 0, or no servo is a throttle), so we take weak lift when low.")
    for check in (_pitch, _airspeed, _stall, _heights, _polar):
        yield check(settings)
    yield _fixed_turn(settings) if strategy.flies_loiter_radius else _free_turn(settings)


def _pitch(settings: Settings) -> Finding:
    if settings["TECS_SPDWEIGHT"] != 2 and settings["THR_MAX"]:  # With THR_MAX=0 it holds airspeed anyway.
        text = "With the motor off the autopilot would trade airspeed for height."
        return no_go("TECS", text, "Set TECS_SPDWEIGHT=2").cured_by(TECS_SPDWEIGHT=2)
    return ok("TECS", "Pitch holds airspeed.")


def _airspeed(settings: Settings) -> Finding:
    slowest, cruise, fastest = (settings[f"AIRSPEED_{name}"] for name in ("MIN", "CRUISE", "MAX"))
    sensor, other = ("ARSPD2", "ARSPD") if settings["ARSPD_PRIMARY"] == 1 else ("ARSPD", "ARSPD2")
    kind = settings[f"{sensor}_TYPE"]
    use = settings[f"{sensor}_USE"]
    if not (kind and use) and settings[f"{other}_TYPE"] and settings[f"{other}_USE"]:
        primary = int(other == "ARSPD2")
        text = "The sensor in use is not the primary one, so we cannot see its state."
        return no_go("airspeed", text, f"Set ARSPD_PRIMARY={primary}").cured_by(ARSPD_PRIMARY=primary)
    if not (kind and use) and not settings.flies_by_estimate:
        text = "The sensor is not in use" if kind else "There is no sensor"
        use_it = f"Set {sensor}_USE=1" if kind else f"Fit one, set {sensor}_TYPE to match, and set {sensor}_USE=1"
        cure = f"{use_it}. To fly with none, at some risk, set TECS_SYNAIRSPEED=1"
        return no_go("airspeed", f"{text}, so a glide can stall.", cure, f"Set {sensor}_USE=1 or TECS_SYNAIRSPEED=1")
    if not slowest <= cruise <= fastest or slowest >= fastest:
        values = {"AIRSPEED_CRUISE": max(cruise, slowest), "AIRSPEED_MAX": max(fastest, 2 * slowest, cruise)}
        text = f"Minimum {slowest:g}, cruise {cruise:g} and maximum {fastest:g} m/s are out of order."
        brief = "Make AIRSPEED_MIN < _CRUISE < _MAX"
        return no_go("airspeed", text, f"Set {assignments(values)}", brief).cured_by(**values)
    if settings.flies_by_estimate:
        return caution("airspeed", NO_PITOT_RISK)
    return ok("airspeed", f"A sensor is set up{', for glides only' * (use == 2)}; {slowest:g} to {fastest:g} m/s.")


def _stall(settings: Settings) -> Finding:
    stall = settings["AIRSPEED_STALL"]
    slowest = settings["AIRSPEED_MIN"]
    if not stall:
        return ok("stall", f"We take it as {slowest / MARGIN:.1f} m/s. If it is higher, raise AIRSPEED_MIN.")
    if slowest < MARGIN * stall - 0.05:
        text = f"AIRSPEED_MIN is less than a fifth above the stall of {stall:g} m/s. We will fly faster"
        safe = math.ceil(MARGIN * stall)
        text = f"{text}, but the autopilot alone may not. Set AIRSPEED_MIN={safe}."
        return caution("stall", text).cured_by(AIRSPEED_MIN=safe)
    return ok("stall", f"{stall:g} m/s, and AIRSPEED_MIN is a fifth or more above it.")


def _heights(settings: Settings) -> Finding:
    floor, cutoff, ceiling = (settings[f"SOAR_ALT_{name}"] for name in ("MIN", "CUTOFF", "MAX"))
    if settings.motorless and floor < ceiling:
        return ok("heights", f"We circle from {floor:g} to {ceiling:g} m.")
    if not floor < cutoff <= ceiling:
        top = ceiling if ceiling > floor + 20 else floor + 100
        values = {"SOAR_ALT_CUTOFF": round((floor + top) / 2)} | ({"SOAR_ALT_MAX": top} if top != ceiling else {})
        text = f"SOAR_ALT_MIN {floor:g}, SOAR_ALT_CUTOFF {cutoff:g} and SOAR_ALT_MAX {ceiling:g} must rise."
        return no_go("heights", text, f"Set {assignments(values)}", "Make SOAR_ALT_MIN < _CUTOFF < _MAX").cured_by(
            **values
        )
    if settings.vehicle.get("SOAR_ALT_CUTOFF", cutoff) > ceiling:
        text = f"The motor would run past the ceiling in the file. Set SOAR_ALT_CUTOFF={cutoff:g} on the vehicle."
        return caution("heights", text).cured_by(SOAR_ALT_CUTOFF=cutoff)
    if floor < 30:
        return caution("heights", f"A floor of {floor:g} m leaves little room. Set SOAR_ALT_MIN=50.").cured_by(
            SOAR_ALT_MIN=50
        )
    return ok("heights", f"Motor from {floor:g} to {cutoff:g} m; ceiling {ceiling:g} m.")


def _polar(settings: Settings) -> Finding:
    polar = settings.polar
    cruise = settings["AIRSPEED_CRUISE"]
    sink = polar.sink(cruise)
    k = f"{0.6 * cruise**2:.0f}"
    summary = f"{sink:.2f} m/s of sink at {cruise:g} m/s, a glide of {cruise / sink:.0f} to 1"
    cure = (
        f"Start from SOAR_POLAR_CD0=0.03, SOAR_POLAR_B=0.03 and SOAR_POLAR_K={k}; "
        "the true K is 16 x mass in kg / wing area in m2"
    )
    if is_default(settings):
        text = "We will learn the true one in flight, but the firmware and the published methods go by this"
        return caution("polar", f"This is the firmware's default polar: {summary}. {text}. {cure}.")
    if not 3 < cruise / sink < 80 or polar.k / cruise**2 > 2.5:
        found = no_go("polar", f"The polar is not a glider's: {summary}.", cure, f"SOAR_POLAR_K={k} _CD0=.03 _B=.03")
        return found.cured_by(SOAR_POLAR_CD0=0.03, SOAR_POLAR_B=0.03, SOAR_POLAR_K=float(k))
    return ok("polar", f"{summary}.")


def _free_turn(settings: Settings) -> Finding:
    bank = math.degrees(steepest_bank(settings))
    tightest = tightest_radius(settings["AIRSPEED_MIN"], settings, 0.0)
    return ok("turn", f"The strategy chooses its own circles. At {bank:.0f} degrees the tightest is {tightest:.0f} m.")


def _fixed_turn(settings: Settings) -> Finding:
    airspeed = circling_speed(settings)
    radius = max(abs(settings["WP_LOITER_RAD"]), 1.0)
    steepest = steepest_bank(settings)
    bank = bank_for(airspeed, radius)
    tightest = math.ceil(radius_for(airspeed, steepest))
    stall = stall_speed(settings["AIRSPEED_MIN"], min(bank, steepest))
    summary = f"A {radius:g} m circle at {airspeed:g} m/s takes {math.degrees(bank):.0f} degrees of bank"
    if bank > steepest + 0.02:
        return caution("turn", f"{summary}, so it will be widened. Set WP_LOITER_RAD={tightest}.").cured_by(
            WP_LOITER_RAD=tightest
        )
    if airspeed < stall - 0.05:
        safe = math.ceil(stall * 10) / 10
        text = f"{summary}, too near the stall, so it will be flown faster. Set SOAR_THML_ARSPD={safe:g}."
        return caution("turn", text).cured_by(SOAR_THML_ARSPD=safe)
    if radius > 2.5 * tightest:
        better = round(1.3 * tightest)
        text = f"{summary}, too wide for a small thermal. Set WP_LOITER_RAD={better}."
        return caution("turn", text).cured_by(WP_LOITER_RAD=better)
    return ok("turn", f"{summary}.")
