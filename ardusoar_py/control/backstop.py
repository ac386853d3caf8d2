"""What ends an orbit of ours if the service dies in it."""

from enum import StrEnum

from ardusoar_py.control.hazards import BY_HEARTBEAT, BY_SIGNAL_TOO, CONTINUE
from ardusoar_py.model.orders import Way
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings


class Backstop(StrEnum):
    SCRIPT = "the script"
    FAILSAFE = "the ground station failsafe"
    NONE = "nothing"


def backstop_of(way: Way | None, report: Report, settings: Settings) -> Backstop:
    if report.script.guards or (report.script.present and way is Way.LOITER):
        return Backstop.SCRIPT
    fires = report.link.watched and settings["FS_GCS_ENABL"] in (BY_HEARTBEAT, BY_SIGNAL_TOO)
    return Backstop.FAILSAFE if fires and settings["FS_LONG_ACTN"] != CONTINUE else Backstop.NONE
