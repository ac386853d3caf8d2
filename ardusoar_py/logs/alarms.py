"""When a log shows a failsafe, a lost radio, a breach of the fence or a low battery."""

import math
import re
from dataclasses import dataclass

from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.alarms import Alarm

BLINK_S = 1.0  # Older firmware calls the radio lost after any short gap.
TOLD_S = 10.0  # An alarm lasts this long, where nothing will tell of its end.
MOST_SPELLS = 1000

# These are the firmware's words for the start of each, and for its end.
_WORDS = {
    Alarm.RADIO: (
        r"Throttle failsafe on|RC Short Failsafe( On|:)|Failsafe. Short event on|RC Long Failsafe On",
        r"Throttle failsafe off|Short Failsafe Cleared|Failsafe. Short event off|RC Long Failsafe Cleared",
    ),
    Alarm.FAILSAFE: (r"GCS Failsafe On|Failsafe. Long event on", r"GCS Failsafe Off|Failsafe. Long event off"),
    Alarm.FENCE: (r"(?i)^(?!PreArm|Arm).*fences? (breached|triggered)", None),
    Alarm.BATTERY: (r"Battery \d is (low|critical)|Low battery", None),
}


@dataclass
class AlarmSpell:
    alarm: Alarm
    start: float
    end: float = math.inf


class Alarms:
    def __init__(self) -> None:
        self._spells: list[AlarmSpell] = []
        self._open: dict[Alarm, AlarmSpell] = {}
        self._has_radio = False

    @property
    def spells(self) -> list[AlarmSpell]:
        """In order, with those of one kind that overlap made into one."""
        merged: list[AlarmSpell] = []
        latest: dict[Alarm, AlarmSpell] = {}
        for spell in sorted(self._spells, key=lambda spell: spell.start):
            before = latest.get(spell.alarm)
            if before and spell.start <= before.end + BLINK_S:
                before.end = max(before.end, spell.end)
            elif spell.end - spell.start >= BLINK_S:
                latest[spell.alarm] = AlarmSpell(spell.alarm, spell.start, spell.end)
                merged.append(latest[spell.alarm])
        return merged

    def hear_text(self, time: float, text: str, lossless: bool) -> None:
        """Over a radio the words for its end may be lost, so there the flags tell how long an alarm lasts."""
        for alarm, (began, ended) in _WORDS.items():
            if re.search(began, text):
                if lossless and (ended or alarm is Alarm.BATTERY):
                    self._set(alarm, True, time)
                elif len(self._spells) < MOST_SPELLS:
                    self._spells.append(AlarmSpell(alarm, time, time + TOLD_S))
            elif lossless and ended and re.search(ended, text):
                self._set(alarm, False, time)

    def hear_flags(self, time: float, kind: str, m: Message) -> None:
        if kind == "FENCE_STATUS":
            self._set(Alarm.FENCE, bool(m.breach_status), time)
        elif kind == "HEARTBEAT":
            critical = m.system_status in (mav.MAV_STATE_CRITICAL, mav.MAV_STATE_EMERGENCY)
            self._set(Alarm.FAILSAFE, critical and not self._open.keys() & {Alarm.BATTERY, Alarm.RADIO}, time)
        elif kind == "SYS_STATUS":
            failed = m.onboard_control_sensors_enabled & ~m.onboard_control_sensors_health
            radio = mav.MAV_SYS_STATUS_SENSOR_RC_RECEIVER
            self._has_radio |= bool(m.onboard_control_sensors_health & radio)
            self._set(Alarm.RADIO, self._has_radio and bool(failed & radio), time)
            self._set(Alarm.BATTERY, bool(failed & mav.MAV_SYS_STATUS_SENSOR_BATTERY), time)

    def _set(self, alarm: Alarm, on: bool, time: float) -> None:
        if on and alarm not in self._open and len(self._spells) < MOST_SPELLS:
            self._open[alarm] = AlarmSpell(alarm, time)
            self._spells.append(self._open[alarm])
        elif not on and alarm in self._open:
            self._open.pop(alarm).end = time
