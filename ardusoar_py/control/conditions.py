"""Every reason not to be soaring, most telling first. `run` acts on this table, and `check` reads it."""

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

from ardusoar_py.control.backstop import Backstop, backstop_of
from ardusoar_py.control.hazards import NOTICE_S, short_failsafe_acts, station_must_be_timed
from ardusoar_py.control.interrupted import Leg
from ardusoar_py.model.fence import ABOVE_ORIGIN, ABOVE_TERRAIN, FENCE_CEILING, FENCE_FLOOR
from ardusoar_py.model.modes import PILOTS_MODES, Mode, Switch, mode_name
from ardusoar_py.model.orders import Choice, Control, Way
from ardusoar_py.model.report import Report
from ardusoar_py.settings.layers import Settings
from ardusoar_py.settings.table import PARAMETERS

SETTLE_S = 10.0  # We wait this long after a break in position or height.
HANDS_OFF_S = 30.0  # A pilot who took us out of a thermal does not want us straight back in it.
REFUSALS_ALLOWED = 3
NUDGE_ALLOWED = 0.7  # This is in m/s.
LONGEST_DELAY_S = 2.0  # Any more, with a retry, is longer than a command is taken to be on its way.


class Effect(StrEnum):
    STAND_BY = "stand by"  # We begin nothing.
    HAND_BACK = "hand back"  # We end our orbit, then stand by.
    LET_GO = "let go"  # The orbit is no longer ours, so we send nothing.


class Facts(NamedTuple):
    report: Report
    settings: Settings
    control: Control = Control.MISSION
    leg: Leg = Leg()
    way: Way | None = None
    pause: str | None = None
    no_go: str | None = None
    no_go_cure: str = ""
    displaced: Choice | None = None  # A command of ours may yet land on top of this choice.
    undone: Choice | None = None  # Our return has just landed on top of this choice.
    strategy_fault: str | None = None
    refusals: int = 0  # This many entries were refused in a row.
    resumed: bool = False  # The interrupted mode has come back since our orbit began, and we did not ask for it.
    since: float = 0.0  # We came to be in this state at this time.
    wind_unknown: bool = False  # This matters only when the airspeed is estimated from the wind.


class Condition(NamedTuple):
    name: str
    when: str
    test: Callable[[Report, Facts], object]  # It may return a string, which is a more exact name.
    effect: Effect = Effect.HAND_BACK
    rest_s: float = 0.0  # After this condition ends an orbit, no orbit of any kind may follow for this long.
    cure: str = ""  # It must be short enough for the ground station.
    topic: str = ""  # A condition that shows on the ground has this line in `check`.
    only_orbits: bool = False  # It does not stop the RTL of ASOAR_HOME_ALT.


class Met(NamedTuple):
    condition: Condition
    reason: str


def _taken_over(r: Report, f: Facts) -> object:
    same_mode = r.seen.mode in (Mode.GUIDED, Mode.LOITER)
    return f.control is Control.OTHER and f"taken over {'in' if same_mode else 'by'} {mode_name(r.seen.mode)}"


def _whose(mode: int) -> str:
    return f"{'you are flying' if mode in PILOTS_MODES else 'the autopilot is'} in {mode_name(mode)}"


def _station_silent(r: Report, f: Facts) -> bool:
    late = r.failsafes.station_silent_s > f.settings["FS_LONG_TIMEOUT"] - NOTICE_S
    return late and not r.script.guards and station_must_be_timed(f.settings, f.way, f.leg.by_hand)


def _radio_lost(r: Report) -> bool:
    return r.failsafes.radio_lost and not r.script.out_of_range


def left_out(leg: Leg, settings: Settings) -> bool:
    return not int(settings["ASOAR_MODES"]) & leg.where.value


def _interrupted(f: Facts) -> str:
    return mode_name(f.leg.resume.mode)


def _script_silent(r: Report, f: Facts) -> bool:
    in_its_loiter = f.way is Way.LOITER and f.control.maybe_ours
    return not r.script.answering and (in_its_loiter or backstop_of(f.way, r, f.settings) is Backstop.SCRIPT)


