"""The wind that the circles of a bare track show."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ardusoar_py.model.arrays import Array, Places, indexes_every

SLOWEST_TURN_S = 50.0
TURNS = 6  # The wind is the middle of this many.
WINDOWS_S = (25.0, 50.0)
LEAST_FIXES = 10
ROUND = 0.15  # The speeds may stray from a circle by this share of its radius.
SLOWEST = 4.0  # No glider flies at fewer m/s than this.
STRONG = 0.7  # A wind of this share of the airspeed can hide the turns.


class _Turn(NamedTuple):
    known_at: int  # This is the number of a fix.
    wind: complex


def winds_along(time: Array, steps: Places) -> Places:
    """At each fix, given the velocities between them as north + i east. It is zero until there has been a turn."""
    turns = sorted([*_loops(time, steps), *_waves(time, steps)], key=lambda turn: turn.known_at)
    winds = [0j]
    for count in range(1, len(turns) + 1):
        recent = np.array([turn.wind for turn in turns[max(count - TURNS, 0) : count]])
        winds.append(complex(np.median(recent.real), np.median(recent.imag)))
    latest = np.searchsorted([turn.known_at for turn in turns], np.arange(len(time)), side="right")
    return np.asarray(np.array(winds)[latest])


def _loops(time: Array, steps: Places) -> Iterator[_Turn]:
    """The drift over each whole turn of the track."""
    middle = (time[:-1] + time[1:]) / 2
    path = np.concatenate([[0], np.cumsum(steps * np.diff(time))])
    turned = np.unwrap(np.angle(steps))
    first = 0
    for last in range(1, len(steps)):
        if abs(steps[last]) < 1.0:
            first = last
        while middle[last] - middle[first] > SLOWEST_TURN_S:
            first += 1
        if abs(turned[last] - turned[first]) < math.tau:
            continue
        # Go back from here by exactly one turn. At the same point of two circles, only the drift differs.
        way = np.sign(turned[last] - turned[first])
        angles = np.maximum.accumulate(way * turned[first : last + 1])
        began = np.interp(angles[-1] - math.tau, angles, middle[first : last + 1])
        near = slice(first, last + 2)
        start, end = np.interp([began, middle[last]], time[near], path[near])
        yield _Turn(last + 1, (end - start) / (middle[last] - began))
        first = last


def _waves(time: Array, steps: Places) -> Iterator[_Turn]:
    """In a wind near the airspeed, circles leave a wavy track with no loop. The velocities still go round the wind."""
    for window in WINDOWS_S:
        for first in indexes_every(window / 4, time):
            velocities = steps[first : np.searchsorted(time, time[first] + window)]
            if len(velocities) < LEAST_FIXES:
                continue
            terms = np.column_stack([2 * velocities.real, 2 * velocities.imag, np.ones(len(velocities))])
            wind = complex(*np.linalg.lstsq(terms, np.abs(velocities) ** 2, rcond=None)[0][:2])
            airspeeds = np.abs(velocities - wind)
            is_round = airspeeds.mean() > SLOWEST and airspeeds.std() < ROUND * airspeeds.mean()
            turned = np.unwrap(np.angle(velocities - wind))
            if is_round and abs(turned[-1] - turned[0]) > math.tau and abs(wind) > STRONG * airspeeds.mean():
                yield _Turn(max(first - len(velocities) // 2, 0), wind)
