"""Putting back what a return to AUTO forgets: the mission's airspeed, and with MIS_RESTART=1 its item."""

import math

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.steer.attempts import Attempts
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import Control, Decision, Resume
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings

SETTLE_S = 0.5


class Resumption:
    def __init__(self, outbox: Outbox, arrivals: Arrivals, settings: Settings) -> None:
        self._outbox = outbox
        self._arrivals = arrivals
        self._settings = settings
        self._item = 0
        self._in_auto_at = math.inf
        self._attempts = Attempts(10)
        self._airspeed: float | None = None
        self._speed_attempts = Attempts(3)
        self._next_attempts = Attempts(3, 1.5)
        self._moved_on = False

    @property
    def busy(self) -> bool:
        return bool(self._item)

    def begin(self, resume: Resume) -> None:
        """Called with each try at AUTO. A restarted service may get here before it has read the parameter."""
        if resume.mode == Mode.AUTO and self._settings.vehicle.get("MIS_RESTART", 1):
            self.go_back_to(self._item or resume.item)

    def go_back_to(self, item: int) -> None:
        self._item = item
        self._in_auto_at = math.inf
        self._attempts.reset()
        self._send()

    def move_on(self, item: int | None) -> None:
        """Each try runs any jump that lies there, so none is made once one has been answered."""
        if item is None:
            self._next_attempts.reset()
            self._moved_on = False
        elif not (self._item or self._moved_on) and self._next_attempts.take(self._arrivals.time):
            self._outbox.command(mav.MAV_CMD_DO_SET_MISSION_CURRENT, item)

    def hear_ack(self, m: Message) -> None:
        self._moved_on |= m.command == mav.MAV_CMD_DO_SET_MISSION_CURRENT and self._next_attempts.made > 0
        if m.command == mav.MAV_CMD_DO_CHANGE_SPEED and self._speed_attempts.made:
            self._airspeed = None

    def keep_airspeed(self, decision: Decision) -> None:
        if decision.control is Control.OURS:
            self._airspeed = decision.resume.airspeed
            self._speed_attempts.reset()
        elif decision.control is Control.OTHER:  # AUTO alone would have lost it too.
            self._airspeed = None
        elif self._airspeed and decision.control is Control.MISSION and self._speed_attempts.take(self._arrivals.time):
            self._outbox.command(mav.MAV_CMD_DO_CHANGE_SPEED, 0, self._airspeed, -1)

    def maintain(self, report: Report) -> None:
        """Only a report made after AUTO was seen can show that the item has been taken."""
        if not self._item:
            return
        self._in_auto_at = min(self._in_auto_at, report.time)
        if report.seen.mode != Mode.AUTO or self._attempts.spent(report.time):
            self._item = 0
        elif self._arrivals.at("MISSION_CURRENT") >= self._in_auto_at + SETTLE_S:
            if report.mission.progress.current >= self._item:
                self._item = 0
            elif self._attempts.take(report.time):
                self._send()

    def _send(self) -> None:
        if self._item:  # Item 0 would itself restart the mission.
            self._outbox.command(mav.MAV_CMD_DO_SET_MISSION_CURRENT, self._item)
