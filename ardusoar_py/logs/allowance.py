"""Keeping a folder of recordings within its allowance, by deleting the oldest of our own.

The computer's clock may be wrong at any boot, so each recording carries a number, and the lowest goes first.
"""

import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

from ardusoar_py.link.wire.mavlink import mav
from ardusoar_py.logs.decisions import beside, read_number
from ardusoar_py.logs.gps_date import boot_date
from ardusoar_py.logs.tlog import Frames

BLOCK = 4096  # A file takes at least this much of a card.
DATED_WITHIN = 1_000_000  # This many bytes hold the first several minutes, by when the GPS has a fix.

_NAME = re.compile(r"\d{4}-\d\d-\d\d_\d{6}(_\d{1,3})?\.tlog")


class _Recording(NamedTuple):
    tlog: Path
    size: int
    number: int  # Releases that gave none have 0, since their recordings are older than all the rest.
    written: float  # This is by the computer's clock.


def claim(file: IO[bytes]) -> bool:
    """Mark a recording as in use until the file is closed. False if another recorder has done so."""
    if sys.platform != "win32":  # Windows will not delete an open file in any case.
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return not isinstance(error, BlockingIOError)  # Some file systems have no locks.
    return True


class Allowance:
    """The recordings that were in the folder before this one."""

    def __init__(self, folder: Path) -> None:
        paths = (folder / name for name in sorted(os.listdir(folder)) if _NAME.fullmatch(name))
        self._recordings = [recording for path in paths if (recording := _if_ours(path))]
        self._sorted = False
        self.size = sum(recording.size for recording in self._recordings)
        self.next_number = 1 + max((recording.number for recording in self._recordings), default=0)

    def shrink_to(self, allowance: float) -> Iterator[tuple[Path, int]]:
        """Yields each recording that it has deleted, with its size."""
        if self.size > allowance and not self._sorted:  # Sorting may read files, so it waits until it is needed.
            self._recordings.sort(key=_age_order)
            self._sorted = True
        while self.size > allowance and self._recordings:
            oldest = self._recordings.pop(0)
            if not _if_ours(oldest.tlog):  # The user has moved it since.
                self.size -= oldest.size
            elif _delete(oldest.tlog):
                self.size -= oldest.size
                yield oldest.tlog, oldest.size


def _if_ours(tlog: Path) -> _Recording | None:
    """A recording is ours if our decisions lie beside it, and neither file is a link."""
    with suppress(OSError):
        files = tlog.lstat(), beside(tlog).lstat()
        if all(stat.S_ISREG(file.st_mode) for file in files) and (number := read_number(tlog)) is not None:
            return _Recording(tlog, sum(max(file.st_size, BLOCK) for file in files), number, files[0].st_mtime)
    return None


def _age_order(recording: _Recording) -> tuple[int, float, float]:
    """The file's time decides only between recordings that have neither a number nor a date from the GPS."""
    return recording.number, 0.0 if recording.number else _gps_date(recording.tlog), recording.written


def _gps_date(tlog: Path) -> float:
    """Zero if the recording holds none."""
    with suppress(OSError), tlog.open("rb") as file:
        wanted = (mav.MAVLINK_MSG_ID_SYSTEM_TIME, mav.MAV_COMP_ID_AUTOPILOT1)
        for _, message in Frames([file.read(DATED_WITHIN)], lambda number, component: (number, component) == wanted):
            if boot_date(message):
                return float(message.time_unix_usec / 1e6)
    return 0.0


def _delete(tlog: Path) -> bool:
    try:
        with tlog.open("rb") as file:
            if not claim(file):
                return False
        tlog.unlink()
        beside(tlog).unlink()
    except OSError:
        return False
    return True
