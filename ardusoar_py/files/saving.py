"""Writing the files that a user asks for, so that none of theirs is lost."""

import os
import secrets
import shutil
from collections.abc import Iterable
from contextlib import suppress
from errno import EACCES
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.files.textfile import shown

_LOGS = (".tlog", ".bin", ".jsonl")
# A file of these kinds may be the only copy.
_ORIGINALS = (".igc", ".param", ".params", ".parm", ".waypoints", ".plan")


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path], signature: str | None = None) -> None:
    """Before the work starts. A file of a kind that people keep is replaced only if it begins with `signature`."""
    taken = [path for path in inputs if os.path.exists(path)]
    chosen: set[str] = set()
    for path in filter(None, outputs):
        if os.path.exists(path) and any(path.samefile(other) for other in taken):
            raise UserError(f"{shown(path)} is one of the files being read. Choose another name to write to.")
        if os.path.realpath(path) in chosen:
            raise UserError(f"{shown(path)} is named twice. Give each output a name of its own.")
        check_writable(path)
        if path.suffix.lower() in _LOGS:
            raise UserError(f"{shown(path)} is named like a log. Give the name of the file to write after the flag.")
        if path.suffix.lower() in _ORIGINALS and os.path.isfile(path) and not _replaceable(path, signature):
            raise UserError(f"{shown(path)} exists, and this command did not write it. Choose another name.")
        chosen.add(os.path.realpath(path))


def check_writable(path: Path) -> None:
    if os.path.isdir(path):
        raise _cannot(path, "it is a folder")
    if not os.path.isdir(path.parent):
        raise _cannot(path, f"there is no folder {shown(path.parent)}")
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise _cannot(path, os.strerror(EACCES))


def save_text(path: Path, parts: Iterable[str]) -> Path:
    return save_bytes(path, (part.encode(errors="replace") for part in parts))


def save_bytes(path: Path, parts: Iterable[bytes]) -> Path:
    """The file is either replaced whole or left as it was."""
    check_writable(path)
    try:
        if path.exists() and not path.is_file():  # A file such as /dev/stdout must not be replaced.
            with path.open("wb") as file:
                file.writelines(parts)
        else:
            _replace(Path(os.path.realpath(path)), parts)
    except OSError as error:
        raise _cannot(path, error.strerror) from None
    return path


def _replaceable(path: Path, signature: str | None) -> bool:
    with suppress(OSError), path.open(encoding="utf-8-sig", errors="replace") as file:
        head = file.read(200)
        return not head.strip() or (signature is not None and head.startswith(signature))
    return False


def _replace(path: Path, parts: Iterable[bytes]) -> None:
    draft = path.with_name(f".ardusoar-{secrets.token_hex(6)}")
    try:
        with open(draft, "xb") as file:
            file.writelines(parts)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def _cannot(path: Path, why: str | None) -> UserError:
    return UserError(f"cannot write {shown(path)}: {why}. Choose another place for the file.")
