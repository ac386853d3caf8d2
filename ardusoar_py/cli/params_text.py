"""What the actions of `ardusoar params` share: reading their files, and printing."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from ardusoar_py.files.changes import Change
from ardusoar_py.files.paramfile import read_parameters
from ardusoar_py.files.paramwriter import number_text
from ardusoar_py.files.textfile import shown


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"ardusoar: warning: {warning}", file=sys.stderr)


def load(paths: Sequence[Path], strict: bool = False) -> dict[str, float]:
    found = read_parameters(paths, strict=strict)
    warn(found.warnings)
    return found.values


def print_changes(changes: Iterable[Change], old: str, new: str) -> None:
    rows = [["", shown(old), shown(new)]]
    rows += [[name, *("-" if value is None else number_text(value) for value in values)] for name, *values in changes]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