def _script_handed_back(r: Report, f: Facts) -> object:
    ending = r.script.ending if r.script.ended_at > f.since else None
    return f.control is Control.MISSION and ending and f"the script handed back: {ending.words}"


def stick_adds_speed(r: Report, s: Settings) -> bool:
    return r.radio.nudge * s["THROTTLE_NUDGE"] * (s["AIRSPEED_MAX"] - s["AIRSPEED_CRUISE"]) > NUDGE_ALLOWED


def _throttle_stick_high(r: Report, f: Facts) -> bool:
    ignored = r.script.leases or (f.way is Way.GUIDED and f.settings.is_given("GUIDED_P"))
    return stick_adds_speed(r, f.settings) and not ignored


def _glides_blind(r: Report, f: Facts) -> bool:
    return f.settings.motorless and not r.sensors.airspeed_trusted and r.aircraft.parameters_read


def _of_pitot(fault: Callable[[Report], bool]) -> Callable[[Report, Facts], bool]:
    return lambda r, f: fault(r) and not r.sensors.airspeed_estimated


def _has_rival(r: Report, f: Facts) -> bool:
    return r.link.rival_station and backstop_of(f.way, r, f.settings) is not Backstop.SCRIPT


def _radio_too_slow(r: Report, f: Facts) -> bool:
    link = r.link
    starved = bool(link.missing) or link.slow or link.delay_s > LONGEST_DELAY_S
    return link.by_radio and starved and r.aircraft.parameters_read


def _fence_height_unknown(r: Report, f: Facts) -> bool:
    s = f.settings
    kinds = int(s["FENCE_TYPE"])
    datums = (kinds & FENCE_CEILING and s["FENCE_ALT_MAX_TP"], kinds & FENCE_FLOOR and s["FENCE_ALT_MIN_TP"])
    no_origin = ABOVE_ORIGIN in datums and r.place.origin_amsl is None
    return no_origin or (ABOVE_TERRAIN in datums and not r.place.terrain_known)


STAND_BY, HAND_BACK, LET_GO = Effect
_STRONGEST = PARAMETERS["SOAR_VSPEED"].high
_CAN_STALL = "Stall risk: put the soaring switch low"

# fmt: off
HANDED_BACK = Condition("the script handed back", "It says why; the thermal is no worse for that",
                        _script_handed_back, LET_GO)
TAKEN_BACK = Condition("taken back", "The mode that we interrupted came back unasked",
                       lambda r, f: f.resumed and f"taken over by {_interrupted(f)}", LET_GO, HANDS_OFF_S)

