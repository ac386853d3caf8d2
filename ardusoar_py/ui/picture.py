"""A picture of a flight: its track coloured by lift, and its height."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure

from ardusoar_py.errors import UserError
from ardusoar_py.model.events import Snapshot


def save_track(track: Sequence[Snapshot], path: Path) -> Path:
    rows = [
        (s.sample.east, s.sample.north, s.sample.alt, s.time / 60, s.netto, s.sample.motor_on, s.orbit is not None)
        for s in track
        if s.sample
    ]
    east, north, alt, minutes, netto, motor, circling = np.array(rows, dtype=float).reshape(-1, 7).T
    figure = Figure(figsize=(12, 5.5), layout="constrained")
    plan, side = figure.subplots(1, 2)
    points = np.column_stack([east, north])
    segments = list(np.stack([points[:-1], points[1:]], axis=1))
    line = LineCollection(segments, cmap="coolwarm", norm=TwoSlopeNorm(0, -2, 4), linewidth=1.4)
    line.set_array(netto[1:])
    plan.add_collection(line)
    plan.autoscale()
    plan.set(xlabel="east, m", ylabel="north, m", aspect="equal", title="Track")
    figure.colorbar(line, ax=plan, label="lift, m/s", shrink=0.8)
    side.plot(minutes, alt, color="0.55", label="gliding")
    side.plot(minutes, np.where(circling, alt, np.nan), color="tab:red", label="circling")
    side.plot(minutes, np.where(motor, alt, np.nan), color="black", linewidth=2.5, label="motor")
    side.set(xlabel="minutes", ylabel="height above home, m", title="Height")
    side.legend()
    try:
        figure.savefig(path, dpi=110)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}. Choose another folder with --out.") from None
    return path
