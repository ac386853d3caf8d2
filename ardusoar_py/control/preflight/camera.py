"""What soaring does to a survey."""

from collections.abc import Iterator

from ardusoar_py.control.preflight.finding import Finding, caution, ok
from ardusoar_py.model.mission import uses_camera
from ardusoar_py.model.report import Edition, Report
from ardusoar_py.settings.layers import Settings


def check_camera(report: Report, settings: Settings) -> Iterator[Finding]:
    if not (uses_camera(report.mission.items or ()) or settings["CAM1_TRIGG_DIST"] > 0):
        return
    if settings["CAM_AUTO_ONLY"] or report.script.is_at_least(Edition.SURVEYS):
        yield ok("camera", "After each climb we go back to where we left the line. No picture is taken meanwhile.")
    else:
        text = "It will go on firing while we circle. Set CAM_AUTO_ONLY=1, or install today's script."
        yield caution("camera", text, "Camera fires in climbs: set CAM_AUTO_ONLY=1").cured_by(CAM_AUTO_ONLY=1)
    heights = f"{settings['SOAR_ALT_MIN']:g} to {settings['SOAR_ALT_MAX']:g} m"
    yield caution(
        "camera",
        f"Pictures will be taken from {heights}, whatever the mission's heights, so their scale and overlap will "
        "change. Plan the overlap for SOAR_ALT_MIN, and set SOAR_ALT_MAX by the detail that you need.",
    )
