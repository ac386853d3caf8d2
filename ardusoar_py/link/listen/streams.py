"""Asking for telemetry, and asking again when a ground station or a reboot has reset it."""

import math

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.wire.mavlink import Outbox, mav
from ardusoar_py.model.report import Report

RATES = {
    "HEARTBEAT": 5.0,  # At this rate, a lost heartbeat hides a takeover for no longer than a step.
    "ATTITUDE": 5.0,
    "GLOBAL_POSITION_INT": 5.0,
    "VFR_HUD": 5.0,
    "SYS_STATUS": 2.0,
    "EKF_STATUS_REPORT": 2.0,
    "MISSION_CURRENT": 2.0,
    "RC_CHANNELS": 2.0,
    "WIND": 1.0,
    "EXTENDED_SYS_STATE": 1.0,
    "POSITION_TARGET_GLOBAL_INT": 1.0,
    "FENCE_STATUS": 2.0,
    "TERRAIN_REPORT": 1.0,
    "HOME_POSITION": 0.2,
}
EXTRAS = {"accel": ("RAW_IMU", 5.0), "rpm": ("RPM", 5.0)}
NOT_ALWAYS_SENT = {"FENCE_STATUS", "TERRAIN_REPORT", "RPM", "HOME_POSITION", "POSITION_TARGET_GLOBAL_INT"}
TERRAIN_ON_REQUEST = (4, 6)  # Older firmware answers each request with a complaint on the pilot's screen.
CHECK_S = 2.0
STOPPED_S = 0.5
ASK_ANYWAY_S = 20.0
SAMPLED = ("ATTITUDE", "GLOBAL_POSITION_INT", "VFR_HUD")
# As a ground station begins a download, every stream can stall for seconds. A request is still answered at once.
FETCHED = (
    *SAMPLED,
    *("SYS_STATUS", "EKF_STATUS_REPORT", "MISSION_CURRENT"),
    *("HEARTBEAT", "RC_CHANNELS", "EXTENDED_SYS_STATE", "POSITION_TARGET_GLOBAL_INT"),
)
OVERDUE = 2.5  # A stream is overdue after this many intervals.
# How old each stream that we cannot do without may be.
STALE_S = {
    **dict.fromkeys(("GLOBAL_POSITION_INT", "ATTITUDE", "VFR_HUD", "HEARTBEAT"), 1.7),
    **dict.fromkeys(("SYS_STATUS", "EKF_STATUS_REPORT", "MISSION_CURRENT", "EXTENDED_SYS_STATE"), 6.0),
}


class Streams:
    def __init__(self, outbox: Outbox, arrivals: Arrivals, needs: tuple[str, ...], fade_s: float = 0.0) -> None:
        self._outbox = outbox
        self._arrivals = arrivals
        self._oldest = {name: seconds + fade_s for name, seconds in STALE_S.items()}
        self._rates = RATES | dict(EXTRAS[need] for need in needs)
        self.counts = dict.fromkeys(self._rates, 0)  # They count from the last check.
        self._asked = dict.fromkeys(self._rates, -math.inf)
        self._fetched = dict.fromkeys(FETCHED, -math.inf)
        self._checked = self._fresh_until = -math.inf
        self._version_asks = 0

    @property
    def interval_s(self) -> float:
        """Between two positions."""
        return 1 / RATES["GLOBAL_POSITION_INT"]

    def set_rate(self, name: str, rate: float | None) -> None:
        """Change a stream's rate; None is its usual one."""
        rate = rate or RATES[name]
        if self._rates[name] != rate:
            self._rates[name] = rate
            self._ask(name)

    def missing(self) -> tuple[str, ...]:
        arrivals = self._arrivals
        if arrivals.time <= self._fresh_until:
            return ()
        self._fresh_until = min([arrivals.at(name) + oldest for name, oldest in self._oldest.items()])
        stale = arrivals.time > self._fresh_until
        return tuple(name for name, oldest in self._oldest.items() if arrivals.age(name) > oldest) if stale else ()

    def maintain(self, report: Report, needs_origin: bool) -> None:
        arrivals = self._arrivals
        span = arrivals.time - self._checked
        self._fetch_overdue()
        # With every stream gone our clock crawls, so waiting for the next check could take ten seconds.
        stopped = arrivals.age("GLOBAL_POSITION_INT") > STOPPED_S and min(arrivals.age("ATTITUDE"), span) > STOPPED_S
        stopped = stopped and arrivals.time - self._asked["ATTITUDE"] >= CHECK_S
        if span < CHECK_S and not stopped:
            return
        self._checked = arrivals.time
        for name, rate in self._rates.items():
            waited = arrivals.time - self._asked[name]
            share = self.counts[name] / (rate * span)
            # A check spans only a message or two of a slow stream, so that must also be overdue.
            slow = stopped or (share < 0.7 if rate >= 5 else share < 0.45 and arrivals.age(name) > 0.9 / rate)
            if name == "TERRAIN_REPORT" and (report.aircraft.firmware or (0,)) < TERRAIN_ON_REQUEST:
                slow = False
            if slow and (waited > ASK_ANYWAY_S or name not in NOT_ALWAYS_SENT or rate >= 10):
                self._ask(name)
            self.counts[name] = 0
        self._ask_for_facts(report, needs_origin)

    def fetch_a_sample(self) -> None:
        """It brings the time, without which we cannot tell how overdue the streams are."""
        for name in SAMPLED:
            self._fetch(name)

    def _ask_for_facts(self, report: Report, needs_origin: bool) -> None:
        """These are not streamed, or too seldom to wait for."""
        if report.place.home is None:
            self._outbox.command(mav.MAV_CMD_REQUEST_MESSAGE, mav.MAVLINK_MSG_ID_HOME_POSITION)
        if needs_origin and report.place.origin_amsl is None:
            self._outbox.command(mav.MAV_CMD_REQUEST_MESSAGE, mav.MAVLINK_MSG_ID_GPS_GLOBAL_ORIGIN)
        if report.aircraft.firmware is None and self._version_asks < 20:
            self._version_asks += 1
            self._outbox.command(mav.MAV_CMD_REQUEST_MESSAGE, mav.MAVLINK_MSG_ID_AUTOPILOT_VERSION)

    def _fetch_overdue(self) -> None:
        time = self._arrivals.time
        for name in FETCHED:
            heard = self._arrivals.at(name)
            due = max(heard, self._fetched[name]) + max(STOPPED_S, OVERDUE / self._rates[name])
            if heard >= 0 and time >= due:
                self._fetch(name)

    def _fetch(self, name: str) -> None:
        self._fetched[name] = self._arrivals.time
        self._outbox.command(mav.MAV_CMD_REQUEST_MESSAGE, getattr(mav, f"MAVLINK_MSG_ID_{name}"))

    def _ask(self, name: str) -> None:
        self._asked[name] = self._arrivals.time
        number = getattr(mav, f"MAVLINK_MSG_ID_{name}")
        self._outbox.command(mav.MAV_CMD_SET_MESSAGE_INTERVAL, number, 1e6 / self._rates[name])
