"""With MIS_RESTART=1 our return to AUTO starts the mission again, so the item that it left must be put back."""

import math

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.steer.attempts import Attempts
from ardusoar_py.link.wire.mavlink import Outbox, mav
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import Resume
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings

SETTLE_S = 0.5


class Resumption:
    def __init__(self, outbox: Outbox, arrivals: Arrivals, settings: Settings) -> None:
        self._outbox, self._arrivals, self._settings = outbox, arrivals, settings
        self._item = 0
        self._in_auto_at = math.inf
        self._attempts = Attempts(10)

    @property
    def busy(self) -> bool:
        return bool(self._item)

    def begin(self, resume: Resume) -> None:
        """Called with each try at AUTO. A restarted service may get here before it has read the parameter."""
        if self._settings.vehicle.get("MIS_RESTART", 1):
            self._item, self._in_auto_at = self._item or resume.item, math.inf
            self._attempts.reset()
            self._send()

    def maintain(self, report: Report) -> None:
        """Only a report made after AUTO was seen can show that the item has been taken."""
        if not self._item:
            return
        self._in_auto_at = min(self._in_auto_at, report.time)
        if report.seen.mode != Mode.AUTO or self._attempts.spent(report.time):
            self._item = 0
        elif self._arrivals.at("MISSION_CURRENT") >= self._in_auto_at + SETTLE_S:
            if report.mission.current >= self._item:
                self._item = 0
            elif self._attempts.take(report.time):
                self._send()

    def _send(self) -> None:
        if self._item:  # item 0 would itself restart the mission
            self._outbox.command(mav.MAV_CMD_DO_SET_MISSION_CURRENT, self._item)
