"""Numbers for the ground station's display, as NAMED_VALUE_FLOAT."""

import math

from ardusoar_py.link.wire.mavlink import Send, mav
from ardusoar_py.model.events import Snapshot, State

EVERY_S = 1.0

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
}


class Readouts:
    def __init__(self, send: Send) -> None:
        self._send = send
        self._second = -1

    def step(self, snapshot: Snapshot) -> None:
        second = int(snapshot.time / EVERY_S)
        if second == self._second:
            return
        self._second = second
        values = {
            b"SOAR_NETTO": snapshot.netto,
            b"SOAR_CLIMB": snapshot.sample.climb if snapshot.sample else 0.0,
            b"SOAR_THERM": snapshot.thermal.strength if snapshot.thermal else 0.0,
            b"SOAR_STATE": STATE_NUMBERS[snapshot.state],
        }
        if snapshot.in_hand is not None:
            values[b"SOAR_SPARE"] = snapshot.in_hand
        for name, value in values.items():
            if math.fabs(value) < 1e6:  # a user's strategy may estimate what no float32 holds
                self._send(mav.MAVLink_named_value_float_message(int(snapshot.time * 1000) % 2**32, name, value))
