"""Writing parameter files that Mission Planner, MAVProxy and ArduPilot's own defaults reader all load."""

import math
import re
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from ardusoar_py.errors import UserError
from ardusoar_py.files.saving import save_text
from ardusoar_py.files.textfile import LARGEST, one_line

NAME = re.compile("[A-Z][A-Z0-9_]*")
LINE_BYTES = 95  # ArduPilot reads a longer line as two, and the second would not be a comment.


def number_text(value: float) -> str:
    """As few digits as an autopilot needs to get the same value, and never an exponent."""
    if value == int(value) and abs(value) <= 2**32:  # Bit masks outgrow a float32.
        return str(int(value))
    return np.format_float_positional(np.float32(value) + np.float32(0), trim="-")


def parameter_lines(values: Mapping[str, float]) -> list[str]:
    """Sorted NAME,value lines."""
    for name, value in values.items():
        if not (NAME.fullmatch(name) and math.isfinite(value) and abs(value) <= LARGEST):
            raise UserError(f"{name!r} with the value {value} cannot go in a parameter file.")
    return [f"{name},{number_text(values[name])}" for name in sorted(values)]


def write_parameters(path: Path, values: Mapping[str, float], comments: Iterable[str] = ()) -> None:
    lines = [*(line for comment in comments for line in _comment_lines(comment)), *parameter_lines(values)]
    save_text(path, (f"{line}\n" for line in lines))


def _comment_lines(comment: str) -> Iterable[str]:
    for line in comment.splitlines() or [""]:
        text = one_line(line)
        width = (LINE_BYTES - 2) // max((len(character.encode()) for character in text), default=1)
        if len(text.encode()) <= LINE_BYTES - 2:
            width = LINE_BYTES
        for part in textwrap.wrap(text, width, break_on_hyphens=False) or [""]:
            yield f"# {part}".rstrip()
