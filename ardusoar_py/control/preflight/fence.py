"""The fence: whether it bounds our orbits, and how soon we would see it edited in flight."""

import math
from collections.abc import Iterator

from ardusoar_py.control.limits.airspace import FIELD
from ardusoar_py.control.preflight.finding import Finding, assignments, caution, no_go, ok
from ardusoar_py.model.fence import ABOVE_HOME, FENCE_CEILING, FENCE_CIRCLE, FENCE_ZONES
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings

SEEN_WITHIN_S = 15
POINTS_A_SECOND = 20  # The link reads the fence again at least this fast, at 57,600 baud or more.


def check_fence(report: Report, settings: Settings) -> Iterator[Finding]:
    yield _bounds(report, settings)
    if report.fence.items and report.fence.enabled and int(settings["FENCE_TYPE"]) & FENCE_ZONES:
        yield _edits(len(report.fence.items), report.link.slow or report.link.by_radio)


def _bounds(report: Report, settings: Settings) -> Finding:
    kinds = int(settings["FENCE_TYPE"]) if report.fence.enabled else 0
    ceiling = kinds & FENCE_CEILING and settings["FENCE_ALT_MAX_TP"] == ABOVE_HOME
    if kinds & FENCE_ZONES and not report.link.mavlink2:
        return no_go("fence", "MAVLink 1 cannot carry the fence.", "Set SERIALn_PROTOCOL=2 on our port")
    if ceiling and settings["FENCE_ALT_MAX"] <= settings["SOAR_ALT_CUTOFF"]:
        cutoff = settings["FENCE_ALT_MAX"] - 30
        text = f"A motor climb would reach FENCE_ALT_MAX. Set SOAR_ALT_CUTOFF={cutoff:g}."
        return caution("fence", text).cured_by(SOAR_ALT_CUTOFF=cutoff)
    if kinds & FENCE_CIRCLE or (kinds & FENCE_ZONES and report.fence.items):
        return ok("fence", "Orbits will be kept inside the fence.")
    if report.fence.items:
        values = {"FENCE_ENABLE": 1, "FENCE_TYPE": int(settings["FENCE_TYPE"]) | FENCE_ZONES}
        return caution("fence", f"The fence's zones are switched off. Set {assignments(values)}.").cured_by(**values)
    if settings["SOAR_MAX_DRIFT"] >= 0 or settings["SOAR_MAX_RADIUS"] >= 0:
        return ok("fence", "There is no fence, but drift is limited.")
    text = "Nothing limits how far a thermal may carry the aircraft. Set SOAR_MAX_DRIFT=500, or FENCE_ENABLE=1."
    return caution("fence", f"{text} In a hold we stay within {FIELD:.0f} m.").cured_by(SOAR_MAX_DRIFT=500)


def _edits(points: int, slow_link: bool) -> Finding:
    seconds = max(SEEN_WITHIN_S, math.ceil(points / POINTS_A_SECOND))
    cure = "Put the soaring switch low while you edit it"
    if slow_link:
        return caution("edits", f"On so slow a link, an edit of the fence in flight can go unseen for minutes. {cure}.")
    proviso = "Below 57,600 baud, or on a lossy link, it takes longer."
    if seconds > SEEN_WITHIN_S:
        text = f"With {points} points, an edit of the fence in flight can go unseen for {seconds} s. {proviso}"
        return caution("edits", f"{text} {cure}, or keep to {SEEN_WITHIN_S * POINTS_A_SECOND} points.")
    return ok("edits", f"An edit of the fence in flight is seen within {seconds} s. {proviso}")
