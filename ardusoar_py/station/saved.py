"""Settings changed from a ground station, kept for the next start in a parameter file with a version."""

import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from ardusoar_py.errors import UserError
from ardusoar_py.files.paramfile import read_parameters, write_parameters
from ardusoar_py.files.scribe import Scribe
from ardusoar_py.files.textfile import read_text, shown

FORMAT = "ardusoar-saved-settings"
VERSION = 1
_HEADER = (f"{FORMAT} version {VERSION}", "Set from a ground station, and outranking --params. Delete a line to undo.")


class SavedSettings:
    """A thread writes, so a slow card delays nothing. `on_trouble` is called from that thread."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.values, self._warnings = self._read()
        self.on_trouble: Callable[[str], object] = lambda text: None
        self._scribe = Scribe("saved settings")

    def describe(self, given: Mapping[str, float]) -> Iterator[str]:
        """What to say at the start, so that nobody wonders why their --params have no effect."""
        yield from self._warnings
        for name, value in self.values.items():
            over = f", over {given[name]:g} from --params" if given.get(name, value) != value else ""
            yield f"{name} is {value:g}, as saved in {self.path}{over}"

    def keep(self, changes: Mapping[str, float]) -> None:
        self.values = {**self.values, **changes}
        self._scribe.write(self.path, self._write)

    def close(self) -> None:
        self._scribe.close()

    def _read(self) -> tuple[dict[str, float], list[str]]:
        try:
            self.path.stat()
        except FileNotFoundError:
            return {}, []
        except OSError:  # Reading it gives the reason.
            pass
        text = read_text(self.path, "saved settings")
        if not text.strip():
            return {}, []
        version = re.search(rf"{FORMAT} version (\d{{1,9}})", text)
        if version is None:  # We would rewrite it, and lose its comments.
            raise UserError(f"{shown(self.path)} is not a file of saved settings. Give it to --params, not to --saved.")
        if int(version[1]) > VERSION:
            raise UserError(f"{shown(self.path)} is from a later release. Upgrade ardusoar, or move the file away.")
        found = read_parameters([self.path])
        return found.values, found.warnings if found.values else []

    def _write(self) -> None:
        try:
            write_parameters(self.path, self.values, _HEADER)
        except UserError as error:
            self.on_trouble(f"The new setting will be lost at the next start: {error}")
