"""A folder of what we have learned. No file is lost: a damaged one is set aside, and a later release's is left."""

import itertools
import json
import os
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

from ardusoar_py.errors import UserError
from ardusoar_py.files.saving import save_text
from ardusoar_py.files.scribe import Scribe
from ardusoar_py.files.textfile import read_text, shown

Warn = Callable[[str], None]
Learned = TypeVar("Learned")

SAVE_S = 60.0  # So a power cut loses no more than this much flying.


class Damaged(Exception):
    """The file is of no use to any release."""


def read_learned(path: Path, kind: str, version: int) -> dict[str, Any]:
    """Raises UserError for a file that may be sound, and so must be left as it is."""
    try:
        path.open("rb").close()
    except OSError as error:
        raise UserError(f"cannot read {shown(path)}: {error.strerror}. Check its permissions.") from None
    try:
        plain: dict[str, Any] = json.loads(read_text(path, f"{kind} file"))
        if plain["format"] != f"ardusoar-{kind}":
            raise KeyError
        later = plain["version"] > version
    except (UserError, ValueError, RecursionError):
        raise Damaged("it is not JSON") from None
    except (KeyError, TypeError):
        raise Damaged("it does not give its format and version") from None
    if later:
        raise UserError(f"{shown(path)} is from a later release. Upgrade ardusoar, or move the file away.")
    return plain


def write_learned(path: Path, kind: str, version: int, values: Mapping[str, Any]) -> None:
    plain = {"format": f"ardusoar-{kind}", "version": version, **values}
    lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in plain.items())
    save_text(path, ["{\n", lines.replace("}, {", "},\n    {"), "\n}\n"])


class Shelf(Generic[Learned]):
    """It reads every file at the start and writes from a thread, so that the flying never waits for the disk."""

    def __init__(
        self,
        folder: Path,
        pattern: str,
        kind: str,
        read: Callable[[Path], Learned],
        write: Callable[[Path, Learned], None],
        warn: Warn,
    ) -> None:
        self._folder = folder
        self._kind = kind
        self._writer = write
        self._warn = warn
        self._scribe = Scribe(f"learned {kind}")
        self._troubles: deque[str] = deque()  # The thread puts its troubles here.
        self.found: dict[Path, Learned | Exception] = {}
        with suppress(OSError):  # Writing will give the reason.
            for path in sorted(folder.glob(pattern)):
                try:
                    self.found[path] = read(path)
                except (Damaged, UserError) as trouble:
                    self.found[path] = trouble

    def take(self, path: Path) -> Learned | None:
        found = self.found.get(path)
        if not isinstance(found, Exception):
            return found
        if isinstance(found, Damaged):
            del self.found[path]
            self._scribe.write((path, Damaged), partial(self._set_aside, path, found))
        else:
            self._warn(f"Nothing that we learn of the {self._kind} today will be kept: {found}")
        return None

    def put(self, path: Path, learned: Learned) -> None:
        if not isinstance(self.found.get(path), UserError):
            self.found[path] = learned
            self._scribe.write(path, partial(self._write, path, learned))

    def tell_troubles(self) -> None:
        while self._troubles:
            self._warn(self._troubles.popleft())

    def close(self) -> None:
        self._scribe.close()
        self.tell_troubles()

    def _write(self, path: Path, learned: Learned) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            self._writer(path, learned)
        except (OSError, UserError) as error:
            why = f"cannot make {self._folder}: {error.strerror}." if isinstance(error, OSError) else error
            self._troubles.append(f"What we learn of the {self._kind} cannot be kept: {why} Check --learned.")

    def _set_aside(self, path: Path, why: Damaged) -> None:
        names = (path.with_name(f"{path.name}.damaged{number or ''}") for number in itertools.count())
        aside = next(name for name in names if not os.path.lexists(name))
        try:
            path.rename(aside)
            done = f"It is set aside as {aside.name}"
        except OSError as error:
            self.found[path] = UserError(f"{shown(path)} is damaged")
            done = f"It cannot be moved ({error.strerror}), so please delete it"
        self._troubles.append(f"{shown(path)} is damaged: {why}. {done}. We are learning the {self._kind} afresh.")