CONDITIONS = (
    Condition("entry refused", "Four tries at an orbit went unanswered",
              lambda r, f: r.sent.entry_refused and f"{str(f.way).upper()} refused", LET_GO, 60.0),
    Condition("return refused", "Ten tries at the return went unanswered",
              lambda r, f: r.sent.return_refused and f.control is not Control.MISSION
              and f"{_interrupted(f)} refused. Take over!", LET_GO, 60.0, cure="Stuck circling: take over!"),
    Condition("taken over", "The aircraft has become someone else's", _taken_over, LET_GO, HANDS_OFF_S),
    Condition("overtook a choice", "Our last return landed on top of it", lambda r, f: f.undone, LET_GO, HANDS_OFF_S),
    HANDED_BACK,
    TAKEN_BACK,

    Condition("paused", "By the API or MQTT, or the service is stopping", lambda r, f: f.pause),
    Condition("link lost", "The autopilot has been silent for 2.5 s, or 3.5 s over a radio",
              lambda r, f: r.link.silent),
    Condition("another ardusoar is in charge", "An older copy is on the link", lambda r, f: r.link.senior_copy,
              cure="Stop one of the two copies", topic="service"),
    Condition("another ground station", "From the ground with no script, it would keep the failsafe from firing",
              _has_rival, cure="Other ground station: close it (SYSID_MYGCS)", topic="station", only_orbits=True),
    Condition("autopilot internal error", "It shows as a failsafe until a reboot",
              lambda r, f: r.failsafes.critical and r.failsafes.internal_error, cure="Internal error: land and reboot"),
    Condition("radio lost", "FS_SHORT_ACTN leaves the mode alone, so the long failsafe must not find our orbit",
              lambda r, f: _radio_lost(r) and not short_failsafe_acts(f.settings)),
    Condition("radio lost", "FS_SHORT_ACTN is about to change mode, and a hand-back could undo that",
              lambda r, f: _radio_lost(r), STAND_BY),
    Condition("failsafe", "The autopilot reports one, unless it is the battery's or the mission goes on out of range",
              lambda r, f: r.failsafes.declared and not r.script.out_of_range),
    Condition("ground station silent", f"{NOTICE_S:g} s before its failsafe, where that must not find our orbit",
              _station_silent, cure="No GCS heard: connect it, or FS_GCS_ENABL=0"),
    Condition("failsafe near", "The script has lost the radio or the ground station",
              lambda r, f: r.script.failsafe_near),
    Condition("fence breached", "The autopilot says so", lambda r, f: r.fence.breached),
    Condition("disarmed", "The autopilot says so", lambda r, f: not r.aircraft.armed),
    Condition("not our mode", "Someone else has the aircraft",
              lambda r, f: f.control is Control.OTHER and _whose(r.seen.mode), STAND_BY),
    Condition("not in ASOAR_MODES", "The firmware may thermal here", lambda r, f: left_out(f.leg, f.settings)),
    Condition("the pilot is steering", "The roll or pitch stick has moved, in CRUISE or FBWB",
              lambda r, f: f.leg.by_hand and r.radio.stick_moved, rest_s=HANDS_OFF_S),
    Condition("radio too slow", f"From the ground, streams are missing or the delay is over {LONGEST_DELAY_S:g} s",
              _radio_too_slow, cure="Radio too slow: raise its air rate", topic="streams"),
    Condition("reading parameters", "At the start, over a radio",
              lambda r, f: r.link.by_radio and not r.aircraft.parameters_read),
    Condition("telemetry missing", "A stream that we need has stopped", lambda r, f: bool(r.link.missing),
              cure="Set SERIALn_PROTOCOL=2, SERIALn_BAUD=921", topic="streams"),
    Condition("telemetry too slow", "Position comes at about 1 Hz or less", lambda r, f: r.link.slow,
              cure="Set SERIALn_BAUD=57 or more", topic="streams"),
    Condition("on the ground", "The autopilot says so", lambda r, f: not r.aircraft.flying),
    Condition("VTOL flight", "A QuadPlane hovers, or is in transition", lambda r, f: r.aircraft.vtol),
    Condition("no GPS", "The autopilot has said so for 2.5 s", lambda r, f: not r.sensors.gps_healthy,
              topic="position"),
    Condition("EKF unhealthy", "The autopilot doubts its position", lambda r, f: not r.sensors.ekf_healthy,
              topic="position"),
    Condition("no airspeed and no motor", "RTL would pull up to the stall, so we do not call it", _glides_blind,
              cure="No airspeed: stall risk. Take over in FBWA"),
    Condition("no airspeed sensor", "The autopilot finds none, and TECS_SYNAIRSPEED is 0",
              _of_pitot(lambda r: not r.sensors.airspeed_present), cure="Set ARSPD_USE=1 or TECS_SYNAIRSPEED=1",
              topic="airspeed", only_orbits=True),
    Condition("no airspeed sensor in use", "The autopilot does not fly by it, or has stopped doing so in flight",
              _of_pitot(lambda r: not r.sensors.airspeed_used), cure="Set ARSPD_USE=1 or TECS_SYNAIRSPEED=1",
              only_orbits=True),
    Condition("airspeed sensor failed", "The autopilot says so of any sensor",
              _of_pitot(lambda r: r.aircraft.flying and not r.sensors.airspeed_healthy), cure=_CAN_STALL,
              topic="airspeed", only_orbits=True),
    Condition("airspeed frozen", "It has not changed for 4 s", _of_pitot(lambda r: r.sensors.airspeed_frozen),
              cure=_CAN_STALL, only_orbits=True),
    Condition("wind not known", "With no sensor, no turn has yet shown the wind",
              lambda r, f: f.wind_unknown, only_orbits=True),
    Condition("a jump", f"Position, speed or home jumped in the last {SETTLE_S:g} s",
              lambda r, f: r.time - r.place.upset.time < SETTLE_S and r.place.upset.what),
    Condition("reading parameters", "At the start", lambda r, f: not r.aircraft.parameters_read),
    Condition("no home position", "The autopilot has not given one", lambda r, f: r.place.home is None),
    Condition("not a leg or a hold", "Take-off, the approach, any other item, or the mission is being read",
              lambda r, f: f.leg.barred),
    Condition("the hold is over", "Its time is up, or we did not see it begin", lambda r, f: r.time >= f.leg.ends_at),
    Condition("reading fence", "It is new or has changed", lambda r, f: r.fence.enabled and r.fence.items is None),
    Condition("reading terrain", "The autopilot has some, and its first answers are on their way",
              lambda r, f: r.place.surveying, only_orbits=True),
    Condition("fence height unknown", "It is set above the terrain or the origin, and we lack that height",
              lambda r, f: r.fence.enabled and _fence_height_unknown(r, f),
              cure="Load terrain, or set FENCE_ALT_*_TP=1"),
    Condition("the script stopped answering", "For 3.5 s", _script_silent, only_orbits=True),
    Condition("no-go", "The preflight list has one, or is not complete", lambda r, f: f.no_go, only_orbits=True),
    Condition("soaring switch unknown", "It has not been read or set yet", lambda r, f: r.radio.switch is None),
    Condition("soaring switch low", "Even for an instant", lambda r, f: r.radio.switch is Switch.LOW,
              rest_s=HANDS_OFF_S),
    Condition("soaring switch high", "The firmware thermals", lambda r, f: r.radio.switch is Switch.HIGH),
    Condition("thermalling is off", f"SOAR_VSPEED is over {_STRONGEST:g} m/s",
              lambda r, f: f.settings["SOAR_VSPEED"] > _STRONGEST, cure="Set SOAR_VSPEED=0.7 to soar",
              only_orbits=True),
    Condition("no orbit is safe by hand", "The set-up rules out both kinds in CRUISE and FBWB",
              lambda r, f: f.way is None and f.leg.by_hand, cure="No soaring by hand: run ardusoar check"),
    Condition("throttle stick high", f"It adds over {NUDGE_ALLOWED:g} m/s, unless the script prevents that",
              _throttle_stick_high, cure="Throttle stick is high: lower it to soar", only_orbits=True),
    Condition("strategy fault", "It raised, overran or answered nonsense", lambda r, f: f.strategy_fault,
              only_orbits=True),
    Condition("the autopilot keeps refusing us", f"{REFUSALS_ALLOWED} entries in a row were refused",
              lambda r, f: f.refusals >= REFUSALS_ALLOWED, STAND_BY, cure="Orbits refused: run ardusoar check",
              only_orbits=True),
)
# fmt: on

_LETTING_GO = tuple(condition for condition in CONDITIONS if condition.effect is LET_GO)
_HANDING_BACK = tuple(condition for condition in CONDITIONS if condition.effect is HAND_BACK)
IN_ORBIT = _LETTING_GO + _HANDING_BACK
ON_THE_MISSION = tuple(condition for condition in CONDITIONS if condition.effect is not LET_GO)
NO_RTL = tuple(condition for condition in ON_THE_MISSION if not condition.only_orbits)


def first_met(conditions: tuple[Condition, ...], facts: Facts) -> Met | None:
    report = facts.report
    for condition in conditions:
        if answer := condition.test(report, facts):
            return Met(condition, answer if isinstance(answer, str) else condition.name)
    return None
