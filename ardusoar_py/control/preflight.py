"""The preflight list. `check` prints it; `run` will not soar on a no-go."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from ardusoar_py.control.conditions import CONDITIONS, Facts, first_holding
from ardusoar_py.guidance.turning import steepest_bank
from ardusoar_py.model.fence import FENCE_CEILING, FENCE_CIRCLE, FENCE_ZONES
from ardusoar_py.model.polar import bank_for, radius_for, stall_speed
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PARAMETERS

OLDEST_FIRMWARE = (4, 1, 0)  # the three-position soaring switch over MAVLink
FLOWN_FIRMWARE = (4, 6)
PASSING = ("position", "service")  # topics whose faults may pass by themselves
INSTALL_SCRIPT = "Run `ardusoar helper DIR`, copy ardusoar.lua to APM/scripts on the SD card, set SCR_ENABLE=1, reboot."


class Level(StrEnum):
    OK = "ok"
    CAUTION = "caution"
    NO_GO = "no-go"


@dataclass(frozen=True, slots=True)
class Finding:
    level: Level
    topic: str
    text: str


def check_settings(settings: Settings) -> list[Finding]:
    findings = [Finding(Level.NO_GO, "parameters", f"{problem}.") for problem in settings.problems.values()]
    for check in (_soaring, _airspeed, _heights, _polar, _turn):
        findings += check(settings)
    return findings


def check_vehicle(report: Report, settings: Settings, orbit: str) -> list[Finding]:
    """What does not change from second to second."""
    return [*_firmware(report), *_fence(report, settings), *_orbit(report, settings, orbit)]


def check_health(report: Report, settings: Settings) -> Iterator[Finding]:
    """Those of the conditions that show on the ground, one for each topic."""
    facts = Facts(report, settings)
    for topic in ("streams", "airspeed", "position", "service"):
        if holding := first_holding(tuple(row for row in CONDITIONS if row.topic == topic), facts):
            condition, level = holding.condition, Level.CAUTION if topic in PASSING else Level.NO_GO
            which = f" ({', '.join(report.link.missing)})" if topic == "streams" and report.link.missing else ""
            cure = condition.cure or "Soaring waits until that has passed"
            yield Finding(level, topic, f"{condition.name[0].upper()}{condition.name[1:]}{which}. {cure}.")
        elif topic == "streams":
            yield Finding(Level.OK, topic, "Attitude, position, airspeed and status all arrive.")


def _soaring(settings: Settings) -> Iterator[Finding]:
    if settings["SOAR_ENABLE"] != 1:
        text = "SOAR_ENABLE is 0, so the autopilot never glides. Set SOAR_ENABLE=1 on the vehicle."
        yield Finding(Level.NO_GO, "soaring", text)
    if settings["TECS_SPDWEIGHT"] != 2:
        text = "With the motor off the autopilot would trade airspeed for height. Set TECS_SPDWEIGHT=2."
        yield Finding(Level.NO_GO, "TECS", text)
    else:
        yield Finding(Level.OK, "TECS", "Pitch holds airspeed.")


def _airspeed(settings: Settings) -> Iterator[Finding]:
    slowest, cruise, fastest = (settings[f"AIRSPEED_{name}"] for name in ("MIN", "CRUISE", "MAX"))
    if settings["ARSPD_TYPE"] == 0:
        text = "With no sensor a glide can stall. Fit one, set ARSPD_TYPE to match, and set ARSPD_USE=1."
        yield Finding(Level.NO_GO, "airspeed", text)
    elif settings["ARSPD_USE"] != 1:
        how = "used only with the motor off" if settings["ARSPD_USE"] == 2 else "not in use"
        yield Finding(Level.NO_GO, "airspeed", f"The sensor is {how}, and a glide can stall. Set ARSPD_USE=1.")
    elif not slowest <= cruise <= fastest or slowest >= fastest:
        cure = f"AIRSPEED_CRUISE={max(cruise, slowest):g} and AIRSPEED_MAX={max(fastest, 2 * slowest, cruise):g}"
        text = f"Minimum {slowest:g}, cruise {cruise:g} and maximum {fastest:g} m/s are out of order. Set {cure}."
        yield Finding(Level.NO_GO, "airspeed", text)
    else:
        yield Finding(Level.OK, "airspeed", f"A sensor is set up; {slowest:g} to {fastest:g} m/s.")


def _heights(settings: Settings) -> Iterator[Finding]:
    floor, cutoff, ceiling = (settings[f"SOAR_ALT_{name}"] for name in ("MIN", "CUTOFF", "MAX"))
    if not floor < cutoff <= ceiling:
        top = ceiling if ceiling > floor + 20 else floor + 100
        cure = f"SOAR_ALT_CUTOFF={(floor + top) / 2:.0f}" + (f" and SOAR_ALT_MAX={top:g}" if top != ceiling else "")
        text = f"SOAR_ALT_MIN {floor:g}, SOAR_ALT_CUTOFF {cutoff:g} and SOAR_ALT_MAX {ceiling:g} must rise. Set {cure}."
        yield Finding(Level.NO_GO, "heights", text)
    elif settings.vehicle.get("SOAR_ALT_CUTOFF", cutoff) > ceiling:
        text = f"The motor would run past the ceiling in the file. Set SOAR_ALT_CUTOFF={cutoff:g} on the vehicle."
        yield Finding(Level.CAUTION, "heights", text)
    elif floor < 30:
        yield Finding(Level.CAUTION, "heights", f"A floor of {floor:g} m leaves little room. Set SOAR_ALT_MIN=50.")
    else:
        yield Finding(Level.OK, "heights", f"Motor from {floor:g} to {cutoff:g} m; ceiling {ceiling:g} m.")


def _polar(settings: Settings) -> Iterator[Finding]:
    polar, cruise = settings.polar, settings["AIRSPEED_CRUISE"]
    sink = polar.sink(cruise)
    summary = f"{sink:.2f} m/s of sink at {cruise:g} m/s, a glide of {cruise / sink:.0f} to 1"
    cure = (
        f"Start from SOAR_POLAR_CD0=0.03, SOAR_POLAR_B=0.03 and SOAR_POLAR_K={0.6 * cruise**2:.0f}; "
        "the true K is 16 x mass in kg / wing area in m2."
    )
    names = ("SOAR_POLAR_CD0", "SOAR_POLAR_B", "SOAR_POLAR_K")
    if not 3 < cruise / sink < 80 or polar.k / cruise**2 > 2.5:
        yield Finding(Level.NO_GO, "polar", f"The polar is not a glider's: {summary}. {cure}")
    elif all(math.isclose(settings[name], PARAMETERS[name].default, rel_tol=1e-4) for name in names):
        yield Finding(Level.CAUTION, "polar", f"This is the firmware's default polar: {summary}. {cure}")
    else:
        yield Finding(Level.OK, "polar", f"{summary}.")


def _turn(settings: Settings) -> Iterator[Finding]:
    airspeed = settings["SOAR_THML_ARSPD"] or settings["AIRSPEED_CRUISE"]
    radius = max(abs(settings["WP_LOITER_RAD"]), 1.0)
    steepest = steepest_bank(settings)
    bank, tightest = bank_for(airspeed, radius), math.ceil(radius_for(airspeed, steepest))
    stall = stall_speed(settings["AIRSPEED_MIN"], min(bank, steepest))
    summary = f"A {radius:g} m circle at {airspeed:g} m/s takes {math.degrees(bank):.0f} degrees of bank"
    if bank > steepest + 0.02:
        yield Finding(Level.CAUTION, "turn", f"{summary}, so it will be widened. Set WP_LOITER_RAD={tightest}.")
    elif airspeed < stall - 0.05:
        cure = f"Set SOAR_THML_ARSPD={math.ceil(stall * 10) / 10:g}."
        yield Finding(Level.CAUTION, "turn", f"{summary}, too near the stall, so it will be flown faster. {cure}")
    elif radius > 2.5 * tightest:
        text = f"{summary}, too wide for a small thermal. Set WP_LOITER_RAD={round(1.3 * tightest)}."
        yield Finding(Level.CAUTION, "turn", text)
    else:
        yield Finding(Level.OK, "turn", f"{summary}.")


def _firmware(report: Report) -> Iterator[Finding]:
    version = report.aircraft.firmware
    if version is None:
        yield Finding(Level.CAUTION, "firmware", "The autopilot did not give its version. Use ArduPlane 4.6.")
        return
    name = "ArduPlane " + ".".join(map(str, version))
    if version < OLDEST_FIRMWARE:
        yield Finding(Level.NO_GO, "firmware", f"{name} is too old to be steered this way. Update to 4.6.")
    elif version[:2] != FLOWN_FIRMWARE:
        yield Finding(Level.CAUTION, "firmware", f"{name} is untested with this service, which was tested on 4.6.")
    else:
        yield Finding(Level.OK, "firmware", f"{name}.")


def _fence(report: Report, settings: Settings) -> Iterator[Finding]:
    kinds = int(settings["FENCE_TYPE"]) if report.fence.enabled else 0
    if kinds & FENCE_ZONES and not report.link.mavlink2:
        yield Finding(Level.NO_GO, "fence", "MAVLink 1 cannot carry the fence. Set SERIALn_PROTOCOL=2 on this port.")
    elif kinds & FENCE_CEILING and settings["FENCE_ALT_MAX"] <= settings["SOAR_ALT_CUTOFF"]:
        cure = f"Set SOAR_ALT_CUTOFF={settings['FENCE_ALT_MAX'] - 30:g}."
        yield Finding(Level.CAUTION, "fence", f"A motor climb would reach FENCE_ALT_MAX. {cure}")
    elif kinds & FENCE_CIRCLE or (kinds & FENCE_ZONES and report.fence.items):
        yield Finding(Level.OK, "fence", "Orbits will be kept inside the fence.")
    elif settings["SOAR_MAX_DRIFT"] >= 0 or settings["SOAR_MAX_RADIUS"] >= 0:
        yield Finding(Level.OK, "fence", "There is no fence, but drift is limited.")
    else:
        text = "Nothing limits how far a thermal may carry the aircraft. Set SOAR_MAX_DRIFT=500, or FENCE_ENABLE=1."
        yield Finding(Level.CAUTION, "fence", text)


def _orbit(report: Report, settings: Settings, orbit: str) -> Iterator[Finding]:
    if report.script.present and orbit != "guided":
        yield Finding(Level.OK, "script", "The script answers. It returns to AUTO if the service stops.")
        return
    if orbit == "loiter":
        yield Finding(
            Level.NO_GO, "script", f"--orbit loiter needs the script, which does not answer. {INSTALL_SCRIPT}"
        )
        return
    danger = "With no script, if the service dies in a thermal and is not restarted, the aircraft keeps circling."
    yield Finding(
        Level.CAUTION, "script", f"{danger} {'Use --orbit auto.' if report.script.present else INSTALL_SCRIPT}"
    )
    if settings["TRIM_THROTTLE"] <= 1:
        yield Finding(Level.NO_GO, "guided", "GUIDED would ignore our motor-off command. Set TRIM_THROTTLE=45.")
    if settings["Q_ENABLE"] and settings["Q_GUIDED_MODE"]:
        yield Finding(Level.NO_GO, "guided", "GUIDED would hover this QuadPlane. Set Q_GUIDED_MODE=0.")
    if settings["MIS_RESTART"]:
        text = "Each return to AUTO starts the mission for an instant and resets its jump counts. Set MIS_RESTART=0."
        yield Finding(Level.CAUTION, "guided", text)
