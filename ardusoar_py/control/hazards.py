"""Set-ups in which LOITER or GUIDED would not do as the interrupted mode does. We then use the other, or neither."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ardusoar_py.model.mission import JUMP, JUMP_TO_TAG, LAND_START
from ardusoar_py.model.orders import Way
from ardusoar_py.model.report import Edition, Report
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import DESCENT_SPEED_UP

NOTICE_S = 2.0  # We hand back this long ahead of a long failsafe, where the script does not.
LEAST_TIMEOUT_S = 3.0  # This adds the second between two of a ground station's heartbeats.

# These are values of FS_LONG_ACTN.
CONTINUE = 0
TO_AUTO = 4
# These are values of FS_GCS_ENABL.
BY_HEARTBEAT = 1
BY_SIGNAL_TOO = 2
ONLY_IN_AUTO = 3
BATTERY_RTL = 1
BATTERY_LAND = 2
# These are values of AVD_F_ACTION, and then of AVD_F_RCVRY.
AVOID_BY_RTL = 5
AVOID_BY_LOITER = 6
RESUME_ONLY_AUTO = 3
BLOCKS_AUTO = 1 << 9
BLOCKS_GUIDED = 1 << 13
BLOCKS_BY_HAND = 1 << 1 | 1 << 6 | 1 << 7  # These bits are CIRCLE, FBWB and CRUISE.
REVERSE_IN_LOITER = 1 << 5  # This is a bit of USE_REV_THRUST.
BEST_LANDING = 1 << 1  # This is a bit of MIS_OPTIONS.
STICK_SETS_LOITER_HEIGHT = 1 << 12  # This is a bit of FLIGHT_OPTIONS.

LOITER = (Way.LOITER,)
GUIDED = (Way.GUIDED,)
BOTH = (Way.LOITER, Way.GUIDED)


class Hazard(NamedTuple):
    ways: tuple[Way, ...]
    when: str
    test: Callable[[Settings, Report], object]
    harm: str
    cure: str
    cured_by: Edition | None = Edition.GUARDS  # This is the oldest script that prevents the hazard.
    # With True, it applies only from CRUISE and FBWB. With False, it applies only from AUTO.
    by_hand: bool | None = None
    bits: int = 0  # If the cure is of a mask, only these need be cleared.
    owners_choice: bool = False  # No file of ours holds the cure.

    def setting(self, settings: Settings) -> str:
        """The cure, keeping the owner's other bits."""
        name = self.cure.split("=")[0]
        return f"{name}={int(settings[name]) & ~self.bits}" if self.bits else self.cure

    def advice(self, settings: Settings) -> str:
        return f"Set {self.setting(settings)}" + ", or install today's script" * bool(self.cured_by)

    def values(self, settings: Settings) -> dict[str, float]:
        name, value = self.setting(settings).split("=")
        return {} if self.owners_choice else {name: float(value)}


def short_failsafe_acts(s: Settings) -> bool:
    return s["FS_SHORT_ACTN"] not in (0, 3)


def long_failsafe_differs(s: Settings, way: Way | None, by_hand: bool) -> bool:
    """Whether a long failsafe that fired in this orbit would end otherwise than in the interrupted mode."""
    if by_hand:  # These modes come home, as LOITER does.
        return s["FS_LONG_ACTN"] == CONTINUE and way is Way.GUIDED
    return (s["FS_LONG_ACTN"] == CONTINUE and way is Way.LOITER) or restarts_mission(s)


def station_must_be_timed(s: Settings, way: Way | None, by_hand: bool = False) -> bool:
    if s["FS_GCS_ENABL"] == ONLY_IN_AUTO:
        return s["FS_LONG_ACTN"] not in (CONTINUE, TO_AUTO) and not by_hand
    return s["FS_GCS_ENABL"] > 0 and long_failsafe_differs(s, way, by_hand)


def restarts_mission(s: Settings) -> bool:
    return s["FS_LONG_ACTN"] == TO_AUTO and s["MIS_RESTART"] == 1


def _too_quick(s: Settings, way: Way, by_hand: bool = False) -> bool:
    by_radio = s["THR_FAILSAFE"] == 1 and not short_failsafe_acts(s) and long_failsafe_differs(s, way, by_hand)
    return s["FS_LONG_TIMEOUT"] < LEAST_TIMEOUT_S and (by_radio or station_must_be_timed(s, way, by_hand))


def _battery_actions(s: Settings) -> set[float]:
    return {s[f"{battery}_FS_{level}_ACT"] for battery in ("BATT", "BATT2") for level in ("LOW", "CRT")}


