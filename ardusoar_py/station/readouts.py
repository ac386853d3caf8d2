"""Numbers for the ground station's display, as NAMED_VALUE_FLOAT."""

import math

from ardusoar_py.link.wire.mavlink import Send, mav
from ardusoar_py.model.events import Snapshot, State

# The autopilot passes these on to every radio, however slow, so each goes out only as often as it must.
CHANGED_S = 2
UNCHANGED_S = 10
MOTOR_STEP_S = 10
STATE = b"SOAR_STATE"

# Pilots set alarms on these numbers, so they never change.
STATE_NUMBERS = {
    State.STANDBY: 0,
    State.CRUISE: 1,
    State.ENTERING: 2,
    State.CIRCLING: 3,
    State.LEAVING: 4,
    State.DUCKING: 5,
    State.HANDING_BACK: 6,
    State.OBSERVING: 7,
    State.SEARCHING: 8,
    State.REJOINING: 9,
}


class Readouts:
    def __init__(self, send: Send) -> None:
        self._send = send
        self._second = -1
        self._sent: dict[bytes, tuple[int, float]] = {}  # Each has the second, and the value.

    def step(self, snapshot: Snapshot) -> None:
        second = int(snapshot.time)
        if second == self._second:
            return
        self._second = second
        values = {
            b"SOAR_NETTO": snapshot.netto,
            b"SOAR_CLIMB": snapshot.sample.climb if snapshot.sample else 0.0,
            b"SOAR_THERM": snapshot.thermal.strength if snapshot.thermal else 0.0,
            STATE: STATE_NUMBERS[snapshot.state],
        }
        if snapshot.in_hand is not None:
            values[b"SOAR_SPARE"] = snapshot.in_hand
        if snapshot.motor_left_s is not None:
            values[b"SOAR_MOTOR"] = snapshot.motor_left_s // MOTOR_STEP_S * MOTOR_STEP_S
        for name, value in values.items():
            # A user's strategy may estimate what no float32 holds.
            if math.fabs(value) < 1e6 and self._is_due(name, value):
                self._sent[name] = (second, value)
                self._send(mav.MAVLink_named_value_float_message(int(snapshot.time * 1000) % 2**32, name, value))

    def _is_due(self, name: bytes, value: float) -> bool:
        if name not in self._sent:
            return True
        second, last = self._sent[name]
        waited = abs(self._second - second)  # A reboot sends the clock back.
        if abs(value - last) < 0.05:
            return waited >= UNCHANGED_S
        return name == STATE or waited >= CHANGED_S
