"""Saving what people will open."""

from collections.abc import Iterable
from pathlib import Path

from ardusoar_py.errors import UserError


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path]) -> None:
    """Before the work starts: nothing may be written over a log, over another output, or into no folder."""
    taken = [path for path in inputs if path.exists()]
    chosen: set[Path] = set()
    for path in filter(None, outputs):
        if path.exists() and any(path.samefile(other) for other in taken):
            raise UserError(f"{path} is one of the files being read. Choose another name to write to.")
        if path.resolve() in chosen:
            raise UserError(f"{path} is named twice. Give each output a name of its own.")
        if path.is_dir() or not path.parent.is_dir():
            why = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
            raise UserError(f"cannot write {path}: {why}. Choose another place for the file.")
        if path.suffix.lower() in (".tlog", ".bin"):
            raise UserError(f"{path} is named like a log. Give the name of the file to write after the flag.")
        chosen.add(path.resolve())


def save_text(path: Path, parts: Iterable[str]) -> Path:
    try:
        with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
            file.writelines(parts)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}. Choose another place for the file.") from None
    return path
