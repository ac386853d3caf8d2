"""Straight, motorless flight, in short pieces: what a polar can be measured from."""

from dataclasses import dataclass, fields
from itertools import pairwise

import numpy as np

from ardusoar_py.analysis.flight import LoggedFlight
from ardusoar_py.estimation.learning.pieces import LOWEST, PIECE_S, SLOWEST, STILL, STRAIGHT
from ardusoar_py.model.arrays import Array, Mask, indexes_every

SETTLE_S = 4.0  # A glide counts only this long after the motor has stopped.
STEP_S = 0.2  # SOAR_R is the noise of a reading this long.


@dataclass(frozen=True)
class Glides:
    airspeed: Array  # This is indicated airspeed.
    sink: Array  # This is the loss of energy height.
    bank: Array
    thin_air: Array  # This is true airspeed over indicated airspeed.
    amsl: Array
    noise: Array  # This is the variometer's noise.

    def __len__(self) -> int:
        return len(self.airspeed)


def find_glides(flight: LoggedFlight | None) -> Glides:
    rows = [piece for run in flight.track.runs(_quiet(flight)) for piece in _pieces(flight, run)] if flight else []
    return Glides(*np.array(rows).reshape(-1, len(fields(Glides))).T)


def _quiet(flight: LoggedFlight) -> Mask:
    """Glides next to a climb count too. To leave them out would be to choose sinking air."""
    track = flight.track
    since = track.time - np.maximum.accumulate(np.where(track.motor, track.time, track.time[0]))
    straight = np.abs(track.smooth(track.roll, 2.0)) < STRAIGHT
    quiet = (since > SETTLE_S) & straight & (track.alt > LOWEST) & (track.airspeed > SLOWEST) & ~flight.launching
    return np.asarray(quiet & (np.abs(track.standing) < STILL))


def _pieces(flight: LoggedFlight, run: slice) -> list[tuple[float, ...]]:
    track = flight.track
    pieces: list[tuple[float, ...]] = []
    edges = [run.start + index for index in indexes_every(PIECE_S, track.time[run])]
    for first, last in pairwise(edges):
        if last - first < 3:
            continue
        part = slice(first, last + 1)
        clock = track.time[part] - track.time[part].mean()
        energy = track.energy[part]
        airspeed = track.airspeed[part].mean()
        netto = np.nan_to_num(track.netto[part])
        scatter = netto - netto.mean() - clock * (clock @ netto) / (clock @ clock)
        noise = scatter.std(ddof=2) * np.sqrt(np.median(np.diff(clock)) / STEP_S)
        bank = np.sqrt(np.mean(track.roll[part] ** 2))
        thin_air = track.true_airspeed[part].mean() / airspeed
        pieces.append((airspeed, -(clock @ energy) / (clock @ clock), bank, thin_air, track.amsl[part].mean(), noise))
    return pieces
