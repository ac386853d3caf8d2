"""Every hop that has been flown, so that a run which was stopped goes on where it left off.

A hop is known by a digest of its trial, its strategy's tunables and the code that flew it. So no stale score is used.
"""

import hashlib
import json
import math
import sys
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import ardusoar_py
from ardusoar_py.bench.hops.hop import Score, fly_all
from ardusoar_py.bench.pool import Pool
from ardusoar_py.bench.soar.trial import UNAIDED, Trial
from ardusoar_py.errors import UserError
from ardusoar_py.files.saving import check_writable
from ardusoar_py.files.textfile import shown
from ardusoar_py.guidance import find_strategy
from ardusoar_py.guidance.tunables import tunables_of

HEADER = b"# ardusoar bench journal. It only saves time, and may be deleted.\n"
FLOWN_BY = ("bench", "control", "estimation", "guidance", "model", "settings", "sim")

Heat = tuple[Trial, Sequence[str]]  # A heat is a start, and those who fly from it.


@cache
def _our_code() -> bytes:
    root = Path(ardusoar_py.__file__).parent
    files = sorted(path for folder in FLOWN_BY for path in (root / folder).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).digest()


def _fingerprint(contestant: str) -> bytes:
    if contestant in UNAIDED:
        return contestant.encode()
    kind = find_strategy(contestant)
    values = {name: float(value) for name, value in tunables_of(kind).items()}
    sources = (getattr(sys.modules.get(base.__module__), "__file__", None) for base in kind.__mro__)
    code = b"".join(Path(source).read_bytes() for source in dict.fromkeys(filter(None, sources)))
    return hashlib.sha256(f"{contestant.partition('@')[0]} {values}".encode() + code).digest()


class Journal:
    def __init__(self, path: Path, pool: Pool) -> None:
        self._path = path
        self._pool = pool
        self._scores: dict[str, Score] = {}
        self._fingerprint = cache(_fingerprint)
        self.flown = self.reused = 0
        check_writable(path)
        if path.is_file() and path.stat().st_size:
            self._read()
        else:
            self._append(HEADER)

    def fly(self, heats: Iterable[Heat]) -> Generator[list[Score], None, None]:
        """Each heat's scores, in order."""
        # Each item has a heat's keys, and those of them that must be flown.
        started: deque[tuple[list[str], list[str]]] = deque()

        def lacking() -> Iterator[Heat]:
            for trial, contestants in heats:
                keys = [self._key(trial, contestant) for contestant in contestants]
                new = {key: name for key, name in zip(keys, contestants, strict=True) if key not in self._scores}
                started.append((keys, list(new)))
                yield trial, list(new.values())

        with closing(self._pool.stream(fly_all, lacking())) as results:
            for scores in results:
                keys, new = started.popleft()
                for key, score in zip(new, scores, strict=True):
                    self._scores[key] = score
                    self._append(json.dumps([key, *score]).encode() + b"\n")
                self.flown += len(new)
                self.reused += len(keys) - len(new)
                yield [self._scores[key] for key in keys]

    def _key(self, trial: Trial, contestant: str) -> str:
        start = repr(replace(trial, contestant="")).encode()
        return hashlib.sha256(_our_code() + self._fingerprint(contestant) + start).hexdigest()[:24]

    def _read(self) -> None:
        try:
            with self._path.open("rb") as file:
                is_ours = file.read(len(HEADER)).rstrip() == HEADER.rstrip()
                lines = file.readlines() if is_ours else []
        except OSError as error:
            raise UserError(f"cannot read {shown(self._path)}: {error.strerror}. Give another --journal.") from None
        if not is_ours:
            raise UserError(f"{shown(self._path)} is not a bench journal. Give --journal another name.")
        for line in lines:
            with suppress(ValueError, TypeError):  # A line that was cut short is flown again.
                key, *figures = json.loads(line)
                if all(map(math.isfinite, figures)):
                    self._scores[key] = Score(*figures)
        if lines and not lines[-1].endswith(b"\n"):
            self._append(b"\n")

    def _append(self, line: bytes) -> None:
        try:
            with self._path.open("ab") as file:
                file.write(line)
        except OSError as error:
            raise UserError(f"cannot write {shown(self._path)}: {error.strerror}. Give another --journal.") from None
