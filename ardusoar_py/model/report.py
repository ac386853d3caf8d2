"""What the autopilot has told us, as it stood at one step. Times are on the vehicle's clock."""

import math
from enum import Enum, IntEnum
from typing import TYPE_CHECKING, NamedTuple

from ardusoar_py.model.geo import Frame, Point
from ardusoar_py.model.glide_cone import Havens
from ardusoar_py.model.mission import Item, Progress
from ardusoar_py.model.modes import Mode, Switch

if TYPE_CHECKING:  # Loading numpy is slow.
    from ardusoar_py.model.terrain import Terrain

NEVER = -math.inf
FADE_S = 2.0  # A telemetry radio may fall silent for this long, and a climb goes on.

Target = tuple[int, int, float]  # A target is lat and lon in 1e-7 degrees, and a height above sea level.


class Aim(Enum):
    """What GUIDED is flying to."""

    UNKNOWN = "unknown"
    MARKED = "a target with our mark"
    UNMARKED = "any other target"


class Sighting(NamedTuple):
    """The mode and its target at one instant."""

    time: float = 0.0
    mode: int = Mode.INITIALISING
    changes: int = 0  # It goes up whenever the mode has changed, or may have.
    aim: Aim = Aim.UNKNOWN
    target: Target | None = None
    script_holds: bool | None = None  # It is None until the script has spoken of this mode.
    resumes: int | None = None  # This is the mode that a marked target says it has interrupted.
    return_accepted: bool = False  # The autopilot has just accepted our change of mode.


class LinkHealth(NamedTuple):
    silent: bool = False
    mavlink2: bool = True
    missing: tuple[str, ...] = ()  # These streams have stopped.
    slow: bool = False
    senior_copy: bool = False  # An older copy of the service is on the link.
    listened: bool = True  # We have listened for long enough to know that.
    watched: bool = False  # The autopilot takes our heartbeats for its ground station's.
    by_radio: bool = False  # We are on the ground, and stand in for that ground station.
    delay_s: float = 0.0  # The radio adds this long between a reading and our answer to it.
    rival_station: bool = False  # Another station's heartbeats would keep the failsafe from firing.

    @property
    def late_s(self) -> float:
        """How much later than on board an answer may come."""
        return self.delay_s + FADE_S * self.by_radio


class Aircraft(NamedTuple):
    firmware: tuple[int, int, int] | None = None
    parameters_read: bool = False
    armed: bool = False
    flying: bool = False
    vtol: bool = False
    board: str = ""  # This is the autopilot's serial number, where it gives one.


class Battery(NamedTuple):
    """NaN where the autopilot does not measure it."""

    volts: float = math.nan
    amps: float = math.nan
    left: float = math.nan  # This is in percent.


class Sensors(NamedTuple):
    airspeed_present: bool = False
    airspeed_used: bool = False
    airspeed_healthy: bool = False
    airspeed_frozen: bool = False
    gps_healthy: bool = False
    ekf_healthy: bool = False
    airspeed_estimated: bool = False  # The owner flies with no sensor, by ground speed less wind.

    @property
    def airspeed_trusted(self) -> bool:
        return self.airspeed_estimated or (self.airspeed_used and self.airspeed_healthy and not self.airspeed_frozen)


class Upset(NamedTuple):
    """The last break in position or height."""

    time: float = NEVER
    what: str = ""


class Place(NamedTuple):
    frame: Frame | None = None
    here: Point | None = None
    home: Point | None = None
    upset: Upset = Upset()
    origin_amsl: float | None = None
    terrain_known: bool = False
    track: float = 0.0
    havens: Havens | None = None
    terrain: tuple["Terrain", ...] = ()  # This is the ground all round, with the best source first.
    surveying: bool = False  # The autopilot has terrain, and its first answers are on their way.


