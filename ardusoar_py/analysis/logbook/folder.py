"""The logs in a folder, and what the logbook remembers of each, so that a second run reads only what is new."""

import hashlib
import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from ardusoar_py import __version__
from ardusoar_py.analysis.logbook.entry import Entry
from ardusoar_py.errors import UserError
from ardusoar_py.files.saving import save_text
from ardusoar_py.files.textfile import shown
from ardusoar_py.logs import decisions
from ardusoar_py.logs.formats import is_log

FORMAT = "ardusoar-logbook-entry"
VERSION = 1
# A file with such a name was meant for a log, so it gets a note if it is none.
LOG_NAMES = (".tlog", ".bin", ".igc", ".log", ".rlog", ".ulg", ".zip", ".gz", ".7z", ".xz", ".bz2")
_OURS = re.compile(r"[\w-]*-[0-9a-f]{10}\.(json|html)", re.ASCII)


@dataclass(frozen=True)
class LogSeen:
    """One log. It has an entry, or else a note of why it has none."""

    name: str  # This is its path from the folder.
    entry: Entry | None = None
    note: str = ""

    @property
    def stem(self) -> str:
        """A name for its files that is safe in any link, and on any disk."""
        words = re.sub(r"[^\w-]+", "-", Path(self.name).stem, flags=re.ASCII).strip("-")[:60]
        return f"{words}-{hashlib.sha256(os.fsencode(self.name)).hexdigest()[:10]}"

    @property
    def report(self) -> str:
        return f"{self.stem}.html"


def find_logs(folder: Path, book: Path) -> Iterator[Path]:
    """It leaves out hidden files, and the logbook's own."""
    if not folder.is_dir():
        raise UserError(f"{shown(folder)} is not a folder. Give the folder that holds your logs.")

    def refuse(error: OSError) -> None:
        raise UserError(f"cannot read {shown(error.filename)}: {error.strerror}. Check its permissions.")

    for root, folders, names in os.walk(folder, onerror=refuse):
        inside = Path(root)
        folders[:] = sorted(name for name in folders if name[0] != "." and (inside / name).resolve() != book.resolve())
        for path in (inside / name for name in sorted(names) if name[0] != "."):
            if path.suffix.lower() in LOG_NAMES or is_log(path):
                yield path


class EntryCache:
    """It is only a cache. An entry that is damaged, or of another version, is made again from its log."""

    def __init__(self, folder: Path, parameters: Mapping[str, float]) -> None:
        self.folder = folder
        self._parameters = sorted(parameters.items())
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise UserError(f"cannot make {shown(folder)}: {error.strerror}. Choose another with --out.") from None

    def stamp(self, log: Path) -> str:
        """It changes when the log does, or the way in which it would be read."""
        facts: list[object] = [FORMAT, VERSION, __version__, [field.name for field in fields(Entry)], self._parameters]
        for path in (log, decisions.beside(log)):
            with suppress(OSError):
                status = path.stat()
                facts += [status.st_size, status.st_mtime_ns, status.st_mode]
        return json.dumps(facts)

    def recall(self, name: str, stamp: str) -> LogSeen | None:
        with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            kept = json.loads(self._path(name).read_bytes())
            entry = kept["entry"]
            if kept["seal"] == _seal(stamp, entry, kept["note"]):
                line = LogSeen(name, entry and Entry.from_plain(entry), kept["note"])
                return line if entry is None or (self.folder / line.report).is_file() else None
        return None

    def keep(self, line: LogSeen, stamp: str) -> None:
        entry = line.entry and dict(zip((field.name for field in fields(Entry)), astuple(line.entry), strict=True))
        kept = {"format": FORMAT, "version": VERSION, "seal": _seal(stamp, entry, line.note)}
        save_text(self._path(line.name), [json.dumps(kept | {"note": line.note, "entry": entry})])

    def forget_all_but(self, lines: list[LogSeen]) -> None:
        """Takes away our files for logs that have gone."""
        stems = {line.stem for line in lines}
        for path in self.folder.iterdir():
            if _OURS.fullmatch(path.name) and path.stem not in stems:
                with suppress(OSError):
                    path.unlink()

    def _path(self, name: str) -> Path:
        return self.folder / f"{LogSeen(name).stem}.json"


def _seal(stamp: str, entry: object, note: object) -> str:
    return hashlib.sha256(json.dumps([stamp, entry, note]).encode()).hexdigest()
