"""A faster airspeed for one motor run, and the mission's own again after it."""

from ardusoar_py.link.steer.attempts import Attempts
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import Control, Decision

USUAL = -2.0  # This asks for AIRSPEED_CRUISE again.


class MotorSpeed:
    def __init__(self, outbox: Outbox) -> None:
        self._outbox = outbox
        self._attempts = Attempts(4)
        self._raised_to: float | None = None
        self._unanswered: float | None = None

    @property
    def busy(self) -> bool:
        return bool(self._raised_to or self._unanswered)

    def follow(self, decision: Decision, time: float) -> None:
        if decision.control is not Control.MISSION or decision.resume.mode != Mode.AUTO:
            self._raised_to = self._unanswered = None  # A change of mode has undone it.
            return
        if decision.motor_speed != self._raised_to:
            self._raised_to = decision.motor_speed
            self._unanswered = decision.motor_speed or decision.resume.airspeed or USUAL
            self._attempts.reset()
        if self._attempts.spent(time):
            self._unanswered = None
        elif self._unanswered and self._attempts.take(time):
            self._outbox.command(mav.MAV_CMD_DO_CHANGE_SPEED, 0, self._unanswered, -1)

    def hear_ack(self, message: Message) -> None:
        if message.command == mav.MAV_CMD_DO_CHANGE_SPEED:
            self._unanswered = None
