"""A folder with one file for each aircraft, kept up to date as it flies."""

from pathlib import Path

from ardusoar_py.companion import Companion
from ardusoar_py.files.textfile import shown
from ardusoar_py.logs.aircraft_file import KIND, read_aircraft, write_aircraft
from ardusoar_py.logs.shelf import SAVE_S, Shelf, Warn
from ardusoar_py.model.events import Snapshot
from ardusoar_py.model.report import NEVER


class Hangar:
    def __init__(self, folder: Path, companion: Companion, warn: Warn, inform: Warn) -> None:
        self._folder = folder
        self._companion = companion
        self._inform = inform
        self._shelf = Shelf(folder, "plane-*.json", KIND, read_aircraft, write_aircraft, warn)
        self._path: Path | None = None
        self._saved_at = NEVER
        self._saved_pieces = 0

    def step(self, snapshot: Snapshot) -> None:
        companion = self._companion
        aircraft = companion.report.aircraft
        self._shelf.tell_troubles()
        if companion.source and aircraft.firmware and aircraft.parameters_read:
            name = "-".join(filter(None, ("plane", str(companion.source[0]), aircraft.board[:24]))) + ".json"
            if self._path is None or name != self._path.name:
                self._meet(self._folder / name)
        if abs(snapshot.time - self._saved_at) >= SAVE_S or not aircraft.armed:
            self._saved_at = snapshot.time
            self._save()

    def close(self) -> None:
        self._save()
        self._shelf.close()

    def _meet(self, path: Path) -> None:
        if self._path:  # Another aircraft has taken the place of the last.
            self._save()
            self._companion.recall(None)
        self._path = path
        if memory := self._shelf.take(path):
            self._companion.recall(memory)
            sink = self._companion.core.learner.known.sink
            self._inform(
                f"Remembered from {shown(path)}: a sink of {sink.value:.2f} +/- {2 * sink.doubt:.2f} m/s at cruise"
            )

    def _save(self) -> None:
        learner = self._companion.core.learner
        if self._path and learner.pieces != self._saved_pieces:
            self._saved_pieces = learner.pieces
            self._shelf.put(self._path, learner.memory)
