"""What the autopilot has told us, apart from where the aircraft is."""

import math
from dataclasses import dataclass, field
from enum import Enum, IntEnum

from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.mission import Item


class Mode(IntEnum):
    MANUAL = 0
    CIRCLE = 1
    STABILIZE = 2
    TRAINING = 3
    ACRO = 4
    FBWA = 5
    FBWB = 6
    CRUISE = 7
    AUTOTUNE = 8
    AUTO = 10
    RTL = 11
    LOITER = 12
    TAKEOFF = 13
    AVOID_ADSB = 14
    GUIDED = 15
    INITIALISING = 16
    THERMAL = 24


def mode_name(number: int) -> str:
    try:
        return Mode(number).name
    except ValueError:
        return f"mode {number}"


class Switch(IntEnum):
    """Auxiliary function 88."""

    LOW = 0  # no soaring
    MIDDLE = 1  # ours
    HIGH = 2  # the firmware's own


class Control(Enum):
    """Who is steering."""

    MISSION = "mission"
    OURS = "ours"
    OTHER = "other"
    UNSURE = "unsure"  # in LOITER or GUIDED, with no word yet of whose it is


@dataclass(slots=True)
class Vehicle:
    """The link keeps this up to date; the pilot only reads it. Times are on the vehicle's clock."""

    time: float = 0.0
    heard: dict[str, float] = field(default_factory=dict)  # when each kind of message last came
    silent: bool = False
    firmware: tuple[int, int, int] | None = None
    mavlink2: bool = True

    mode: int = Mode.INITIALISING
    mode_count: int = 0  # goes up whenever the mode has, or may have, changed
    control: Control = Control.OTHER
    refusal: str | None = None  # set for one step when a command has failed for good
    armed: bool = False
    flying: bool = False
    vtol: bool = False
    failsafe: bool = False
    internal_error: bool = False  # shows as a failsafe does, until a reboot
    switch: Switch | None = None
    script_let_go_at: float = -math.inf  # when it last went back to AUTO by itself
    rival: bool = False  # an older copy of the service is on the link
    script: bool | None = None  # whether our script answers; None until known

    airspeed_present: bool = False
    airspeed_used: bool = False
    airspeed_healthy: bool = False
    airspeed_frozen: bool = False
    gps_healthy: bool = False
    ekf_healthy: bool = False
    slow_streams: bool = False
    upset: str = ""  # the last break in position or height, and when
    upset_time: float = -math.inf

    frame: Frame | None = None
    home: Point | None = None
    parameters_read: bool = False
    mission: tuple[Item, ...] | None = None  # None while it is being read
    mission_index: int = 0
    fence: tuple[Item, ...] | None = None
    fence_enabled: bool = False
    fence_breached: bool = False

    def age(self, message: str) -> float:
        return self.time - self.heard.get(message, -math.inf)
