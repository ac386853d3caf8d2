"""Writing a mission as the .waypoints file that ground stations load."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ardusoar_py.files.saving import save_text

# These are MAVLink's frames.
ABOVE_SEA = 0
ABOVE_HOME = 3


class HeldItem(NamedTuple):
    """One item, with every field as the autopilot holds it."""

    frame: int
    command: int
    values: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)
    x: int = 0  # For a place, this is its latitude in 1e-7 degrees.
    y: int = 0
    z: float = 0.0


def write_mission(path: Path, rows: Sequence[HeldItem]) -> None:
    lines = ["QGC WPL 110"]
    for index, row in enumerate(rows):
        values = (f"{value if math.isfinite(value) else 0:.8g}" for value in row.values)
        place = (f"{row.x / 1e7:.7f}", f"{row.y / 1e7:.7f}", f"{row.z:.8g}")
        lines.append("\t".join(map(str, (index, int(not index), row.frame, row.command, *values, *place, 1))))
    save_text(path, (f"{line}\n" for line in lines))
