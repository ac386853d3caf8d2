"""Orbiting in LOITER, through ardusoar.lua on the autopilot. That file describes the protocol."""

import math
from enum import IntEnum, IntFlag
from importlib.resources import files

from ardusoar_py.link.listen.arrivals import Arrivals
from ardusoar_py.link.listen.parameters import Parameters
from ardusoar_py.link.listen.steering import Steering
from ardusoar_py.link.steer import older_scripts
from ardusoar_py.link.wire.mavlink import Message, Outbox, mav
from ardusoar_py.model.geo import Frame
from ardusoar_py.model.modes import Mode
from ardusoar_py.model.orders import Orbit
from ardusoar_py.model.report import NEVER, Edition, Ending, Script

COMMAND = mav.MAV_CMD_USER_1
PROTOCOL = 1
BORROWED = ("WP_LOITER_RAD", "AIRSPEED_CRUISE", "SOAR_CRSE_ARSPD")
LENT_IN_ORBIT = (
    *("MIS_RESTART", "USE_REV_THRUST", "TECS_OPTIONS", "AVD_F_RCVRY", "ARSPD_USE", "ARSPD2_USE"),
    *("FLIGHT_OPTIONS", "THROTTLE_NUDGE", "MIN_GROUNDSPEED", "STALL_PREVENTION", "SOAR_ALT_CUTOFF", "CAM_AUTO_ONLY"),
)
WORDS = 32959  # This is the type of a TUNNEL payload that the script says aloud.
# A report's last number packs its last ending's code and its count of endings, in these units.
ENDING = 32
ENDINGS = 512
HELLO_S = 1.0
LOOK_AGAIN_S = 5.0
LATE_S = 3.5
GONE_S = 30.0  # The script is gone after this long with no answer. Where there is none, the firmware says so at once.
UNANSWERED = 8


class Sign(IntFlag):
    """What a report says besides, in its last number. The first release's script sets none."""

    OUT_OF_RANGE = 1
    FAILSAFE_NEAR = 2
    LOANS = 4
    GUARDS = 8
    LEASES = 16
    SURVEYS = 32768


class Action(IntEnum):
    HELLO = 0
    CRUISE = 1
    BEGIN = 2
    STEER = 3
    HAND_BACK = 4
    LET_GO = 5
    GUARD = 6
    STOP_MOTOR = 7


def script_source() -> str:
    return files("ardusoar_py.link.steer").joinpath("ardusoar.lua").read_text(encoding="utf-8")


def _edition_of(signs: int) -> Edition:
    if signs & Sign.SURVEYS.value:
        return Edition.SURVEYS
    if signs & Sign.LEASES.value:
        return Edition.LEASES
    return Edition.GUARDS if signs & Sign.GUARDS.value else Edition.FIRST


