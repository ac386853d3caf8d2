"""From the ground: whether the ground station failsafe will end an orbit that we can no longer reach."""

from collections.abc import Iterator

from ardusoar_py.control.backstop import Backstop, backstop_of
from ardusoar_py.control.hazards import BY_HEARTBEAT, BY_SIGNAL_TOO, CONTINUE, choose_way, restarts_mission
from ardusoar_py.control.preflight.finding import Finding, assignments, caution, no_go, ok
from ardusoar_py.model.report import FADE_S, Report
from ardusoar_py.settings.layers import Settings

TIMEOUTS_S = (2 * FADE_S, 10.0)  # Any shorter, and a fade fires it. Any longer, and no limit is kept meanwhile.
USUAL_TIMEOUT_S = 5


def check_ground(report: Report, settings: Settings, orbit: str) -> Iterator[Finding]:
    if not report.link.by_radio:
        return
    backstop = backstop_of(choose_way(orbit, settings, report), report, settings)
    timeout = settings["FS_LONG_TIMEOUT"]
    if backstop is Backstop.NONE:
        values: dict[str, float] = {}
        if settings["FS_GCS_ENABL"] not in (BY_HEARTBEAT, BY_SIGNAL_TOO):
            values["FS_GCS_ENABL"] = BY_HEARTBEAT
        if settings["FS_LONG_ACTN"] == CONTINUE:
            values["FS_LONG_ACTN"] = 1
        text = "With no script, a lost radio or a dead laptop would leave the aircraft circling."
        brief = f"Set {assignments(values).replace(' and ', ' ')}"
        yield no_go("ground", text, f"Set {assignments(values)}", brief).cured_by(**values)
    elif backstop is Backstop.SCRIPT:
        yield ok("ground", "The script ends the orbit if the radio or this computer is lost.")
    elif restarts_mission(settings):
        text = "A radio that is lost in a climb would start the mission again."
        yield no_go("ground", text, "Set MIS_RESTART=0").cured_by(MIS_RESTART=0)
    else:
        yield ok("ground", f"If the radio or this computer is lost, the failsafe ends the orbit after {timeout:g} s.")
    short = timeout < TIMEOUTS_S[0] and settings["FS_GCS_ENABL"]
    if short or (timeout > TIMEOUTS_S[1] and backstop is Backstop.FAILSAFE):
        harm = "A mere fade may fire the failsafe" if short else "No limit is kept while the failsafe waits"
        cure = f"Set FS_LONG_TIMEOUT={USUAL_TIMEOUT_S}"
        text = f"FS_LONG_TIMEOUT is {timeout:g} s. {harm}. {cure}."
        yield caution("ground", text, cure).cured_by(FS_LONG_TIMEOUT=USUAL_TIMEOUT_S)
