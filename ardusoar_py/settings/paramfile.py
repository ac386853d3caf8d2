"""Mission Planner parameter files."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.settings.paramwriter import write_parameters
from ardusoar_py.settings.table import PARAMETERS, modernise

__all__ = ["ParameterSet", "read_parameters", "write_parameters"]


@dataclass
class ParameterSet:
    values: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def read_parameters(paths: Iterable[Path]) -> ParameterSet:
    """The files laid over one another, the last on top."""
    found = ParameterSet()
    for path in paths:
        try:
            lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
        except OSError as error:
            raise UserError(f"cannot read {path}: {error.strerror}. Check the path to the parameter file.") from None
        for number, line in enumerate(lines, 1):
            if fields := re.findall(r"[^,\s]+", line.partition("#")[0]):
                name, value = _entry(fields, f"{path}, line {number}")
                found.values[name] = value
    return found


def _entry(fields: list[str], place: str) -> tuple[str, float]:
    try:
        name, text = fields
        name, value = modernise(name.upper(), float(text))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise UserError(f"{place}: expected a name and one number, such as SOAR_VSPEED,0.7")
    if name in PARAMETERS and (problem := PARAMETERS[name].problem(value)):
        raise UserError(f"{place}: {problem}")
    return name, value