class ScriptLink:
    def __init__(self, outbox: Outbox, arrivals: Arrivals, parameters: Parameters, steering: Steering) -> None:
        self._outbox = outbox
        self._arrivals = arrivals
        self._parameters = parameters
        self._steering = steering
        self._edition: Edition | None = None
        self._signs = 0  # These are from its last report.
        self._ending: Ending | None = None
        self._sent_at = self._ended_at = self._lent_at = NEVER
        self._loans_lost = False
        self._unanswered = 0
        self._asking_since = self._ignored_s = self._time = 0.0
        self._cruise_speed = 0.0
        self._about = (0, 0)

    def report(self) -> Script:
        late = self._unanswered >= UNANSWERED and self._arrivals.time - self._asking_since > LATE_S
        answering = bool(self._edition) and not late
        near = bool(self._edition and self._signs & Sign.FAILSAFE_NEAR.value)
        return Script(
            self._edition,
            answering=answering,
            ending=self._ending,
            ended_at=self._ended_at,
            failsafe_near=near,
            out_of_range=answering and not near and bool(self._signs & Sign.OUT_OF_RANGE.value),
            loans_lost=self._loans_lost,
        )

    def hear_report(self, m: Message) -> None:
        values = (m.param4, m.param5, m.param6)
        if m.command != COMMAND or m.param1 != PROTOCOL or not all(map(math.isfinite, (*values, m.param7))):
            return
        signs = int(m.param7)
        code = signs % ENDINGS // ENDING
        if self._edition and signs // ENDING != self._signs // ENDING and 0 < code <= max(Ending):
            self._ended(Ending(code))
        self._signs = signs
        self._edition = _edition_of(signs)
        self._unanswered = 0
        self._ignored_s = 0.0
        self._steering.hear_script(m.param2 == 1, m.param3)
        self._parameters.borrowed = frozenset(BORROWED + LENT_IN_ORBIT if signs & Sign.LOANS.value else BORROWED)
        if not self._loans_lost:
            for name, value in zip(BORROWED, values, strict=True):
                self._parameters.learn(name, value)

    def hear_text(self, text: str) -> None:
        if self._signs & Sign.LEASES.value:
            return
        if ending := older_scripts.ending_in(text):
            self._ended(ending)
            self._signs |= Sign.FAILSAFE_NEAR.value * (ending is Ending.FAILSAFE_NEAR)  # Its report comes later.
        elif older_scripts.has_restarted(text):
            self._loans_lost |= self._arrivals.time - self._lent_at < GONE_S

    def hear_ack(self, m: Message) -> None:
        if m.command == COMMAND:  # The script would have kept the firmware from answering.
            self._gone()

    def maintain(self) -> None:
        time = self._arrivals.time
        # Silence counts against the script only while the autopilot answers our other questions.
        if self._unanswered and self._arrivals.age("PARAM_VALUE") < LATE_S:
            self._ignored_s += min(time - self._time, 1.0)
        self._time = time
        if self._ignored_s > GONE_S:
            self._gone()
        if time - self._sent_at >= (LOOK_AGAIN_S if self._edition is Edition.NONE else HELLO_S):
            self.send(Action.HELLO)

    def cruise(self, airspeed: float | None) -> None:
        airspeed = airspeed or 0.0
        due = airspeed and self._arrivals.time - self._sent_at >= HELLO_S / 2
        if due or abs(airspeed - self._cruise_speed) > 0.5:
            self._cruise_speed = airspeed
            self.send(Action.CRUISE, airspeed=airspeed)

    def say(self, text: bytes) -> bool:
        """Has the autopilot say it, so that it reaches the handset and the OSD. False if this script cannot."""
        if not (self._edition and self._signs & Sign.LEASES.value) or self._unanswered >= UNANSWERED:
            return False
        self._outbox.send(mav.MAVLink_tunnel_message(*self._outbox.target, WORDS, len(text), text.ljust(128, b"\0")))
        return True

    def describe(self, interrupted: int, climbing: bool) -> None:
        """What each order says besides. The first release's script does not read it."""
        self._about = (0 if interrupted == Mode.AUTO else interrupted, int(climbing))

    def orbit(self, action: Action, orbit: Orbit, frame: Frame, floor: float) -> None:
        lat, lon = frame.to_global(orbit.north, orbit.east)
        radius = orbit.radius if orbit.clockwise else -orbit.radius
        self.send(action, radius, orbit.airspeed or 0.0, (round(lat * 1e7), round(lon * 1e7)), floor)

    def send(
        self, action: Action, radius: float = 0, airspeed: float = 0, centre: tuple[int, int] = (0, 0), floor: float = 0
    ) -> None:
        if not self._unanswered:
            self._asking_since = self._arrivals.time
        self._sent_at = self._arrivals.time
        self._unanswered += 1
        if radius or airspeed or action is Action.GUARD:
            self._lent_at = self._sent_at
        self._outbox.command_at(COMMAND, (action, self._sent_at, radius, airspeed), *centre, floor, self._about)

    def _ended(self, ending: Ending) -> None:
        self._ending = ending
        self._ended_at = self._arrivals.time

    def _gone(self) -> None:
        self._edition = Edition.NONE
        self._parameters.borrowed = frozenset()
