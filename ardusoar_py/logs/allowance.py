"""Keeping a folder of recordings within its allowance, by deleting the oldest of our own."""

import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO

from ardusoar_py.logs.decisions import SIGNATURE, beside

BLOCK = 4096  # a file takes at least this much of a card

_NAME = re.compile(r"(\d{4}-\d\d-\d\d_\d{6})(?:_(\d{1,3}))?\.tlog")


def claim(file: IO[bytes]) -> bool:
    """Mark a recording as in use until the file is closed. False if another recorder has done so."""
    if sys.platform != "win32":  # which will not delete an open file in any case
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return not isinstance(error, BlockingIOError)  # some file systems have no locks
    return True


class Allowance:
    """The recordings that were in the folder before this one."""

    def __init__(self, folder: Path) -> None:
        names = [found for name in os.listdir(folder) if (found := _NAME.fullmatch(name))]
        names.sort(key=lambda found: (found[1], int(found[2] or 1)), reverse=True)
        self._newest_first = [(path, size) for found in names if (size := _size_if_ours(path := folder / found[0]))]
        self.size = sum(size for _, size in self._newest_first)

    def shrink_to(self, allowance: float) -> Iterator[tuple[Path, int]]:
        """Yields each recording that it has deleted, with its size."""
        while self.size > allowance and self._newest_first:
            path, size = self._newest_first.pop()
            if not _size_if_ours(path):  # the user has moved it since
                self.size -= size
            elif _delete(path):
                self.size -= size
                yield path, size


def _size_if_ours(tlog: Path) -> int:
    """Ours has the name that we gave it and our decisions beside it, and neither file is a link."""
    decisions = beside(tlog)
    with suppress(OSError):
        facts = tlog.lstat(), decisions.lstat()
        if all(stat.S_ISREG(fact.st_mode) for fact in facts):
            with decisions.open("rb") as file:
                if file.read(len(SIGNATURE)) == SIGNATURE:
                    return sum(max(fact.st_size, BLOCK) for fact in facts)
    return 0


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
