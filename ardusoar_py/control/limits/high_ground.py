"""The firmware starts its motor only at its own SOAR_ALT_MIN above home, which may be below our floor."""

from ardusoar_py.control.limits import heights
from ardusoar_py.guidance.strategy import Situation
from ardusoar_py.model.events import Event, Kind, Notify
from ardusoar_py.settings.layers import Settings

MOTOR_CLIMB = 50.0  # This is measured above the floor.
SAME_FLOOR = 5.0


class HighGround:
    def __init__(self, settings: Settings, notify: Notify) -> None:
        self._settings = settings
        self._notify = notify
        self.needs_motor = False
        self._said = False

    def update(self, now: Situation, may_start: bool) -> None:
        room = now.room
        sample = now.sample
        raised = room.floor - self._settings.vehicle.get("SOAR_ALT_MIN", self._settings["SOAR_ALT_MIN"])
        top = min(room.floor + MOTOR_CLIMB, room.ceiling - heights.ENTRY_GAP)
        self._said &= raised > 0
        if self.needs_motor:
            self.needs_motor = sample.alt < top and raised > 0
        elif may_start and raised > SAME_FLOOR and now.gliding_s and heights.near_floor(now):
            self.needs_motor = sample.alt < top - heights.ENTRY_GAP and not self._settings.motorless
            if self.needs_motor and not self._said:
                self._said = True
                self._notify(Event(sample.time, Kind.WARNING, f"Floor is {room.floor:.0f} m here: using the motor"))
