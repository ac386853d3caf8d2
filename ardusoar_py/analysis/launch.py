"""A launch by winch, bungee or tow, which climbs with no motor and is neither lift nor a glide."""

import numpy as np

from ardusoar_py.analysis.track import Track

LOW = 20.0  # A log that begins under this many metres begins on the ground.
GROUND_RUN_S = 60.0  # A tow has left the ground by then.
CLIMB = 1.0  # A launch gains height faster than this, in m/s.
LEAST_GAIN = 15.0
SMOOTH_S = 3.0
PAUSE_S = 30.0


def find_launch(track: Track, before: int) -> slice:
    """`before` is the first point of the first climb in lift."""
    none = slice(0, 0)
    if track.alt[0] >= LOW:
        return none
    climb = np.gradient(track.smooth(track.alt, SMOOTH_S), track.time)
    near_ground = np.abs(track.alt - track.alt[0]) < LEAST_GAIN
    rising = (climb > CLIMB) & ~track.motor & (np.arange(len(track)) < before)
    for run in track.runs(rising):
        if not near_ground[: run.start + 1].all() or track.time[run.start] - track.time[0] > GROUND_RUN_S:
            break
        if track.alt[run.stop - 1] - track.alt[0] >= LEAST_GAIN and not track.motor[: run.stop].any():
            return slice(0, _top(track, run.stop - 1, before) + 1)
    return none


def _top(track: Track, reached: int, before: int) -> int:
    """A tow goes on through a patch of sink, so the launch ends only where no more height follows."""
    while True:
        ahead = track.alt[reached : min(track.index_at(track.time[reached] + PAUSE_S) + 1, before)]
        if ahead[-1] - ahead[0] < CLIMB * PAUSE_S / 2:
            return reached + int(np.argmax(ahead))
        reached += int(np.argmax(ahead))
