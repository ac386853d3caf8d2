"""The pilot's transmitter, as the stand-in hears it."""

from bisect import bisect_right

from ardusoar_py.link.listen.switches import MODE_SLOTS
from ardusoar_py.model.modes import SOARING, Switch
from ardusoar_py.sim.autopilot.firmware import Firmware
from ardusoar_py.sim.autopilot.reasons import Reason

DEAD_ZONE = 30
_OPTIONS = [f"RC{number}_OPTION" for number in range(1, 17)]


class SimulatedRadio:
    def __init__(self, firmware: Firmware) -> None:
        self._firmware = firmware
        self.pulses = [1500, 1500, 1000, 1500, 1800, 1000, 1000, 1800] + [1500] * 8
        self.forget()

    def forget(self) -> None:
        self._slot: int | None = None
        self._switch: Switch | None = None

    @property
    def heard(self) -> bool:
        """Whether a receiver hears it. It may come over MAVLink too."""
        return not self._firmware.parameters["SIM_RC_FAIL"]

    def step(self) -> None:
        """A switch acts when it moves, so a command from elsewhere stands until then."""
        firmware = self._firmware
        values = self._firmware.parameters
        roll = self.pulses[int(values["RCMAP_ROLL"]) - 1] - 1500
        firmware.by_hand.roll = roll / 500 if abs(roll) > DEAD_ZONE and firmware.radio_valid else 0.0
        if not firmware.radio_valid:
            return
        firmware.by_hand.throttle = min(max((self.pulses[2] - 1000) / 1000, 0.0), 1.0)
        if channel := int(values["FLTMODE_CH"]):
            slot = bisect_right(MODE_SLOTS, self.pulses[channel - 1])
            if self._slot not in (None, slot):
                firmware.set_mode(int(values[f"FLTMODE{slot + 1}"]), Reason.PILOT)
            self._slot = slot
        for name, pulse in zip(_OPTIONS, self.pulses, strict=True):
            if values[name] == SOARING and (switch := Switch((pulse >= 1200) + (pulse > 1800))) != self._switch:
                firmware.switch = self._switch = switch
