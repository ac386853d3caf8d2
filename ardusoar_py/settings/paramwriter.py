"""Writing parameter files that Mission Planner, MAVProxy and ArduPilot's own defaults reader all load."""

import math
import os
import re
import secrets
import shutil
import textwrap
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from ardusoar_py.errors import UserError
from ardusoar_py.settings.textfile import LARGEST

NAME = re.compile("[A-Z][A-Z0-9_]*")
LINE_BYTES = 95  # ArduPilot reads a longer line as two, and the second would not be a comment


def number_text(value: float) -> str:
    """As few digits as an autopilot needs to get the same value, and never an exponent."""
    if value == int(value) and abs(value) <= 2**32:  # bit masks outgrow a float32
        return str(int(value))
    return np.format_float_positional(np.float32(value) + np.float32(0), trim="-")


def parameter_lines(values: Mapping[str, float]) -> list[str]:
    """Sorted NAME,value lines."""
    for name, value in values.items():
        if not (NAME.fullmatch(name) and math.isfinite(value) and abs(value) <= LARGEST):
            raise UserError(f"{name!r} with the value {value} cannot go in a parameter file.")
    return [f"{name},{number_text(values[name])}" for name in sorted(values)]


def write_parameters(path: Path, values: Mapping[str, float], comments: Iterable[str] = ()) -> None:
    """The file is either replaced whole or left as it was."""
    lines = [*(line for comment in comments for line in _comment_lines(comment)), *parameter_lines(values)]
    data = "".join(f"{line}\n" for line in lines).encode()
    try:
        if path.exists() and not path.is_file():  # such as /dev/stdout, which must not be replaced
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}. Choose another place for the file.") from None


def _comment_lines(comment: str) -> Iterable[str]:
    for line in comment.splitlines() or [""]:
        text = "".join(character if character.isprintable() else " " for character in line)
        width = (LINE_BYTES - 2) // max((len(character.encode()) for character in text), default=1)
        if len(text.encode()) <= LINE_BYTES - 2:
            width = LINE_BYTES
        for part in textwrap.wrap(text, width, break_on_hyphens=False) or [""]:
            yield f"# {part}".rstrip()


def _replace(path: Path, data: bytes) -> None:
    draft = path.with_name(f".ardusoar-{secrets.token_hex(6)}")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
