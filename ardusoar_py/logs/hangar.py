"""A folder with one file for each aircraft, kept up to date as it flies."""

import itertools
import os
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from ardusoar_py.companion import Companion
from ardusoar_py.errors import UserError
from ardusoar_py.estimation.learning.memory import Memory
from ardusoar_py.files.scribe import Scribe
from ardusoar_py.logs.aircraft_file import Damaged, read_aircraft, write_aircraft
from ardusoar_py.model.events import Snapshot
from ardusoar_py.model.report import NEVER

Warn = Callable[[str], None]

SAVE_S = 60.0  # So a power cut loses no more than this much flying.


class Hangar:
    """It reads every file at the start and writes from a thread, so that the flying never waits for the disk."""

    def __init__(self, folder: Path, companion: Companion, warn: Warn, inform: Warn) -> None:
        self._folder = folder
        self._companion = companion
        self._warn = warn
        self._inform = inform
        self._scribe = Scribe("learned aircraft")
        self._troubles: deque[str] = deque()  # from the thread
        self._found: dict[Path, Memory | Exception] = {}
        self._path: Path | None = None
        self._saved_at = NEVER
        self._saved_pieces = 0
        with suppress(OSError):  # Writing will give the reason.
            for path in folder.glob("plane-*.json"):
                try:
                    self._found[path] = read_aircraft(path)
                except (Damaged, UserError) as trouble:
                    self._found[path] = trouble

    def step(self, snapshot: Snapshot) -> None:
        companion = self._companion
        aircraft = companion.report.aircraft
        while self._troubles:
            self._warn(self._troubles.popleft())
        if companion.source and aircraft.firmware and aircraft.parameters_read:
            name = "-".join(filter(None, ("plane", str(companion.source[0]), aircraft.board[:24]))) + ".json"
            if self._path is None or name != self._path.name:
                self._meet(self._folder / name)
        if abs(snapshot.time - self._saved_at) >= SAVE_S or not aircraft.armed:
            self._saved_at = snapshot.time
            self._save()

    def close(self) -> None:
        self._save()
        self._scribe.close()
        for trouble in self._troubles:
            self._warn(trouble)

    def _meet(self, path: Path) -> None:
        if self._path:  # Another aircraft has taken the place of the last.
            self._save()
            self._companion.recall(None)
        self._path = path
        found = self._found.get(path)
        if isinstance(found, Memory):
            self._companion.recall(found)
            sink = self._companion.core.learner.known.sink
            self._inform(f"Remembered from {path}: a sink of {sink.value:.2f} +/- {2 * sink.doubt:.2f} m/s at cruise")
        elif isinstance(found, Damaged):
            del self._found[path]
            self._scribe.write((path, Damaged), partial(self._set_aside, path, found))
        elif found:
            self._warn(f"Nothing that we learn today will be kept: {found}")

    def _save(self) -> None:
        learner = self._companion.core.learner
        path = self._path
        if path and learner.pieces != self._saved_pieces and not isinstance(self._found.get(path), UserError):
            self._saved_pieces = learner.pieces
            self._found[path] = memory = learner.memory
            self._scribe.write(path, partial(self._write, path, memory))

    def _write(self, path: Path, memory: Memory) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            write_aircraft(path, memory)
        except (OSError, UserError) as error:
            why = f"cannot make {self._folder}: {error.strerror}." if isinstance(error, OSError) else error
            self._troubles.append(f"What we learn of the aircraft cannot be kept: {why} Check --learned.")

    def _set_aside(self, path: Path, why: Damaged) -> None:
        names = (path.with_name(f"{path.name}.damaged{number or ''}") for number in itertools.count())
        aside = next(name for name in names if not os.path.lexists(name))
        try:
            path.rename(aside)
            done = f"It is set aside as {aside.name}"
        except OSError as error:
            self._found[path] = UserError(f"{path} is damaged")
            done = f"It cannot be moved ({error.strerror}), so please delete it"
        self._troubles.append(f"{path} is damaged: {why}. {done}. We are learning the aircraft afresh.")
