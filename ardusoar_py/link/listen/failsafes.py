"""The heartbeat has one word, CRITICAL, for every failsafe. This gathers what tells them apart."""

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.wire.mavlink import Message, mav
from ardusoar_py.model.report import NEVER, Failsafes
from ardusoar_py.settings.layers import Settings

EXPLAINED_S = 1.0  # We wait this long for a SYS_STATUS to say which failsafe it is.
PATIENT_FROM = (4, 6)  # Older firmware calls the radio lost after any gap of 0.2 s.
RIVAL_S = 10.0  # Another ground station counts as there for this long after its last heartbeat.
GAP_S = 1.3  # On that firmware we wait this long.


class FailsafeSigns:
    def __init__(self, arrivals: Arrivals, settings: Settings, by_radio: bool = False) -> None:
        self._by_radio = by_radio
        self._arrivals = arrivals
        self._settings = settings
        self.radio_silent = False
        self._silent_since = NEVER
        self._critical_since: float | None = None
        self._explained = self._battery = self._internal_error = False
        self._station_at = self._thermal_ended_at = NEVER

    @property
    def rival_station(self) -> bool:
        return self._by_radio and self._arrivals.time - self._station_at < RIVAL_S

    def report(self) -> Failsafes:
        time = self._arrivals.time
        since = self._critical_since
        critical = since is not None and (self._explained or time - since > EXPLAINED_S)
        radio_lost = self.radio_silent and self._settings["THR_FAILSAFE"] == 1
        silent_s = 0.0 if self._by_radio else time - self._station_at
        return Failsafes(critical, self._internal_error, self._battery, radio_lost, silent_s, self._thermal_ended_at)

    def hear_heartbeat(self, m: Message) -> None:
        if m.system_status not in (mav.MAV_STATE_CRITICAL, mav.MAV_STATE_EMERGENCY):
            self._critical_since = None
        elif self._critical_since is None:
            self._critical_since = self._arrivals.time
            self._explained = False

    def hear_status(self, m: Message, firmware: tuple[int, int, int] | None) -> None:
        failed = m.onboard_control_sensors_enabled & ~m.onboard_control_sensors_health
        self._battery = bool(failed & mav.MAV_SYS_STATUS_SENSOR_BATTERY)
        time = self._arrivals.time
        silent = bool(failed & mav.MAV_SYS_STATUS_SENSOR_RC_RECEIVER)
        if not silent or self._silent_since == NEVER:
            self._silent_since = time if silent else NEVER
        hasty = firmware is not None and firmware < PATIENT_FROM and self._critical_since is None
        self.radio_silent = silent and (not hasty or time - self._silent_since >= GAP_S)
        self._internal_error = bool(m.errors_count1 or m.errors_count2)
        self._explained = True

    def hear_station(self, system: int) -> None:
        """A heartbeat that the autopilot has passed on."""
        if self.is_station(system):
            self._station_at = self._arrivals.time

    def is_station(self, system: int) -> bool:
        return system == self._settings.station_id

    def hear_text(self, text: str) -> None:
        if text.startswith("Soaring:") and ", restoring" in text:
            self._thermal_ended_at = self._arrivals.time