def _compares_landings(s: Settings, r: Report) -> bool:
    actions = _battery_actions(s)
    lands = BATTERY_LAND in actions or (BATTERY_RTL in actions and s["RTL_AUTOLAND"] == 2)
    marked = any(item.command == LAND_START for item in r.mission.items or ())
    return bool(int(s["MIS_OPTIONS"]) & BEST_LANDING) and lands and marked


def _counts_laps(r: Report) -> bool:
    return any(item.command in (JUMP, JUMP_TO_TAG) and item.param2 > 0 for item in r.mission.items or ())


def _blocks(s: Settings, bit: int) -> bool:
    return bool(int(s["FLTMODE_GCSBLOCK"]) & bit)


# fmt: off
HAZARDS = (
    Hazard(GUIDED, "FLTMODE_GCSBLOCK has bit 13", lambda s, r: _blocks(s, BLOCKS_GUIDED),
           "GUIDED is blocked, and asking for it would skip a waypoint", "FLTMODE_GCSBLOCK=0", cured_by=None,
           bits=BLOCKS_GUIDED),
    Hazard(GUIDED, "FLTMODE_GCSBLOCK has bit 9", lambda s, r: _blocks(s, BLOCKS_AUTO),
           "We could not return to AUTO", "FLTMODE_GCSBLOCK=0", by_hand=False, bits=BLOCKS_AUTO),
    Hazard(GUIDED, "FLTMODE_GCSBLOCK has bit 1, 6 or 7", lambda s, r: _blocks(s, BLOCKS_BY_HAND),
           "We could not give the pilot's mode back", "FLTMODE_GCSBLOCK=0", by_hand=True, bits=BLOCKS_BY_HAND),
    Hazard(LOITER, "The script is the first release's", lambda s, r: True,
           "It circles only from AUTO", "ASOAR_MODES=3", by_hand=True),
    Hazard(LOITER, "ARSPD_USE is 2", lambda s, r: s.pitot_in_wash,
           "The autopilot would circle without its airspeed sensor", "ARSPD_USE=1"),
    Hazard(LOITER, "FLTMODE_GCSBLOCK has bit 9, and FS_SHORT_ACTN or AVD_ENABLE changes mode",
           lambda s, r: _blocks(s, BLOCKS_AUTO) and (short_failsafe_acts(s) or s["AVD_ENABLE"]),
           "We could not end an orbit that a failsafe restores", "FLTMODE_GCSBLOCK=0", by_hand=False, bits=BLOCKS_AUTO),
    Hazard(GUIDED, "TRIM_THROTTLE is 0 or 1, with a motor", lambda s, r: s["TRIM_THROTTLE"] <= 1 and not s.motorless,
           "GUIDED would ignore our motor-off command", "TRIM_THROTTLE=45", cured_by=None),
    Hazard(GUIDED, "Q_GUIDED_MODE is 1", lambda s, r: s["Q_ENABLE"] and s["Q_GUIDED_MODE"],
           "GUIDED would hover this QuadPlane", "Q_GUIDED_MODE=0", cured_by=None),
    Hazard(LOITER, "THR_MIN is below 0, and USE_REV_THRUST has bit 5",
           lambda s, r: s["THR_MIN"] < 0 and int(s["USE_REV_THRUST"]) & REVERSE_IN_LOITER,
           "The airbrakes would open in a climb", "USE_REV_THRUST=2", bits=REVERSE_IN_LOITER),
    Hazard(LOITER, "TECS_OPTIONS has bit 1", lambda s, r: int(s["TECS_OPTIONS"]) & DESCENT_SPEED_UP,
           "The climb would be flown as a dive", "TECS_OPTIONS=0", bits=DESCENT_SPEED_UP),
    Hazard(LOITER, "FLIGHT_OPTIONS has bit 12", lambda s, r: int(s["FLIGHT_OPTIONS"]) & STICK_SETS_LOITER_HEIGHT,
           "The throttle would wind up behind our hold", "FLIGHT_OPTIONS=0", cured_by=Edition.LEASES,
           bits=STICK_SETS_LOITER_HEIGHT),
    Hazard(LOITER, "ICE_ENABLE is 1", lambda s, r: s["ICE_ENABLE"],
           "Holding the throttle shut could stop the engine", "ICE_ENABLE=0", cured_by=None, owners_choice=True),
    Hazard(LOITER, "FS_GCS_ENABL is 2 and FS_LONG_ACTN is 0",
           lambda s, r: s["FS_GCS_ENABL"] == BY_SIGNAL_TOO and s["FS_LONG_ACTN"] == CONTINUE,
           "A lost signal, which we cannot see, would bring RTL", "FS_GCS_ENABL=1", cured_by=None, by_hand=False),
    Hazard(GUIDED, "FS_GCS_ENABL is 2 and FS_LONG_ACTN is 0",
           lambda s, r: s["FS_GCS_ENABL"] == BY_SIGNAL_TOO and s["FS_LONG_ACTN"] == CONTINUE,
           "A lost signal, which we cannot see, would not bring RTL", "FS_GCS_ENABL=1", cured_by=None, by_hand=True),
    Hazard(LOITER, "FS_GCS_ENABL is 1, FS_LONG_ACTN is 0, and we have heard no ground station",
           lambda s, r: s["FS_GCS_ENABL"] == BY_HEARTBEAT and s["FS_LONG_ACTN"] == CONTINUE
           and r.failsafes.station_silent_s == math.inf,
           "A lost ground station would bring RTL", "FS_GCS_ENABL=0", by_hand=False),
    Hazard(LOITER, "FS_LONG_TIMEOUT is under 3 s, and the failsafe differs in LOITER",
           lambda s, r: _too_quick(s, Way.LOITER), "We could not be back in AUTO in time", "FS_LONG_TIMEOUT=5",
           by_hand=False),
    Hazard(GUIDED, "FS_LONG_TIMEOUT is under 3 s, and the failsafe differs in GUIDED",
           lambda s, r: _too_quick(s, Way.GUIDED), "We could not be back in AUTO in time", "FS_LONG_TIMEOUT=5",
           by_hand=False),
    Hazard(GUIDED, "FS_LONG_TIMEOUT is under 3 s, and FS_LONG_ACTN is 0",
           lambda s, r: _too_quick(s, Way.GUIDED, by_hand=True), "We could not hand back in time", "FS_LONG_TIMEOUT=5",
           by_hand=True),
    Hazard(BOTH, "MIS_RESTART is 1, FS_LONG_ACTN is 4 and FS_GCS_ENABL is 2",
           lambda s, r: restarts_mission(s) and s["FS_GCS_ENABL"] == BY_SIGNAL_TOO,
           "A lost signal would restart the mission", "MIS_RESTART=0", by_hand=False),
    Hazard(BOTH, "MIS_RESTART is 1, and a battery failsafe lands",
           lambda s, r: s["MIS_RESTART"] and BATTERY_LAND in _battery_actions(s),
           "A low battery would restart the mission, not land", "MIS_RESTART=0", by_hand=False),
    Hazard(GUIDED, "MIS_RESTART is 1, and a jump counts laps", lambda s, r: s["MIS_RESTART"] and _counts_laps(r),
           "Each climb would reset the count", "MIS_RESTART=0", by_hand=False),
    Hazard(BOTH, "MIS_OPTIONS has bit 1, and a battery failsafe goes to a DO_LAND_START", _compares_landings,
           "Only AUTO weighs that against the mission's own landing", "MIS_OPTIONS=0", cured_by=None, by_hand=False,
           bits=BEST_LANDING),
    Hazard(LOITER, "AVD_F_ACTION is 6", lambda s, r: s["AVD_ENABLE"] and s["AVD_F_ACTION"] == AVOID_BY_LOITER,
           "We could not tell the avoidance from our own orbit", "AVD_F_ACTION=3", cured_by=None),
    Hazard(BOTH, "AVD_F_ACTION is 5 or 6, and AVD_F_RCVRY is 3",
           lambda s, r: s["AVD_ENABLE"] and s["AVD_F_ACTION"] >= AVOID_BY_RTL and s["AVD_F_RCVRY"] == RESUME_ONLY_AUTO,
           "The mission would not resume after avoiding an aircraft", "AVD_F_RCVRY=1", by_hand=False),
)
# fmt: on


def hazards_of(way: Way, settings: Settings, report: Report, by_hand: bool = False) -> list[Hazard]:
    met = (h for h in HAZARDS if way in h.ways and h.by_hand in (None, by_hand))
    return [h for h in met if not (h.cured_by and report.script.is_at_least(h.cured_by)) and h.test(settings, report)]


def candidates(choice: str, report: Report) -> tuple[Way, ...]:
    """`choice` is what `--orbit` was given. The better kind comes first."""
    if choice != "auto":
        return (Way(choice),)
    return BOTH if report.script.present else GUIDED


def choose_way(choice: str, settings: Settings, report: Report, by_hand: bool = False) -> Way | None:
    return next((way for way in candidates(choice, report) if not hazards_of(way, settings, report, by_hand)), None)
