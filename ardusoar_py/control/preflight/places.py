"""Where we will soar: in which modes, how far from home, and with what flap."""

from collections.abc import Iterator

from ardusoar_py.control.hazards import CONTINUE, TO_AUTO, candidates, choose_way, hazards_of
from ardusoar_py.control.preflight.finding import Finding, caution, ok
from ardusoar_py.control.way_home import LEAST_SPARE
from ardusoar_py.model.modes import BY_HAND, Soared
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings

_NAMES = {Soared.LEGS: "legs in AUTO", Soared.HOLDS: "holds in AUTO", Soared.CRUISE: "CRUISE", Soared.FBWB: "FBWB"}


def check_places(report: Report, settings: Settings, orbit: str) -> Iterator[Finding]:
    modes = int(settings["ASOAR_MODES"])
    guards = report.script.guards
    on, off = (", ".join(name for bit, name in _NAMES.items() if bool(modes & bit) is kept) for kept in (True, False))
    if on:
        yield ok("modes", f"We soar in: {on}." + f" Left to the firmware by ASOAR_MODES: {off}." * bool(off))
    else:
        yield caution("modes", "ASOAR_MODES is 0, so we soar nowhere. Set ASOAR_MODES=15.").cured_by(ASOAR_MODES=15)
    if modes & BY_HAND and choose_way(orbit, settings, report, by_hand=True) is None:
        for hazard in hazards_of(candidates(orbit, report)[-1], settings, report, by_hand=True):
            cure = hazard.advice(settings)
            text = f"No soaring in CRUISE or FBWB. {hazard.when}. {hazard.harm}. {cure}."
            yield caution("modes", text).cured_by(**hazard.values(settings))
    if settings["FS_LONG_ACTN"] in (CONTINUE, TO_AUTO) and not report.link.by_radio:
        then = "and so does the soaring" if guards else "but we soar there only with today's script"
        yield ok("range", f"The mission may go on out of radio range, {then}.")
    if flap := settings["SOAR_THML_FLAP"]:
        if guards:
            yield ok("flap", f"It comes down {flap:g}% while we circle.")
        else:
            yield caution("flap", "SOAR_THML_FLAP cannot come down in our circles. Install today's script.")
    yield from _way_home(settings)


def _way_home(settings: Settings) -> Iterator[Finding]:
    arrival = settings["ASOAR_HOME_ALT"]
    floor = settings["SOAR_ALT_MIN"]
    if not arrival:
        if settings.motorless:
            arrival = max(floor, 50)
            text = f"Nothing keeps it within a glide of home. Set ASOAR_HOME_ALT={arrival:g}."
            yield caution("home", text).cured_by(ASOAR_HOME_ALT=arrival)
    elif floor < arrival + LEAST_SPARE and not settings.motorless:
        cure = f"Raise SOAR_ALT_MIN, or set ASOAR_HOME_ALT={max(floor - 2 * LEAST_SPARE, 0):g}."
        yield caution("home", f"ASOAR_HOME_ALT will bring RTL before the motor starts. {cure}")
    elif floor > arrival and settings.motorless:
        text = f"Below the floor we cannot turn back, so RTL may come early. Set SOAR_ALT_MIN={arrival:g}."
        yield caution("home", text).cured_by(SOAR_ALT_MIN=arrival)
    else:
        yield ok("home", f"We stay within a glide that arrives {arrival:g} m over home or a rally point.")
