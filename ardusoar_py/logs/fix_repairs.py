"""Putting right a flight recorder's clock and heights, and finding the motor runs that it did not record."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from scipy import ndimage

from ardusoar_py.model.arrays import Array, Mask
from ardusoar_py.model.geo import Frame

Note = Callable[[str], None]

DAY_S = 86_400
LEAP_S = 30.0  # A shorter step in time is a few lost or repeated fixes.
STRAY_FIXES = 10  # So few fixes may be given up, to keep all those that follow them.
SPIKE = 100.0  # A height this many metres from those on both sides of it is false.
DROP = 30.0  # A sensor that falls this far to a reading of zero has failed.
# A barometer that misses this much change, for this many fixes, has failed.
STUCK = 30.0
STUCK_FIXES = 10
# No straight glide gains this many m/s, and this share of its airspeed.
POWERED_CLIMB = 4.5
POWERED_SLOPE = 0.3
POWERED_GAIN = 50.0
LEAST_RUN_S = 4.0
STRAIGHT = math.radians(5)  # This is a rate of turn.


def mend_clock(clock: Sequence[float], places: Sequence[tuple[float, float, float]], note: Note) -> dict[int, float]:
    """The time of each fix that is kept, under its number. `clock` is the time of day, and a place ends in a height."""
    steps = [(after - before + DAY_S / 2) % DAY_S - DAY_S / 2 for before, after in pairwise(clock)]
    usual = float(np.median([step for step in steps if step > 0] or [1.0]))
    times = [clock[0]]
    errors = [0.0]
    for number, step in enumerate(steps, 1):
        leaps = abs(step - usual) > max(LEAP_S, 4 * usual) and _flies_on(places, number, usual)
        times.append(times[-1] + (usual if leaps else step))
        errors.append(errors[-1] + (step - usual if leaps else 0.0))
    if any(errors):
        note("The recorder's clock leaps while the track goes on unbroken. The times have been put right.")
    # The clock was right for as long as most fixes agree.
    right = Counter(errors).most_common(1)[0][0]
    midnight = (times[errors.index(right)] + right) // DAY_S * DAY_S if right else 0.0
    kept = _in_order(times)
    if (lost := len(set(times)) - len(kept)) > 0:
        note(f"{lost} fixes were out of order, and were skipped.")
    return {number: times[number] + right - midnight for number in kept}


def _flies_on(places: Sequence[tuple[float, float, float]], number: int, usual_s: float) -> bool:
    """Whether this fix is no farther from the one before than its neighbours are from theirs."""

    def stride(to: int) -> float:
        return math.hypot(*Frame(*places[to - 1][:2]).to_local(*places[to][:2]))

    around = [stride(to) for to in (number - 1, number + 1) if 0 < to < len(places)]
    level = abs(places[number][2] - places[number - 1][2]) <= 10 * usual_s
    return level and stride(number) <= 1.5 * max(around, default=0.0) + 5


def _in_order(times: Sequence[float]) -> list[int]:
    kept: list[int] = []
    for number, time in enumerate(times):
        ahead = sum(times[earlier] > time for earlier in kept[-STRAY_FIXES - 1 :])
        # A few times that leapt ahead would shut out all the good fixes after them.
        if 0 < ahead <= STRAY_FIXES and times[kept[-1]] - time > LEAP_S:
            del kept[-ahead:]
        if not kept or time > times[kept[-1]]:
            kept.append(number)
    return kept


def mend_heights(time: Array, pressure: Array, gps: Array, note: Note) -> Array:
    """Above the sea. Pressure is the smoother of the two, and GPS stands in wherever that has failed."""
    has_gps = _is_sound(gps)
    has_pressure = _is_sound(pressure) & ~_is_stuck(pressure, np.where(has_gps, gps, np.nan))
    both = has_pressure & has_gps
    if both.any() and np.ptp(pressure[both]) < 0.2 * np.ptp(gps[both]):
        has_pressure[:] = both[:] = False
    known = has_pressure | has_gps
    if not known.any():
        return gps
    if has_pressure.any() and (failed := int((has_gps & ~has_pressure).sum())):
        note(f"The barometer fails in {failed} fixes, so GPS gives the height there.")
    if missing := int((~known).sum()):
        note(f"{missing} fixes have no height, so they take it from those beside them.")
    heights = np.where(has_pressure, pressure, gps)
    if both.any():
        gaps = (gps - pressure)[both]
        heights = np.where(has_pressure, pressure, gps - np.interp(time, time[both], gaps)) + np.median(gaps)
    return np.interp(time, time[known], heights[known])


def _runs(mask: Mask) -> list[slice]:
    return [run for (run,) in ndimage.find_objects(ndimage.label(mask)[0])]


def _is_sound(heights: Array) -> Mask:
    """Recorders write zero for no reading, but a flight from the sea's edge has true zeros too."""
    sound = np.abs(heights - ndimage.median_filter(heights, 5, mode="nearest")) < SPIKE
    for run in _runs(heights == 0):
        beside = [heights[at] for at in (run.start - 1, run.stop) if 0 <= at < len(heights)]
        sound[run] &= bool(beside) and max(map(abs, beside)) < DROP
    return np.asarray(sound)


def _is_stuck(pressure: Array, gps: Array) -> Mask:
    stuck = np.zeros(len(pressure), dtype=bool)
    for run in _runs(np.diff(pressure, prepend=np.nan) == 0):
        seen = gps[run][np.isfinite(gps[run])]
        stuck[run] = len(seen) >= STUCK_FIXES and np.ptp(seen) > STUCK
    return stuck


def lasting(time: Array, loud: Mask) -> Mask:
    """A short noise is a gust, the radio or the ground run, and no engine."""
    kept = loud.copy()
    for run in _runs(loud):
        kept[run] = np.ptp(time[run]) >= LEAST_RUN_S
    return kept


def find_motor_runs(time: Array, energy: Array, airspeed: Array, heading: Array, note: Note) -> Mask:
    """For a recorder that does not listen for an engine. `energy` is the height, with the airspeed added to it."""
    width = max(1, round(3 / np.median(np.diff(time))))
    climb = ndimage.uniform_filter1d(np.gradient(energy, time), width)
    powered = np.zeros(len(time), dtype=bool)
    for run in _runs(climb > np.maximum(POWERED_CLIMB, POWERED_SLOPE * airspeed)):
        middle = slice(run.start + width, run.stop - width)
        if middle.stop - middle.start < 3 or np.ptp(energy[run]) < POWERED_GAIN:
            continue
        if abs(heading[middle][-1] - heading[middle][0]) < STRAIGHT * np.ptp(time[middle]):
            powered[max(run.start - width, 0) : run.stop + 1] = True
    if powered.any():
        note("The file has no record of an engine. A straight climb too steep for any lift is taken as a motor run.")
    return powered
