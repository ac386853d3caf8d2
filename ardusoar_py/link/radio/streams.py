"""The streams on a radio, where one that comes too often does as much harm as one that comes too seldom."""

from itertools import cycle

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.listen.steering import TARGET
from ardusoar_py.link.listen.streams import ASK_ANYWAY_S, EXTRAS, NOT_ALWAYS_SENT, TERRAIN_ON_REQUEST, Streams
from ardusoar_py.link.radio.gears import Gears
from ardusoar_py.link.radio.meter import Meter
from ardusoar_py.link.radio.ration import Ration
from ardusoar_py.link.wire.mavlink import Outbox, mav
from ardusoar_py.model.report import FADE_S, NEVER, Report

FAST = ("ATTITUDE", "GLOBAL_POSITION_INT", "VFR_HUD", "HEARTBEAT", TARGET)
SLOW = {
    **dict.fromkeys(("SYS_STATUS", "MISSION_CURRENT", "RC_CHANNELS", "WIND", "EXTENDED_SYS_STATE"), 1.0),
    **{"FENCE_STATUS": 1.0, "EKF_STATUS_REPORT": 0.5, "TERRAIN_REPORT": 0.5, "HOME_POSITION": 0.1},
}
# These are for a ground station's screen.
SHOWN = {"NAV_CONTROLLER_OUTPUT": 0.5, "GPS_RAW_INT": 0.25, "BATTERY_STATUS": 0.2, "SYSTEM_TIME": 0.1}
# The firmware sends each of these once a second unless told otherwise, which would alone fill a small radio.
SPARE = """
    RAW_IMU SCALED_IMU2 SCALED_IMU3 SCALED_PRESSURE SCALED_PRESSURE2 SCALED_PRESSURE3 AIRSPEED POWER_STATUS MCU_STATUS
    MEMINFO GPS_RTK GPS2_RAW GPS2_RTK LOCAL_POSITION_NED RC_CHANNELS_SCALED RC_CHANNELS_RAW SERVO_OUTPUT_RAW SIMSTATE
    AHRS AHRS2 RPM AOA_SSA PID_TUNING ESC_TELEMETRY_1_TO_4 EFI_STATUS RANGEFINDER DISTANCE_SENSOR OPTICAL_FLOW VIBRATION
""".split()  # noqa: SIM905
SPARE_HZ = (1 / 17, 1 / 23)  # Streams of one rate are sent in one burst, so these are split.
SLACK = 0.15  # A count may be off by this share.
LEAST_SPAN_S = 4.0
HEEDED_S = 1.0  # Frames at the old rate may still be on their way for this long.


class RadioStreams(Streams):
    def __init__(self, outbox: Outbox, arrivals: Arrivals, needs: tuple[str, ...], meter: Meter, ration: Ration):
        super().__init__(outbox, arrivals, needs, FADE_S)
        self._gears = Gears(meter)
        self._ration = ration
        self._geared = {*FAST, *(EXTRAS[need][0] for need in needs)}
        self._rates = dict.fromkeys(FAST, 0.0) | SLOW | SHOWN | dict(zip(SPARE, cycle(SPARE_HZ)))
        self.counts = dict.fromkeys(self._rates, 0)
        self._asked = dict.fromkeys(self._rates, NEVER)
        self._counted_from = dict.fromkeys(self._rates, NEVER)
        self._due = {*SLOW, *SHOWN}
        self._stations_own: set[int] = set()

    @property
    def interval_s(self) -> float:
        return 1 / self._gears.rate

    def set_rate(self, name: str, rate: float | None) -> None:
        """Any faster rate is that of the gear."""
        if rate:
            self._geared.add(name)
        elif name not in FAST:
            self._geared.discard(name)

    def leave_to_station(self, number: int) -> None:
        """A ground station has asked for this stream by name. It may have it faster, while the link has room."""
        self._stations_own.add(number)

    def maintain(self, report: Report, needs_origin: bool) -> None:
        time = self._arrivals.time
        gears = self._gears
        gears.shift(time, may_rise=report.aircraft.parameters_read)
        self._ration.halved = gears.strained
        if gears.strained:
            self._stations_own.clear()
        old_firmware = (report.aircraft.firmware or (0,)) < TERRAIN_ON_REQUEST
        for name, before in self._rates.items():
            rate = self._rates[name] = gears.rate if name in self._geared else SLOW.get(name, before)
            if rate != before or self._is_wrong(name, rate):
                self._due.add(name)
            if name in self._due and not (name == "TERRAIN_REPORT" and old_firmware) and self._ration.take(1):
                self._due.remove(name)
                self._ask(name)
                self._counted_from[name] = time + HEEDED_S
        if time - self._checked >= LEAST_SPAN_S / 2:
            self._checked = time
            self._ask_for_facts(report, needs_origin)

    def _is_wrong(self, name: str, rate: float) -> bool:
        time = self._arrivals.time
        count = self.counts[name]
        span = time - self._counted_from[name]
        expected = rate * span
        unbegun = not 0 < span < float("inf")
        over = span >= max(LEAST_SPAN_S, 3 / rate)
        if unbegun or over:
            self.counts[name] = 0
            self._counted_from[name] = max(time, self._counted_from[name])
        if unbegun:
            return False
        if count > (1 + SLACK) * expected + 1.5:
            return getattr(mav, f"MAVLINK_MSG_ID_{name}") not in self._stations_own
        needed = name in self._geared or name in SLOW
        may_ask = name not in NOT_ALWAYS_SENT or name == TARGET or time - self._asked[name] > ASK_ANYWAY_S
        least = (1 - SLACK) * expected - (0.5 if name in self._geared else 1.5)
        return over and needed and may_ask and count < least
