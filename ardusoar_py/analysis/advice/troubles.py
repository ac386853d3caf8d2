"""Advice from what went wrong in the air: alarms, gaps, stalls, and whatever kept us from soaring."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ardusoar_py.analysis.advice.reasons import cure_for_standing_by
from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.launch import LOW
from ardusoar_py.analysis.saving import duration
from ardusoar_py.control.limits import Limit
from ardusoar_py.control.preflight.bounds import beyond_radius
from ardusoar_py.control.why_not import MOTOR_RUNS, STICK_HIGH, WORDS
from ardusoar_py.model.alarms import Alarm
from ardusoar_py.model.events import Kind
from ardusoar_py.model.modes import Mode

GAP_S = 3.0  # A radio may fade for less than this, and do no harm.
GAP_STEPS = 4  # A recorder that logs rarely must miss this many fixes.
LONG_S = 120.0  # To stand by for this long is worth a word.
LONG_SHARE = 0.1  # So is this share of a shorter flight.
LEAST_S = 20.0
LANDING_S = 240.0

_ALARMS = {
    Alarm.RADIO: ("The radio was lost", "Check its range and its aerials."),
    Alarm.FAILSAFE: ("The autopilot went into a failsafe", "The messages below say which."),
    Alarm.FENCE: ("The fence was breached", "Run ardusoar check with the mission and the fence."),
    Alarm.BATTERY: ("The battery ran low", "Land sooner, or check the pack and BATT_CAPACITY."),
}
_OBSTACLES = (MOTOR_RUNS, STICK_HIGH, Limit.WIND, Limit.FENCE, Limit.RADIUS, Limit.DRIFT, Limit.GLIDE, Limit.CHARGE)


def on_alarms(flight: LoggedFlight) -> Iterator[str]:
    first, last = flight.track.time[[0, -1]]
    spells = [spell for spell in flight.log.alarms.spells if spell.end > first and spell.start <= last]
    for alarm, (what, cure) in _ALARMS.items():
        if starts := [spell.start for spell in spells if spell.alarm is alarm]:
            yield f"{what} {_when(flight, starts)}. {cure}"
    if stalls := [event.time for event in flight.told if "stall" in event.data]:
        yield f"The wing stalled {_when(flight, stalls)}. Check AIRSPEED_MIN and the pitot before the next flight."
    spent = [event.time for event in flight.told if event.text.startswith("No height in hand")]
    if spent and not flight.log.settings.motorless:  # With no motor, every flight ends so.
        yield f"The height in hand ran out {_when(flight, spent)}. Raise SOAR_ALT_MIN, or lay the mission nearer."


def on_gaps(flight: LoggedFlight) -> Iterator[str]:
    track = flight.track
    steps = np.diff(track.time)
    aloft = np.maximum(track.alt[:-1], track.alt[1:]) > LOW  # A log may hold two flights, with a rest between.
    gaps = np.flatnonzero((steps > max(GAP_S, GAP_STEPS * np.median(steps))) & aloft)
    if len(gaps):
        cure = "Check the recorder's power." if flight.log.lossless else "Check the cable or the radio."
        when = _when(flight, track.time[gaps].tolist())
        yield f"The position went missing {when}, for {duration(steps[gaps].sum())} in all. {cure}"


def on_standing_by(flight: LoggedFlight) -> Iterator[str]:
    first, last = flight.track.time[[0, -1]]
    changes = [event for event in flight.told if event.kind in (Kind.STANDBY, Kind.READY)]
    if flight.track.alt[-1] < LOW:  # Whatever holds after the last of the soaring belongs to the landing.
        ends = [after.time for event, after in pairwise(changes) if event.kind is Kind.READY and after.time <= last]
        last = ends[-1] if ends and last - ends[-1] < LANDING_S else last
    spent: Counter[str] = Counter()
    for event, (start, end) in zip(changes, pairwise([*(event.time for event in changes), last]), strict=True):
        if event.kind is Kind.STANDBY:
            spent[str(event.data.get("reason"))] += round(max(0.0, min(end, last) - max(start, first)))
    least = min(max(LONG_SHARE * flight.airborne_s, LEAST_S), LONG_S)
    for reason, seconds in spent.most_common():
        # A launch and a landing by hand belong to an ordinary flight.
        enough = max(least, flight.airborne_s / 2) if reason.startswith("you are flying") else least
        if seconds >= enough and (cure := cure_for_standing_by(reason)):
            yield f"We stood by for {duration(seconds)}: {reason}. {cure}"
    told = {event.data.get("obstacle") for event in flight.told if isinstance(event.data.get("obstacle"), str)}
    for obstacle in _OBSTACLES:
        if obstacle in told:
            yield f'For over a minute, the service had cause to say "{WORDS[obstacle]}".'


def on_mission(flight: LoggedFlight) -> Iterator[str]:
    outline = flight.outline
    if outline.radius and Mode.AUTO in flight.track.mode and (text := beyond_radius(outline.mission, outline.radius)):
        yield text


def _when(flight: LoggedFlight, times: Sequence[float]) -> str:
    after = f"{duration(flight.elapsed(times[0]))} after {flight.beginning}"
    return after if len(times) == 1 else f"{'twice' if len(times) == 2 else f'{len(times)} times'}, first at {after}"