class Failsafes(NamedTuple):
    critical: bool = False  # This is the heartbeat's one word for every failsafe.
    internal_error: bool = False  # It shows as critical, until a reboot.
    battery: bool = False  # This also shows as critical, even if it only warns.
    radio_lost: bool = False
    station_silent_s: float = 0.0  # It is infinite if we have never heard the ground station.
    thermal_ended_at: float = NEVER  # THERMAL last restored the mode before it at this time.

    @property
    def declared(self) -> bool:
        """Whether the autopilot reports one. The battery's does not count, since it shows until a reboot."""
        return self.critical and not self.battery

    @property
    def in_force(self) -> bool:
        """Whether a failsafe has acted, or is about to."""
        return self.declared or self.radio_lost


class Radio(NamedTuple):
    switch: Switch | None = None
    chose: int | None = None  # This is the mode that the mode switch has just been moved to.
    stick_moved: bool = False  # Only the roll and pitch sticks count.
    nudge: float = 0.0  # The throttle stick is this far above half, from 0 to 1.
    held_low: bool = False  # We have put the soaring switch low, to free the motor.
    unclaimed: bool = False  # The radio has no soaring switch, and we have not yet set it.
    ours_to_return: bool = False  # We moved the switch from high, and nobody has moved it since.


class Mission(NamedTuple):
    items: tuple[Item, ...] | None = None  # It is None while they are being read.
    progress: Progress = Progress()


class Geofence(NamedTuple):
    enabled: bool = False  # The fence is on now, or will come on by itself later.
    breached: bool = False
    items: tuple[Item, ...] | None = None
    on: bool = False


class Edition(IntEnum):
    """Which script is on board. Each can do all that those before it can."""

    NONE = 0
    FIRST = 1  # It moves a LOITER, and hands back if we fall silent.
    GUARDS = 2  # It keeps failsafes as they are in AUTO, and guards a GUIDED too.
    LEASES = 3  # It says by a code why it ended an orbit, and gives back what it borrowed even as it dies.
    SURVEYS = 4  # It keeps the camera from firing in our orbits.


class Ending(IntEnum):
    """Why the script ended an orbit unasked, under its own codes."""

    SERVICE_SILENT = 1
    FAILSAFE_NEAR = 2
    FLOOR = 3
    ORBIT_RESTORED = 4
    ERROR = 5
    STOPPED = 6

    @property
    def words(self) -> str:
        return self.name.lower().replace("_", " ")


class Script(NamedTuple):
    edition: Edition | None = None  # It is None until it is known.
    answering: bool = False
    ending: Ending | None = None  # This is the last ending.
    ended_at: float = NEVER
    failsafe_near: bool = False  # The script has seen the radio or the ground station go.
    out_of_range: bool = False  # That failsafe has run its course, and the mission goes on.
    loans_lost: bool = False  # An older script has restarted with values of ours in place of the owner's.

    @property
    def present(self) -> bool:
        return bool(self.edition)

    @property
    def guards(self) -> bool:
        return self.is_at_least(Edition.GUARDS)

    @property
    def leases(self) -> bool:
        return self.is_at_least(Edition.LEASES)

    def is_at_least(self, edition: Edition) -> bool:
        return (self.edition or Edition.NONE) >= edition


class Sent(NamedTuple):
    """What became of our own commands."""

    moved_at: float = NEVER  # The last order that set a GUIDED target came at this time.
    returned_at: float = NEVER  # The last order that asked for the interrupted mode came at this time.
    entry_refused: bool = False
    return_refused: bool = False


class Report(NamedTuple):
    time: float = 0.0
    seen: Sighting = Sighting()
    meanwhile: tuple[Sighting, ...] = ()  # These changes came since the last report, and may have gone again.
    link: LinkHealth = LinkHealth()
    aircraft: Aircraft = Aircraft()
    sensors: Sensors = Sensors()
    place: Place = Place()
    failsafes: Failsafes = Failsafes()
    radio: Radio = Radio()
    mission: Mission = Mission()
    fence: Geofence = Geofence()
    script: Script = Script()
    sent: Sent = Sent()
    battery: Battery | None = None
