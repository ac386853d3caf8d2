"""Parameter files, as Mission Planner, MAVProxy, QGroundControl, ArduPilot and spreadsheets write them."""

import difflib
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.files.paramlines import Include, ParamLine, Remark, parse
from ardusoar_py.files.paramwriter import number_text, write_parameters
from ardusoar_py.files.textfile import MOST_BYTES, MOST_LINES, read_as_written, shown
from ardusoar_py.settings.table import PARAMETERS, Owner, modernise

__all__ = ["SOARING_NAMES", "ParameterSet", "is_soaring", "read_parameters", "write_parameters"]

DEEPEST_INCLUDE = 8
MOST_INCLUDES = 64
MOST_WARNINGS = 20
MOST_STRANGERS = 5  # With more unknown names than this, one warning lists them all.

SOARING_NAMES = tuple(name for name in PARAMETERS if name.startswith(("SOAR_", "ASOAR_")))
SLIP = 0.88  # A name this like one that we read is taken for a slip of the finger.
WHOLE_VEHICLE = 300  # A file with this many parameters was saved from an autopilot, and not typed.
_ALSO_REAL = re.compile(
    r"(ARSPD|BATT)\w?_(TYPE|USE|FS_(LOW|CRT)_ACT)|(FS_SHORT|FS_GCS|AVD_W|Q_TRANS)_\w+|FENCE_ACTION|ARSPD\d?_BUS"
    r"|(?!S?O?A?R_|FE?N?C?E_)[A-Z]{1,5}_(ENABLE|OPTIONS)"
)
_RETIRED = {"SOAR_ENABLE_CH": "is no longer in ArduPlane. A soaring switch is now RCn_OPTION=88"}


@dataclass
class ParameterSet:
    values: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def is_soaring(name: str) -> bool:
    return name in PARAMETERS or name.startswith(("SOAR_", "ASOAR_"))


def read_parameters(paths: Iterable[Path], *, strict: bool = True) -> ParameterSet:
    """The files laid over one another, the last on top, under today's names and units.

    A setting that we would fly by is refused when it is out of range, or only warned of when not `strict`.
    """
    entries: dict[str, ParamLine] = {}
    warnings: list[str] = []
    for path in paths:
        entries |= _read_one(Path(path), warnings)
    if len(warnings) > MOST_WARNINGS:
        warnings[MOST_WARNINGS:] = [f"and {len(warnings) - MOST_WARNINGS} more lines were repeated or skipped"]
    for place, name, value in entries.values():
        if name in PARAMETERS and (problem := PARAMETERS[name].problem(value)):
            if strict and PARAMETERS[name].owner is not Owner.VEHICLE:
                raise UserError(f"{place}: {problem}")
            warnings.append(f"{place}: {problem}")
        elif name in PARAMETERS and (doubt := PARAMETERS[name].doubt(value)):
            warnings.append(f"{place}: {doubt}")
    warnings += _strangers(entries.values())
    return ParameterSet({name: entry.value for name, entry in entries.items()}, warnings)


def _read_one(path: Path, warnings: list[str]) -> dict[str, ParamLine]:
    entries: dict[str, ParamLine] = {}
    for count, found in enumerate(_Includes().expand(path, ())):
        if count >= MOST_LINES:
            raise UserError(f"{shown(path)} and its includes are over the limit of {MOST_LINES} lines.")
        if isinstance(found, Remark):
            warnings.append(f"{found.place}: {found.why}")
            continue
        name, value = modernise(found.name, found.value)
        entry = ParamLine(found.place, name, value if name == found.name else round(value, 9))
        if earlier := entries.get(name):
            now = number_text(entry.value)
            before = number_text(earlier.value)
            warnings.append(f"{found.place}: duplicate {name}; {now} wins over {before} from {earlier.place}")
        entries[name] = entry
    if not entries:
        warnings.append(f"{shown(path)} sets no parameters")
    for place, name, _ in entries.values() if len(entries) < WHOLE_VEHICLE else ():
        if meant := _meant(name):
            warnings.append(f"{place}: {shown(name, 40)} is unknown and has no effect. The nearest name is {meant}")
    return entries


class _Includes:
    """One file and all that it includes, within one allowance."""

    def __init__(self) -> None:
        self._files = self._size = 0

    def expand(self, path: Path, above: tuple[str, ...]) -> Iterator[ParamLine | Remark]:
        text = read_as_written(path, "parameter file")
        self._size += len(text)
        if self._size > MOST_BYTES:
            raise UserError(f"{shown(above[0])} and its includes are over the limit of {MOST_BYTES / 1e6:g} MB.")
        chain = (*above, os.path.realpath(path))
        for found in parse(text, shown(path)):
            if isinstance(found, Include):
                yield from self.expand(self._target(found, path, chain), chain)
            else:
                yield found

    def _target(self, include: Include, within: Path, chain: tuple[str, ...]) -> Path:
        target = within.parent / include.target.replace("\\", "/")
        self._files += 1
        if not os.path.isfile(target):  # This also keeps us from waiting on a pipe or a device.
            trouble = f"there is no file {shown(target)}. Give its path from the folder of the file that includes it"
        elif os.path.realpath(target) in chain:
            trouble = f"{shown(target)} would include itself, in a cycle. Remove this line"
        elif len(chain) > DEEPEST_INCLUDE:
            trouble = f"the depth is over the limit of {DEEPEST_INCLUDE}. Merge some of the files"
        elif self._files > MOST_INCLUDES:
            trouble = f"there are more than the limit of {MOST_INCLUDES}. Merge some of the files"
        else:
            return target
        raise UserError(f"{include.place}: @include: {trouble}.")


def _strangers(entries: Iterable[ParamLine]) -> Iterator[str]:
    unknown = []
    for entry in entries:
        if entry.name in _RETIRED:
            if entry.value:
                yield f"{entry.place}: {entry.name} {_RETIRED[entry.name]}"
        elif is_soaring(entry.name) and entry.name not in PARAMETERS:
            unknown.append(entry)
    if len(unknown) <= MOST_STRANGERS:
        for place, name, _ in unknown:
            yield f"{place}: {shown(name, 40)} is unknown and has no effect. The nearest name is {_nearest(name, 0)}"
        return
    names = [
        shown(name, 40) + (f" (nearest: {near})" if (near := _nearest(name, 0.8)) else "")
        for _, name, _ in unknown[:100]
    ]
    lead = f"{unknown[0].place} and on: {len(unknown)} unknown soaring names, perhaps a fork's, have no effect"
    yield f"{lead}: {', '.join(names)}"


def _meant(name: str) -> str | None:
    """The name that we read, if this looks like it mistyped. The autopilot has a thousand that we do not know."""
    if is_soaring(name):
        return None
    near = difflib.get_close_matches(name[:40], PARAMETERS, 1, SLIP)
    return near[0] if near and not _ALSO_REAL.fullmatch(name) else None


def _nearest(name: str, likeness: float) -> str:
    return "".join(difflib.get_close_matches(name[:40], SOARING_NAMES, 1, likeness))
