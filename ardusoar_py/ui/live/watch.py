"""What the live page works out for itself: who is flying, the alarms, the age of each value, and the climb so far."""

import math
import time
from typing import NamedTuple

from ardusoar_py.analysis.climbs import TURNING
from ardusoar_py.analysis.viewer import Moment
from ardusoar_py.control.interrupted import LANDING, TAKING_OFF
from ardusoar_py.control.states import CLIMBING, ON_MISSION
from ardusoar_py.control.way_home import AWAY, LEAST_SPARE
from ardusoar_py.model.alarms import Alarm
from ardusoar_py.model.events import Snapshot, State
from ardusoar_py.model.geo import wrap
from ardusoar_py.model.modes import PILOTS_MODES, Mode
from ardusoar_py.model.report import NEVER

LOW_CHARGE = 20.0  # This is a percentage.
LOW_MOTOR_S = 30.0
STEADY_S = 3.0  # An alarm stays for this long, so that it does not flicker at its threshold.
STRAIGHT_S = 8.0  # A climb by hand is over once the turning has stopped for this long.

# Each value is as old as the last message that carries it. The position's is also as old as the sample.
_MESSAGES = {
    "airspeed": "VFR_HUD",
    "mode": "HEARTBEAT",
    "battery": "SYS_STATUS",
    "wind": "WIND",
    "attitude": "ATTITUDE",
}


def who_flies(moment: Moment) -> str:
    """It is empty when nobody is known to."""
    mode = moment.snapshot.mode
    if mode < 0 or mode == Mode.INITIALISING or not moment.report.aircraft.flying:
        return ""
    if mode in PILOTS_MODES:
        return "pilot"
    steering = moment.snapshot.state not in (*ON_MISSION, State.OBSERVING)
    return "ardusoar" if steering and mode in (Mode.LOITER, Mode.GUIDED) else "autopilot"


class LiveAlarms:
    def __init__(self) -> None:
        self._held_at: dict[Alarm, float] = {}

    def follow(self, now: float, moment: Moment) -> list[Alarm]:
        report = moment.report
        snapshot = moment.snapshot
        failsafes = report.failsafes
        spent = snapshot.motor_left_s is not None and snapshot.motor_left_s < LOW_MOTOR_S
        holds = {
            Alarm.RADIO: failsafes.radio_lost,
            Alarm.FAILSAFE: failsafes.declared,
            Alarm.FENCE: report.fence.breached,
            Alarm.HEIGHT: _is_short_of_height(snapshot) and report.aircraft.flying,
            Alarm.BATTERY: failsafes.battery or spent or bool(report.battery and report.battery.left <= LOW_CHARGE),
        }
        self._held_at |= {alarm: now for alarm, held in holds.items() if held}
        return [alarm for alarm in Alarm if now - self._held_at.get(alarm, NEVER) < STEADY_S]


def _is_short_of_height(snapshot: Snapshot) -> bool:
    """A take-off and a landing have none in hand, and need none."""
    sample = snapshot.sample
    if snapshot.in_hand is None or sample is None or sample.motor_on or snapshot.reason in (LANDING, TAKING_OFF):
        return False
    return snapshot.in_hand < LEAST_SPARE and math.dist(sample.position, snapshot.home or sample.position) > AWAY


class Heard(NamedTuple):
    """When a value last came. The vehicle's clock may stop with its telemetry, so we keep our own too."""

    stamp: object
    time: float
    wall: float

    def age(self, now: float, stepped_wall: float) -> float:
        wall = time.monotonic()
        return max(wall - self.wall, now - self.time + wall - stepped_wall)


def note_arrivals(heard: dict[str, Heard], now: float, moment: Moment) -> dict[str, Heard]:
    """A new record, since another thread may be reading the last."""
    sample = moment.snapshot.sample
    stamps = {"position": sample.time if sample else NEVER}
    if moment.heard_at:
        stamps |= {name: moment.heard_at(kind) for name, kind in _MESSAGES.items()}
    wall = time.monotonic()
    fresh = {name: stamp for name, stamp in stamps.items() if name not in heard or heard[name].stamp != stamp}
    return heard | {name: Heard(stamp, now, wall) for name, stamp in fresh.items() if stamp != NEVER}


class Averager:
    """Where the climb began, whoever is flying it."""

    def __init__(self) -> None:
        self.began: tuple[float, float] | None = None  # These are the time and the height.
        self._turning_from: tuple[float, float] | None = None
        self._turned = 0.0
        self._turned_at = NEVER
        self._last: tuple[float, float] | None = None  # These are the time and the heading.

    def follow(self, now: float, snapshot: Snapshot) -> None:
        sample = snapshot.sample
        if sample is None:
            return
        if self._last is None or now - self._last[0] >= 1.0:
            self._watch_turn(now, sample.heading, sample.alt)
        if sample.motor_on or now - self._turned_at > STRAIGHT_S:
            self._turning_from = None
        if snapshot.state in CLIMBING or snapshot.mode == Mode.THERMAL:
            self.began = self.began or (now, sample.alt)
            self._turning_from = None
        else:
            self.began = self._turning_from if abs(self._turned) > math.tau else None

    def _watch_turn(self, now: float, heading: float, alt: float) -> None:
        then, before = self._last or (NEVER, heading)
        self._last = (now, heading)
        turn = wrap(heading - before)
        if abs(turn) > TURNING * (now - then):
            self._turned = self._turned + turn if self._turning_from else turn
            self._turning_from = self._turning_from or (now, alt)
            self._turned_at = now
