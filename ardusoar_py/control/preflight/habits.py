"""Settings that do no harm under power, but spoil a glide. SITL's defaults hide them."""

from collections.abc import Iterator

from ardusoar_py.control.preflight.finding import Finding, caution, no_go
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import DESCENT_SPEED_UP

CLIMBS_BEFORE_TURNING = 1 << 4  # This is a bit of FLIGHT_OPTIONS.
STEADY_GLIDE_FROM = (4, 6)


def check_habits(report: Report, settings: Settings) -> Iterator[Finding]:
    if settings["THR_MIN"] > 0 and not settings.motorless:
        text = f"THR_MIN is {settings['THR_MIN']:g}, so the motor idles through every glide, and that reads as lift."
        yield no_go("motor", text, "Set THR_MIN=0", "Motor never stops: set THR_MIN=0").cured_by(THR_MIN=0)
    if settings.motorless:
        yield from _rtl_with_no_motor(settings)
    version = report.aircraft.firmware
    if version and version < STEADY_GLIDE_FROM and int(settings["TECS_OPTIONS"]) & DESCENT_SPEED_UP:
        options = int(settings["TECS_OPTIONS"]) & ~DESCENT_SPEED_UP
        cure = f"TECS_OPTIONS={options}"
        text = f"This firmware flies each glide as a dive, too fast to find lift. Set {cure}."
        yield caution("TECS", text, f"Glides are dives: set {cure}").cured_by(TECS_OPTIONS=options)
    if not report.script.leases:
        yield from _unless_borrowed(settings)


def _rtl_with_no_motor(settings: Settings) -> Iterator[Finding]:
    harm = "RTL banks only a few degrees until it has climbed, which a pure glider never does."
    options = int(settings["FLIGHT_OPTIONS"])
    if options & CLIMBS_BEFORE_TURNING:
        options &= ~CLIMBS_BEFORE_TURNING
        cure = f"FLIGHT_OPTIONS={options}"
        yield caution("RTL", f"{harm} Set {cure}.", f"RTL won't turn: set {cure}").cured_by(FLIGHT_OPTIONS=options)
    if settings["RTL_CLIMB_MIN"] > 0:
        yield caution("RTL", f"{harm} Set RTL_CLIMB_MIN=0.", "RTL won't turn: set RTL_CLIMB_MIN=0").cured_by(
            RTL_CLIMB_MIN=0
        )


def _unless_borrowed(settings: Settings) -> Iterator[Finding]:
    """Today's script changes these for the length of each orbit."""
    or_script = "or install today's script"
    if not settings["STALL_PREVENTION"]:
        text = f"The autopilot banks steeply however slow it is. Set STALL_PREVENTION=1, {or_script}."
        yield caution("stall", text, "Stall risk: set STALL_PREVENTION=1").cured_by(STALL_PREVENTION=1)
    if settings["MIN_GROUNDSPEED"] > 0:
        text = f"In wind, the autopilot will dive into it on each circle. Set MIN_GROUNDSPEED=0, {or_script}."
        yield caution("speed", text, "Poor climbs in wind: set MIN_GROUNDSPEED=0").cured_by(MIN_GROUNDSPEED=0)
