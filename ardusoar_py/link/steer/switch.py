"""Setting the soaring switch over MAVLink."""

from ardusoar_py.link.listen.switches import Switches
from ardusoar_py.link.steer.attempts import Attempts
from ardusoar_py.link.wire.mavlink import Outbox, mav
from ardusoar_py.model.modes import SOARING, Switch


class SwitchSetter:
    def __init__(self, outbox: Outbox, switches: Switches) -> None:
        self._outbox = outbox
        self._switches = switches
        self._attempts = Attempts(10)

    def follow(self, position: Switch | None, time: float) -> None:
        """Tries go on until the autopilot answers, or someone else moves the switch."""
        switches = self._switches
        if position is not None and position is not switches.awaited:
            switches.expect(position)
            self._attempts.reset()
        if switches.awaited is not None and self._attempts.take(time):
            self._outbox.command(mav.MAV_CMD_DO_AUX_FUNCTION, SOARING, switches.awaited)

    def try_again(self) -> None:
        self._attempts.reset()
