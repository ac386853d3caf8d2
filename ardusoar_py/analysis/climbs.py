"""The climbs that were flown: those that the service or the firmware announced, and any other rising circles."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ardusoar_py.analysis.track import Track
from ardusoar_py.logs.log import Text
from ardusoar_py.model.air import Wind
from ardusoar_py.model.arrays import Array, indexes_every
from ardusoar_py.model.events import Event, Kind
from ardusoar_py.model.modes import Mode, mode_name

TURNING = math.radians(4.0)  # This is for each second. It makes a circle of 130 m radius at 9 m/s.
TURN_WINDOW_S = 8.0
STRAIGHTEN_S = 15.0  # Re-centring, or a change of direction, does not end a climb.
LEAST_TURNS = 1.25  # This is more than any corner of a mission.
# One side of a centred circle may be better by this many m/s, plus this share of the lift.
EVEN = 0.08
EVEN_SHARE = 0.08
WORD_S = 4.0  # The text that explains a change of mode comes within this time of it.

_FIRMWARE_EXIT = re.compile(r"Soaring: (.+?),? (?:restoring|RTL)")
_OUR_EXIT = re.compile(r"Soar: Left [-+]\d+ m: (.+)")


@dataclass(frozen=True)
class Spell:
    """A time of circling, flown or only wished for."""

    start: float
    end: float
    reason: str  # This says why the climb ended.
    by: str  # This is "service", "firmware", or empty for circles that nobody announced.


@dataclass(frozen=True)
class FlownClimb(Spell):
    points: slice
    gain: float
    turns: float
    radius: float | None
    drift: Wind | None  # The circles drifted at this velocity.
    lift: float | None  # This is the mean netto.
    swing: float | None  # Lift rose and fell this far round a typical circle. It is zero when centred.
    lean: complex | None  # This part of the swing kept to one side. It is given as north + i east.

    @property
    def rate(self) -> float:
        return self.gain / max(self.end - self.start, 0.1)

    @property
    def centred(self) -> bool | None:
        if self.swing is None or self.lift is None or self.lift < 0.3:
            return None
        return abs(self.core or 0) < 0.5

    @property
    def core(self) -> complex | None:
        """Where the best lift lay, in radii from the middle of the circle: 1 is on its rim, or beyond."""
        if self.lean is None or self.lift is None:
            return None
        return self.lean / max(abs(self.lean), 2 * (EVEN + EVEN_SHARE * max(self.lift, 0.0)))


def spells_of(events: Sequence[Event], opening: Kind, closing: Kind, last: float) -> list[Spell]:
    spells = []
    start = None
    for event in events:
        if event.kind is opening:
            start = event.time
        elif event.kind is closing and start is not None:
            spells.append(Spell(start, event.time, str(event.data.get("reason", "")), "service"))
            start = None
    return spells if start is None else [*spells, Spell(start, last, "the end of the log", "service")]


def announced_spells(track: Track, texts: Sequence[Text], ours: bool) -> list[Spell]:
    """The firmware's THERMAL mode and, if `ours`, what the service told the ground station."""
    spells = []
    start = None
    exits = [(time, found[1]) for time, text in texts if (found := _FIRMWARE_EXIT.match(text))]
    in_thermal = track.mode == Mode.THERMAL
    for run in track.runs(in_thermal):
        end = float(track.time[run.stop - 1])
        reason = next((why for time, why in exits if abs(time - end) < WORD_S), _what_followed(track, run))
        spells.append(Spell(float(track.time[run.start]), end, reason, "firmware"))
    for time, text in texts if ours else ():
        if text.startswith("Soar: Thermal at"):
            start = time
        elif start is not None and (found := _OUR_EXIT.match(text)):
            spells.append(Spell(start, time, found[1], "service"))
            start = None
    return spells


