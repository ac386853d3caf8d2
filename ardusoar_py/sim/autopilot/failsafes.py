"""What the stand-in does on losing the radio or the ground station, on a low battery, and near other traffic."""

import math

from ardusoar_py.model.geo import Point, bearing, offset
from ardusoar_py.model.mission import LAND_START
from ardusoar_py.model.modes import Mode
from ardusoar_py.sim.aircraft.battery import Pack
from ardusoar_py.sim.autopilot.firmware import Firmware
from ardusoar_py.sim.autopilot.reasons import Reason

RADIO_GONE_S = 1.0
RADIO_SURE_S = 0.2
STATION_BACK_S = 1.5
LOW_FOR_S = 10.0
THREAT_NEAR = 300.0
THREAT_KEPT_S = 5.0

_SELF_FLYING = (Mode.AUTO, Mode.GUIDED, Mode.AVOID_ADSB)  # These go on through a long failsafe whose action is 0.
_BY_ITSELF = (*_SELF_FLYING, Mode.LOITER, Mode.THERMAL)  # These go on through a short one.
_SHORT_ACTIONS = {2: Mode.FBWA, 4: Mode.FBWB}
_LONG_ACTIONS = {1: Mode.RTL, 2: Mode.FBWA, 4: Mode.AUTO}
_AVOIDANCE = {2: Mode.AVOID_ADSB, 3: Mode.AVOID_ADSB, 4: Mode.AVOID_ADSB, 5: Mode.RTL, 6: Mode.LOITER}


class SimulatedFailsafes:
    def __init__(self, firmware: Firmware, battery: Pack) -> None:
        self._firmware = firmware
        self.battery = battery
        self.boot()

    def boot(self) -> None:
        self.radio_lost = self.battery_low = False
        self._short: tuple[float, int] | None = None  # This has when it began, and the mode that it found.
        self._long: Reason | None = None
        self._low_since: dict[str, float] = {}
        self._acted_on: set[str] = set()
        self._threat: tuple[float, Point] = (-math.inf, (0.0, 0.0))
        self._avoiding_from: int | None = None

    @property
    def critical(self) -> bool:
        return bool(self._short or self._long or self.battery_low or self._avoiding_from is not None)

    def hear_traffic(self, place: Point) -> None:
        if math.dist(place, self._firmware.position) < THREAT_NEAR:
            self._threat = (self._firmware.time, place)

    def step(self) -> None:
        firmware = self._firmware
        silent_s = firmware.time - firmware.radio_heard_at
        self.radio_lost = firmware.parameters["THR_FAILSAFE"] == 1 and silent_s > RADIO_GONE_S + RADIO_SURE_S - 0.01
        self._check_short()
        self._check_long(silent_s)
        self._check_battery()
        if firmware.parameters["AVD_ENABLE"]:
            self._check_traffic()

    def _check_short(self) -> None:
        firmware = self._firmware
        action = firmware.parameters["FS_SHORT_ACTN"]
        mode = firmware.mode
        if self.radio_lost and action != 3 and not (self._short or self._long or firmware.on_final):
            self._short = (firmware.time, mode)
            goes_on = mode in (Mode.CIRCLE, Mode.RTL, Mode.TAKEOFF) or (mode in _BY_ITSELF and action == 0)
            if not (goes_on or (mode == Mode.AUTO and firmware.landing)):
                firmware.set_mode(_SHORT_ACTIONS.get(int(action), Mode.CIRCLE), Reason.RADIO_LOST)
            firmware.on_text("RC Short Failsafe On")
        elif self._short and not self.radio_lost:
            (_, found) = self._short
            self._short = None
            firmware.on_text("Short Failsafe Cleared")
            if firmware.reason is Reason.RADIO_LOST:
                firmware.set_mode(found, Reason.RADIO_BACK)

    def _check_long(self, radio_silent_s: float) -> None:
        firmware = self._firmware
        values = self._firmware.parameters
        station_silent_s = firmware.time - firmware.station_heard_at
        timeout = values["FS_LONG_TIMEOUT"]
        if self._long:
            back = not self.radio_lost if self._long is Reason.RADIO_LOST else station_silent_s < STATION_BACK_S
            self._long = None if back else self._long
        elif not firmware.on_final:
            watched = values["FS_GCS_ENABL"] in (1, 2) or (values["FS_GCS_ENABL"] and firmware.mode == Mode.AUTO)
            if self.radio_lost and (firmware.time - self._short[0] if self._short else radio_silent_s) > timeout:
                self._begin_long(Reason.RADIO_LOST)
            elif watched and firmware.station_heard_at and station_silent_s > timeout:
                self._begin_long(Reason.STATION_LOST)

    def _begin_long(self, reason: Reason) -> None:
        firmware = self._firmware
        self._long = reason
        self._short = None
        mode = firmware.mode
        wanted = _LONG_ACTIONS.get(int(firmware.parameters["FS_LONG_ACTN"]), mode if mode in _SELF_FLYING else Mode.RTL)
        if not ((mode == Mode.AUTO and firmware.landing) or (mode == Mode.RTL and wanted != Mode.AUTO)):
            firmware.set_mode(wanted, reason)
        firmware.on_text(f"{'GCS' if reason is Reason.STATION_LOST else 'RC Long'} Failsafe On")

    def _check_battery(self) -> None:
        firmware = self._firmware
        values = self._firmware.parameters
        for level in ("LOW", "CRT"):
            if not (firmware.armed and self.battery.is_below(level, values)):
                self._low_since.pop(level, None)
            elif firmware.time - self._low_since.setdefault(level, firmware.time) > LOW_FOR_S:
                self.battery_low = True
                if level not in self._acted_on:
                    self._acted_on.add(level)
                    self._act_on_battery(values[f"BATT_FS_{level}_ACT"])

    def _act_on_battery(self, action: float) -> None:
        firmware = self._firmware
        firmware.on_text("Battery 1 is low")
        start = next((at for at, item in enumerate(firmware.mission) if item.command == LAND_START), 0)
        if action not in (1, 2) or firmware.on_final:
            return
        if action == 2 and firmware.set_item(start):
            firmware.set_mode(Mode.AUTO, Reason.BATTERY)
        else:
            firmware.set_mode(Mode.RTL, Reason.BATTERY)

    def _check_traffic(self) -> None:
        firmware = self._firmware
        values = self._firmware.parameters
        (heard_at, place) = self._threat
        near = firmware.time - heard_at < THREAT_KEPT_S
        before = self._avoiding_from
        if near and before is None:
            self._avoiding_from = firmware.mode
            if (mode := _AVOIDANCE.get(int(values["AVD_F_ACTION"]))) and not firmware.on_final:
                firmware.set_mode(mode, Reason.AVOIDING)
            if firmware.mode == Mode.AVOID_ADSB:
                firmware.target = offset(firmware.position, bearing(place, firmware.position), 1000)
        elif before is not None and not near:
            self._avoiding_from = None
            recovery = values["AVD_F_RCVRY"]
            if firmware.reason is not Reason.AVOIDING or recovery == 0:
                return
            if recovery == 3 and before != Mode.AUTO:
                firmware.target = firmware.position
            else:
                firmware.set_mode(Mode.RTL if recovery == 2 else before, Reason.AVOIDED)
