"""Straight, steady, motorless flight, in short pieces: what a polar can be measured from."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import pairwise

import numpy as np

from ardusoar_py.analysis.flight import Flight
from ardusoar_py.model.arrays import Array, Mask

PIECE_S = 5.0
SETTLE_S = 4.0  # after the motor, a turn or a climb
STRAIGHT = 0.2  # bank; real turns cost more than the polar's formula says
STEADY = 0.06  # greatest change of airspeed from one piece to the next, as a share
LOWEST = 15.0  # below this come flaps, the flare and the wind gradient
SLOWEST = 4.0
STRETCH = 6  # pieces in a row that may share one patch of air
STEP_S = 0.2  # SOAR_R is the noise of a reading this long


@dataclass(frozen=True)
class Glides:
    airspeed: Array  # indicated
    sink: Array  # of energy height
    bank: Array
    thin_air: Array  # true airspeed over indicated
    amsl: Array
    noise: Array  # of the variometer
    stretch: Array  # the same for neighbours

    def __len__(self) -> int:
        return len(self.airspeed)


def find_glides(flights: Sequence[Flight]) -> Glides:
    rows: list[tuple[float, ...]] = []
    stretch = 0
    for flight in flights:
        for run in flight.track.runs(_quiet(flight)):
            pieces = _pieces(flight, run)
            speeds = np.array([piece[0] for piece in pieces])
            # A speed that follows the air, fast in sink and slow in lift, would bend the polar.
            held = np.abs(np.diff(speeds)) < STEADY * speeds[1:]
            for number, piece in enumerate(pieces):
                stretch += number % STRETCH == 0
                if len(held) and held[max(number - 1, 0) : number + 1].all():
                    rows.append((*piece, stretch))
    return Glides(*np.array(rows).reshape(-1, len(fields(Glides))).T)


def _quiet(flight: Flight) -> Mask:
    track = flight.track
    busy = track.motor | (np.abs(track.smooth(track.roll, 2.0)) > STRAIGHT) | flight.circling
    since = track.time - np.maximum.accumulate(np.where(busy, track.time, track.time[0]))
    quiet: Mask = (since > SETTLE_S) & (track.alt > LOWEST) & (track.airspeed > SLOWEST)
    return quiet


def _pieces(flight: Flight, run: slice) -> list[tuple[float, ...]]:
    track = flight.track
    pieces: list[tuple[float, ...]] = []
    time = track.time[run]
    edges = run.start + np.searchsorted(time, np.arange(time[0], time[-1], PIECE_S))
    for first, last in pairwise(edges):
        if last - first < 3:
            continue
        part = slice(first, last + 1)
        clock = track.time[part] - track.time[part].mean()
        energy = track.energy[part]
        airspeed, netto = track.airspeed[part].mean(), np.nan_to_num(track.netto[part])
        scatter = netto - netto.mean() - clock * (clock @ netto) / (clock @ clock)
        noise = scatter.std(ddof=2) * np.sqrt(np.median(np.diff(clock)) / STEP_S)
        bank = np.sqrt(np.mean(track.roll[part] ** 2))
        thin_air = track.true_airspeed[part].mean() / airspeed
        pieces.append((airspeed, -(clock @ energy) / (clock @ clock), bank, thin_air, track.amsl[part].mean(), noise))
    return pieces
