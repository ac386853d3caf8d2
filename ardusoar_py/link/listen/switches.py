"""The pilot's switches: soaring (auxiliary function 88) and flight mode."""

from bisect import bisect_right

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.listen.parameters import Parameters
from ardusoar_py.link.listen.sticks import Sticks, pulse_of
from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.modes import Switch, switch_channel
from ardusoar_py.model.report import Radio
from ardusoar_py.settings.layers import Settings

MODE_SLOTS = (1231, 1361, 1491, 1621, 1750)
MAY_REVERSE = 1 << 7  # This is a bit of RC_OPTIONS.
RADIO_STALE_S = 6.0

# The firmware has no message for the function's position, but it announces each change.
_ANNOUNCEMENTS = {
    "Soaring: Disabled": Switch.LOW,
    "Soaring: Enabled, manual": Switch.MIDDLE,
    "Soaring: Enabled, auto": Switch.HIGH,
    "Soaring: Thermal detected": Switch.HIGH,  # THERMAL itself shows nothing, since the pilot may have chosen it.
}


class Switches:
    def __init__(self, arrivals: Arrivals, settings: Settings, parameters: Parameters) -> None:
        self._arrivals = arrivals
        self._settings = settings
        self._parameters = parameters
        self._sticks = Sticks(arrivals, settings, parameters)
        self._channel: int | None = None
        self._revision = -1
        self._radio: Switch | None = None
        self._radio_lost = False
        self._announced: Switch | None = None
        self._claimed = False  # We have put the switch in the middle.
        self._found = Switch.HIGH  # The firmware boots with it high.
        self.awaited: Switch | None = None  # We have asked for this, and have had no answer yet.
        self.held_low = False  # We hold it low to free the motor.
        self._mode_slot: int | None = None
        self._chose: int | None = None
        self._flicked = False  # It has gone to low, and perhaps back, since the last report.

    def hear_radio(self, m: Message, silent: bool) -> None:
        if silent:  # A receiver's failsafe pulses are no choice of the pilot's.
            self._sticks.nudge = 0.0
            return
        self._sticks.hear(m)
        known = self._settings.vehicle
        if self._channel:
            pwm = pulse_of(m, self._channel)
            self._radio_lost = pwm is None
            if pwm is not None:
                position = (pwm >= 1200) + (pwm > 1800)
                reverse = known.get(f"RC{self._channel}_REVERSED") and int(known.get("RC_OPTIONS", 0)) & MAY_REVERSE
                before = self._radio
                self._radio = Switch(2 - position if reverse else position)
                if before not in (None, self._radio):  # The firmware acts only when the switch moves.
                    self._announced = None
                    self._overruled()
        if (pwm := pulse_of(m, int(known.get("FLTMODE_CH", 0)))) is not None:
            slot = bisect_right(MODE_SLOTS, pwm)
            if self._mode_slot not in (None, slot):
                self._chose = int(known.get(f"FLTMODE{slot + 1}", -1))
            self._mode_slot = slot

    def hear_text(self, text: str) -> None:
        for start, position in _ANNOUNCEMENTS.items():
            if not text.startswith(start) or (self.held_low and position is Switch.LOW):
                continue
            if position is Switch.MIDDLE and self.awaited is Switch.MIDDLE:
                self._taken()
            elif position is Switch.HIGH and self.awaited is Switch.HIGH:
                self.awaited = None
            elif self._claimed or self._radio is not None or position is not Switch.HIGH:
                self._announced = position
                self._flicked |= position is Switch.LOW
                if position is not Switch.MIDDLE:  # This is someone else's choice, which no retry of ours may undo.
                    self._overruled()
            else:  # The firmware boots so.
                self._announced = None
            if not self._claimed and position is not Switch.LOW:
                self._found = position

    def hear_ack(self, m: Message) -> None:
        if m.command == mav.MAV_CMD_DO_AUX_FUNCTION and m.result == mav.MAV_RESULT_ACCEPTED:
            self._taken()

    def _taken(self) -> None:
        if self.awaited is Switch.MIDDLE:
            self._claimed = True
            self._announced = None
            self.held_low = False
        self.awaited = None

    def _overruled(self) -> None:
        self.awaited = None
        self.held_low = False

    def report(self) -> Radio:
        if self._revision != self._settings.revision:
            self._revision = self._settings.revision
            self._channel = switch_channel(self._settings.vehicle)
            if self._channel:
                self._parameters.also_read(f"RC{self._channel}_REVERSED")
        if self._channel:
            position = None if self._radio_lost or self._arrivals.age("RC_CHANNELS") > RADIO_STALE_S else self._radio
        else:
            position = Switch.MIDDLE if self._claimed or self._announced is Switch.LOW else None
        if position is Switch.MIDDLE and self._announced is not None:
            position = self._announced
        radio = Radio(
            switch=Switch.LOW if self._flicked else position,
            chose=self._chose,
            stick_moved=self._sticks.moved,
            nudge=self._sticks.nudge,
            held_low=self.held_low,
            unclaimed=not (self._claimed or self._channel) and self._announced is not Switch.LOW,
            ours_to_return=self._is_ours_to_return(),
        )
        self._chose = None
        self._flicked = False
        return radio

    def expect(self, position: Switch) -> None:
        """We are asking for this position, so its announcement will be no choice of the pilot's."""
        self.awaited = position
        self.held_low |= position is Switch.LOW
        self._claimed &= position is not Switch.HIGH

    def _is_ours_to_return(self) -> bool:
        moved = self._claimed and not self._channel and self._found is Switch.HIGH
        return moved and self._announced in (None, Switch.MIDDLE)