def find_climbs(track: Track, announced: Sequence[Spell]) -> list[FlownClimb]:
    """An announced climb is listed even if it lost height: that is what there is to learn from."""
    heading = np.unwrap(track.heading)
    free = ~track.motor
    climbs = []
    for spell in announced:
        points = track.between(spell.start, spell.end)
        if points.stop - points.start > 1:
            free[points] = False
            climbs.append(_measure(track, heading, points, spell))
    rate = np.diff(heading, prepend=heading[0]) / np.where(track.span > 0, track.span, np.inf)
    turning = np.abs(track.smooth(rate, TURN_WINDOW_S)) > TURNING
    for glide in track.runs(free):
        found = glide.start + np.flatnonzero(turning[glide])
        for group in np.split(found, np.flatnonzero(np.diff(track.time[found]) > STRAIGHTEN_S + 2) + 1):
            points = slice(max(int(group[0]) - 1, glide.start), int(group[-1]) + 1) if len(group) else slice(0, 1)
            if np.ptp(heading[points]) < LEAST_TURNS * math.tau:
                continue
            first, last = _ends(track, points)
            if last > first and track.alt[last] > track.alt[first]:
                spell = Spell(float(track.time[first]), float(track.time[last]), _what_followed(track, points), "")
                climbs.append(_measure(track, heading, slice(first, last + 1), spell))
    return sorted(climbs, key=lambda climb: climb.start)


def _ends(track: Track, points: slice) -> tuple[int, int]:
    """Smoothing spreads a turn into the glide on each side, so a climb runs from the low point to the high one."""
    time = track.time[points]
    alt = track.alt[points]
    first = np.argmin(np.where(time <= time[0] + TURN_WINDOW_S / 2 + 1, alt, np.inf))
    last = np.argmax(np.where(time >= time[-1] - TURN_WINDOW_S / 2 - 1, alt, -np.inf))
    return points.start + int(first), points.start + int(last)


def _what_followed(track: Track, points: slice) -> str:
    last = points.stop - 1
    after = points.stop
    if after == len(track):
        return "the end of the log"
    if track.piece[after] != track.piece[last]:
        return "a break in the log"
    if track.motor[after]:
        return "motor on"
    return f"changed to {mode_name(int(track.mode[after]))}" if track.mode[after] != track.mode[last] else "flew on"


def _measure(track: Track, heading: Array, points: slice, spell: Spell) -> FlownClimb:
    time = track.time[points]
    netto = track.netto[points]
    angle = heading[points]
    # Turns either way count, but not the wobble of straight flight.
    coarse = np.unique([*indexes_every(2.0, time), len(time) - 1])
    turned = np.interp(time, time[coarse], np.cumsum(np.abs(np.diff(angle[coarse], prepend=angle[0])))) / math.tau
    whole = int(turned[-1])
    place = track.north[points] + 1j * track.east[points]
    # Whole turns are counted back from the end, which leaves out the way in.
    edges = np.interp(turned[-1] - np.arange(whole, -1, -1), turned, time)
    centres = []
    swings = []
    for start, end in pairwise(edges):
        moments = np.linspace(start, end, 24, endpoint=False)
        centres.append(np.interp(moments, time, place).mean())
        inside = (time >= start) & (time < end) & np.isfinite(netto)
        if inside.sum() >= 6 and np.ptp(angle[inside]) > 0.7 * math.tau:
            round_circle = np.column_stack([np.ones(inside.sum()), np.cos(angle[inside]), np.sin(angle[inside])])
            best_heading = complex(*np.linalg.lstsq(round_circle, netto[inside], rcond=None)[0][1:])
            # In a turn to the right, the aircraft lies to the left of its heading, as seen from the middle.
            swings.append(best_heading * -1j * np.sign(angle[inside][-1] - angle[inside][0]))
    drift = radius = None
    if whole >= 2:
        moves = np.diff(centres) / np.diff((edges[:-1] + edges[1:]) / 2)
        drift = Wind(float(np.median(moves.real)), float(np.median(moves.imag)), "circling")
    if whole:
        radius = float(np.median(np.diff(edges)) * np.median(track.true_airspeed[points]) / math.tau)
    return FlownClimb(
        spell.start,
        spell.end,
        spell.reason,
        spell.by,
        points,
        gain=float(track.alt[points][-1] - track.alt[points][0]),
        turns=float(turned[-1]),
        radius=radius,
        drift=drift,
        lift=float(np.nanmean(netto)) if np.isfinite(netto).any() else None,
        swing=float(np.median(np.abs(swings))) if swings else None,
        lean=complex(np.mean(swings)) if swings else None,
    )
