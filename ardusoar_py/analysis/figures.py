"""What pilots compare between flights."""

from typing import NamedTuple

import numpy as np

from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.analysis.launch import LOW
from ardusoar_py.analysis.line import line_flown, waypoints_reached
from ardusoar_py.analysis.saving import Saving, measure_saving
from ardusoar_py.model.arrays import Array
from ardusoar_py.model.modes import Mode

LEAST_GLIDE = 20.0  # A glide ratio needs this many metres of descent.
AT_HOME = 40.0  # A landing needs no more than this many metres, beyond ASOAR_HOME_ALT, to reach home.
WOBBLE = 5.0  # A descent may win back this many metres in hand, and still be the same descent.


class Figures(NamedTuple):
    distance: float  # This is measured over the ground.
    waypoints: int | None
    line_flown: float | None  # This is a share of the line.
    circling: float  # This is a share of the time.
    mean_climb: float | None
    glide_ratio: float | None  # This is measured over the ground, between climbs.
    charge: float | None  # This is in mAh.
    least_in_hand: float | None
    saving: Saving | None
    on_slope: float | None = None  # This is a share of the time.


def measure_flight(flight: LoggedFlight) -> Figures:
    track = flight.track
    circling = flight.circling
    joined = track.span > 0
    steps = np.abs(np.diff(track.north + 1j * track.east, prepend=0)) * joined
    gliding = joined & flight.gliding & (track.on_slope == 0)
    lost = -float(np.diff(track.alt, prepend=0)[gliding].sum())
    circling_s = float(track.span[circling].sum())
    reached = len(waypoints_reached(flight))
    on_mission = bool(flight.log.plan.mission) and Mode.AUTO in track.mode
    return Figures(
        distance=float(steps.sum()),
        waypoints=reached if reached or on_mission else None,
        line_flown=line_flown(flight),
        circling=circling_s / flight.airborne_s,
        mean_climb=sum(climb.gain for climb in flight.climbs) / circling_s if circling_s else None,
        glide_ratio=float(steps[gliding].sum()) / lost if lost > LEAST_GLIDE else None,
        charge=float(np.nansum(track.current * track.span)) / 3.6 if (track.current > 0).any() else None,
        least_in_hand=_least_in_hand(flight),
        saving=measure_saving(flight),
        on_slope=float(track.span @ track.on_slope) / flight.airborne_s or None,
    )


def _least_in_hand(flight: LoggedFlight) -> float | None:
    """Every take-off begins with none, and every landing at home ends with none, so neither counts."""
    track = flight.track
    counted = np.isfinite(track.in_hand) & ~track.motor & ~flight.launching
    in_hand = track.in_hand[counted]
    away = track.alt[counted] - in_hand > flight.log.settings["ASOAR_HOME_ALT"] + AT_HOME
    if len(in_hand) and not away[-1] and (track.alt[-1] < LOW or in_hand[-1] < 0):
        in_hand = in_hand[: max(_before_last_descent(in_hand), np.flatnonzero(away).max(initial=-1) + 1)]
    return float(in_hand.min()) if len(in_hand) else None


def _before_last_descent(in_hand: Array) -> int:
    """How many points there are, up to the last peak at which there was still some in hand."""
    backwards = in_hand[: np.flatnonzero(in_hand >= 0).max(initial=-1) + 1][::-1]
    fallen = np.flatnonzero(np.maximum.accumulate(backwards) - backwards > WOBBLE)
    return len(backwards) - int(np.argmax(backwards[: fallen[0]])) if len(fallen) else 0
